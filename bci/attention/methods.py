"""The registry of decoders: the choices of `--decoder`."""

from enum import StrEnum

from bci.attention import classic, clinical, default
from bci.attention.fitting import Fitting


class Method(StrEnum):
    """The decoders. To add one, write its `Fitting` and `Decoder`, and give it a line here."""

    DEFAULT = "default", default.DefaultFitting()
    CLASSIC = "classic", classic.ClassicFitting()
    THETA_BETA = "theta-beta", clinical.ThetaBetaFitting()
    SMR = "smr", clinical.SensorimotorFitting()

    fitting: Fitting
    training: Fitting  # its released name

    def __new__(cls, name: str, *fitting: Fitting) -> "Method":
        method = str.__new__(cls, name)
        method._value_ = name
        method.fitting = method.training = fitting[0]
        return method


def fitting_of(method: Method) -> Fitting:
    """Also takes a program's own stand-in for a method, which may use the released name."""
    return getattr(method, "fitting", None) or method.training

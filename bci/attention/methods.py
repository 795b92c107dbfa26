"""The registry of decoders: the choices of `--decoder`."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from bci.arrays import Floats
from bci.attention import classic, clinical, default
from bci.attention.decoder import Training
from bci.attention.examples import Examples, thinned
from bci.attention.guard import Guard
from bci.attention.model import Model
from bci.sources.base import Stream

__all__ = ["Method", "Trainer", "thinned"]


class Method(StrEnum):
    """To add a decoder, write its `Training` and `Decoder` in one file, and give it a line here."""

    DEFAULT = "default", default.DefaultTraining()
    CLASSIC = "classic", classic.ClassicTraining()
    THETA_BETA = "theta-beta", clinical.ThetaBetaTraining()
    SMR = "smr", clinical.SensorimotorTraining()

    training: Training

    def __new__(cls, name: str, *training: Training) -> "Method":
        method = str.__new__(cls, name)
        method._value_ = name
        (method.training,) = training
        return method


@dataclass(frozen=True)
class Trainer:
    """One method, with the headset and the electrodes that it is being fitted for."""

    method: Method
    guard: Guard
    stream: Stream

    def fit(self, train: Examples, validation: Examples) -> tuple[Model, bool]:
        """A model, and whether it seems to follow artefacts in `validation`."""
        training = self.method.training
        model = training.fit(self, train, validation)
        return model, training.follows_artefacts(model, validation)

    def cleaned(self, examples: Examples) -> Iterator[Floats]:
        """The windows as a decoder gets them: the working electrodes, detrended."""
        return map(self.guard.clean, examples.windows)

"""The protocols that clinics know. Calibration sets only their threshold and their range."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Bools
from bci.attention.examples import Examples, thinned
from bci.attention.filter_bank import Fitted
from bci.attention.fitting import Fitting, Trainer
from bci.attention.model import Model
from bci.attention.rhythms import Rhythms, Spectra
from bci.attention.velocity import AxisVelocity
from bci.errors import InputError
from bci.language import _
from bci.signal.channels import position
from bci.signal.envelopes import SHORT_MEMORY

THETA, BETA, SMR = (4.0, 7.5), (13.0, 30.0), (12.0, 15.5)  # the upper bin is left out
_ALPHA = (8.0, 11.5)
_NEAR = 0.45  # as far from Cz as Fz, Pz, C3 and C4 are


@dataclass(frozen=True)
class Clinical:
    bands: tuple[tuple[float, float], ...]
    weights: tuple[float, ...]  # of the first bands' log power; any others are only watched

    def fit(self, spectra: Spectra, attention: Bools, channels: Sequence[str]) -> Fitted:
        filters = np.eye(len(channels))[[_nearest_cz(channels)] * len(self.weights)]
        bands = np.arange(len(self.weights))
        decoder = Rhythms.around(spectra, attention, filters, bands, np.array(self.weights))
        decoder = decoder.centred(spectra, attention)
        return Fitted(decoder, decoder.scores(spectra))


THETA_BETA = Clinical((THETA, BETA, _ALPHA), (-1.0, 1.0))
SENSORIMOTOR = Clinical((SMR, THETA, _ALPHA), (1.0,))


class _ClinicalFitting(Fitting):
    """Fits a fixed band measure. Its threshold never follows drift, as that level is trained."""

    needs_places = retired = True  # band training does the same with no calibration
    protocol: Clinical

    def require(self, channels: Sequence[str]) -> None:
        _nearest_cz(channels)

    def fit(self, trainer: Trainer, train: Examples, validation: Examples) -> Model:
        train, stream = thinned(train), trainer.stream
        spectra = Spectra.of(trainer.cleaned(train), stream.rate, self.protocol.bands, SHORT_MEMORY)
        channels = [stream.channels[pick] for pick in trainer.guard.picks]
        fitted = self.protocol.fit(spectra, train.attention, channels)
        velocity = AxisVelocity.fit(fitted.scores, train.attention)
        return Model(trainer.guard, fitted.decoder, velocity)


class ThetaBetaFitting(_ClinicalFitting):
    """Fits a threshold on beta over theta at Cz."""

    protocol = THETA_BETA

    def title(self) -> str:
        return _("Theta/beta")

    def summary(self) -> str:
        return _("Rewards less theta and more beta.")

    def feature(self) -> str:
        return _("Log beta less log theta power, at the electrode nearest Cz.")


class SensorimotorFitting(_ClinicalFitting):
    """Fits a threshold on the power at 12-15 Hz, at Cz."""

    protocol = SENSORIMOTOR

    def title(self) -> str:
        return _("SMR")

    def summary(self) -> str:
        return _("Rewards the sensorimotor rhythm.")

    def feature(self) -> str:
        return _("Log power at 12–15 Hz, at the electrode nearest Cz.")


def _nearest_cz(channels: Sequence[str]) -> int:
    distances = [float(np.hypot(*(position(name) or (9, 9)))) for name in channels]
    if min(distances) > _NEAR:
        raise InputError(
            _(
                "Theta/beta and SMR need a working, labelled electrode at or beside Cz (Fz, "
                "Pz, C3 or C4). Fit one there, or use the default decoder."
            )
        )
    return int(np.argmin(distances))

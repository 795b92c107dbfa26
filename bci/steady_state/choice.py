"""The default method in a trial, where some light is known to be watched and one must be named."""

from collections.abc import Sequence

import numpy as np

from bci.arrays import Floats
from bci.steady_state.cca import FilterBankCca
from bci.steady_state.likelihood import Likelihood

_ENOUGH_REST = 15  # pieces: a little under the game's baseline
# A squared canonical correlation, times the window's seconds and the noise's bandwidth, is roughly
# a log likelihood ratio. EEG has most of its power in about this many hertz.
_BANDWIDTH_HERTZ = 20.0


class ForcedChoice:
    """Scores each target, trusting the learned background as far as it has seen rest.

    Without rest a light that is watched for long passes for interference, and a light that has not
    come up yet has no learned response. So until then three opinions are averaged: the likelihood
    ratio against the past, the same from the window alone, and filter-bank CCA.
    """

    def __init__(self, hertz: Sequence[float], rate: float, channels: int, patience: float) -> None:
        self._past = Likelihood(hertz, rate, channels, patience)
        self._alone, self._cca = Likelihood(hertz, rate, channels), FilterBankCca(hertz, rate)
        self._rate, self._rested = rate, 0

    def learn(self, piece: Floats, resting: bool) -> None:
        """As `Likelihood.learn`. A piece is `resting` if it overlaps no trial."""
        self._past.learn(piece)
        self._rested += resting

    def score(self, window: Floats) -> Floats:
        """(targets,), of (channels, samples) in microvolts. The highest is the choice."""
        past = self._past.weigh(window).total
        trust = self._rested / _ENOUGH_REST
        if trust >= 1:
            return past
        cca = self._cca.score(window) * _BANDWIDTH_HERTZ * window.shape[1] / self._rate
        opinions = np.mean([past, self._alone.weigh(window).total, cca], axis=0)
        return np.asarray(trust * past + (1 - trust) * opinions)

"""The frequency scan: which lights does this person's cortex follow best?"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from bci.arrays import Floats, Samples
from bci.errors import InputError
from bci.signal.artefacts import rejected
from bci.signal.filters import detrend
from bci.steady_state import detectors
from bci.steady_state.published import BandPass
from bci.steady_state.requirements import require_no_harmonics, require_separable
from bci.steady_state.timings import PUBLISHED_EPOCH_SECONDS, SCAN_EPOCHS

_ALPHA = 0.01  # eight lights are tried, so the usual 0.05 would often pass one by chance


@dataclass(frozen=True)
class Response:
    """How well the EEG followed one light of the scan."""

    hertz: float
    coherence: float  # multiple coherence while that light was on
    background: float  # the same while the others were, which alpha or interference would raise
    detected: bool
    rejected: int = 0  # epochs left out as artefacts


class Scan:
    """The default scan: multiple coherence over the last eleven seconds of each light.

    A light is detected if its coherence is significant, and is not so under the other lights.
    """

    def __init__(self, hertz: Sequence[float], rate: float) -> None:
        self._hertz, self._rate = sorted(set(hertz)), rate
        self._blocks: dict[float, list[float]] = {}
        self._critical = 1.0

    def rest(self, block: Samples) -> None:
        """Takes EEG with the lights off, which only the published scan uses."""

    def add(self, hertz: float, block: Samples) -> None:
        """Takes an unbroken block under one light: (channels, samples), in microvolts."""
        length = round(self._rate)
        eeg = detrend(block[:, -SCAN_EPOCHS * length :])
        spectra = detectors.epoch_spectra(eeg, self._rate, self._hertz, length)
        self._blocks[hertz] = detectors.multiple_coherence(spectra).tolist()
        self._critical = detectors.multiple_coherence_critical(SCAN_EPOCHS, len(eeg), _ALPHA)

    def responses(self) -> list[Response]:
        """Gives the response to each light that has been added, the slowest first."""
        found = []
        for hertz in sorted(self._blocks):
            column = self._hertz.index(hertz)
            others = [row[column] for lit, row in self._blocks.items() if hertz % lit]
            own, background = self._blocks[hertz][column], sum(others) / max(len(others), 1)
            found.append(Response(hertz, own, background, own > self._critical > background))
        return found


class PublishedScan(Scan):
    """The scan of Tannus (2014, section 4.2): 2-40 Hz, then multiple coherence on 4 s epochs.

    An epoch is rejected if 10% of its samples, or 5% in a row, lie beyond 3 SD of the rest before
    it (Simpson et al. 2000). The others are tested in sets of eleven, at 0.05, and a light is
    detected if most sets are significant. Epochs do not overlap, as the critical value assumes.
    """

    def __init__(self, hertz: Sequence[float], rate: float) -> None:
        super().__init__(hertz, rate)
        self._filter = BandPass(hertz, rate)
        self._length = round(PUBLISHED_EPOCH_SECONDS * rate)
        self._deviation: Floats | None = None  # of each electrode at rest, in microvolts
        self._verdicts: dict[float, tuple[bool, int]] = {}  # detected, and epochs rejected

    def rest(self, block: Samples) -> None:
        """Sets the limits for artefacts, from (channels, samples) with the lights off."""
        self._deviation = self._filter(detrend(block)).std(axis=1)

    def add(self, hertz: float, block: Samples) -> None:
        eeg, count = self._filter(detrend(block)), block.shape[1] // self._length
        epochs = eeg[:, : count * self._length].reshape(len(eeg), count, -1).swapaxes(0, 1)
        spectra = detectors.epoch_spectra(eeg, self._rate, self._hertz, self._length)
        if self._deviation is not None:
            spectra = spectra[..., ~rejected(epochs, self._deviation)]
        starts = range(0, spectra.shape[2] - SCAN_EPOCHS + 1, SCAN_EPOCHS)
        sets = np.array(
            [detectors.multiple_coherence(spectra[..., n : n + SCAN_EPOCHS]) for n in starts]
            or np.zeros((1, len(self._hertz)))
        )
        critical = detectors.multiple_coherence_critical(SCAN_EPOCHS, len(eeg))
        significant = sets[:, self._hertz.index(hertz)] > critical
        self._blocks[hertz] = sets.mean(axis=0).tolist()
        self._verdicts[hertz] = bool(significant.mean() > 0.5), count - spectra.shape[2]

    def responses(self) -> list[Response]:
        return [
            Response(one.hertz, one.coherence, one.background, *self._verdicts[one.hertz])
            for one in super().responses()
        ]


def best_three(responses: Sequence[Response], window: float) -> list[float]:
    """Picks three detected lights that work together, the strongest first; or else none."""
    ranked = sorted((r for r in responses if r.detected), key=lambda r: r.background - r.coherence)
    for three in combinations([response.hertz for response in ranked], 3):
        try:
            require_separable(three, window)
            require_no_harmonics(three, window)
        except InputError:
            continue
        return list(three)
    return []

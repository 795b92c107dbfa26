"""The figures of one intake, each from the electrodes that suit it."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from bci.feedback import Signal
from bci.resting import change, measures
from bci.resting.measures import Peak
from bci.resting.spectra import Estimate, Rest, Spectrum, band_power
from bci.signal.channels import position

_NEAR_CZ, _BACK = 0.45, -0.3  # in head radii: C3, C4, Fz and Pz are near, and Pz is at the back


def central(channels: Sequence[str], among: Sequence[int]) -> list[int]:
    """Picks Cz; or else the electrodes nearest to it; or with none near, all of them."""
    away = {row: math.hypot(*at) for row in among if (at := position(channels[row]))}
    nearest = min(away.values(), default=math.inf)
    near = [row for row, distance in away.items() if distance < nearest + 0.01]
    return near if nearest < _NEAR_CZ else list(among)


def posterior(channels: Sequence[str], among: Sequence[int]) -> list[int]:
    """Picks the electrodes at the back of the head, where alpha is largest; or the central ones."""
    back = [row for row in among if (position(channels[row]) or (0, 0))[1] < _BACK]
    return back or central(channels, among)


class Findings:
    """An intake, analysed. A state with too little clean EEG gives none of its figures."""

    def __init__(self, opened: Rest, closed: Rest) -> None:
        self.opened, self.closed, self.channels = opened, closed, opened.channels
        self._centre = central(self.channels, opened.usable())
        self._back = posterior(self.channels, closed.usable())

    @property
    def sites(self) -> list[str]:
        """Where theta/beta and the slope are measured."""
        return [self.channels[row] for row in self._centre]

    @property
    def alpha_sites(self) -> list[str]:
        return [self.channels[row] for row in self._back]

    @cached_property
    def central_spectra(self) -> tuple[Spectrum | None, Spectrum | None]:
        """With the eyes open and closed, at `sites`."""
        return _at(self.opened, self._centre), _at(self.closed, self._centre)

    @cached_property
    def alpha_spectra(self) -> tuple[Spectrum | None, Spectrum | None]:
        """With the eyes open and closed, at `alpha_sites`."""
        return _at(self.opened, self._back), _at(self.closed, self._back)

    @cached_property
    def theta_beta(self) -> Estimate | None:
        """The logarithm of theta/beta, with the eyes open."""
        return measures.theta_beta(one) if (one := self.central_spectra[0]) else None

    @cached_property
    def exponent(self) -> Estimate | None:
        """The 1/f slope, with the eyes open."""
        return one.estimate(measures.exponent) if (one := self.central_spectra[0]) else None

    @cached_property
    def peak(self) -> Peak | None:
        opened, closed = self.alpha_spectra
        return measures.find_peak(closed, opened) if closed else None

    @cached_property
    def reaction(self) -> Estimate | None:
        """The logarithm of how many times closing the eyes multiplies alpha's power."""
        opened, closed = self.alpha_spectra
        hertz = self.peak.hertz if self.peak else None
        return measures.log_reaction(closed, opened, hertz) if opened and closed else None

    def fault(self, rest: Rest) -> Signal | None:
        """Says why a state gives no figure: GOOD if it was only too short, and None if it does."""
        if rest.usable():
            return None
        every = range(len(self.channels))
        mostly_clean = rest.clean_seconds(every) >= rest.seconds / 2
        return Signal.GOOD if mostly_clean else rest.commonest_fault(every)

    def across_scalp(self, rest: Rest, band: tuple[float, float] | None) -> dict[str, float]:
        """Gives each usable electrode's power in a band, in µV²; with no band, its theta/beta."""
        powers = {self.channels[row]: rest.spectrum([row]).power for row in rest.usable()}
        return {
            name: float(
                band_power(power, *band) if band else np.exp(measures.log_theta_beta(power))
            )
            for name, power in powers.items()
        }


def _at(rest: Rest, rows: Sequence[int]) -> Spectrum | None:
    usable = [row for row in rows if row in rest.usable()]
    return rest.spectrum(usable) if usable else None


class Comparison:
    """Two intakes with the eyes open, at the same sites. `change` is None if they share none."""

    def __init__(self, before: Findings, after: Findings) -> None:
        usable = [{one.channels[row] for row in one.opened.usable()} for one in (before, after)]
        shared = sorted(usable[0] & usable[1])
        self.sites = [shared[row] for row in central(shared, range(len(shared)))]
        self.spectra = [
            one.opened.spectrum([one.channels.index(name) for name in self.sites])
            for one in (before, after)
            if self.sites
        ]
        # Alpha is slower at the front of the head, so peaks from other sites would seem to move.
        alike = set(before.alpha_sites) & set(after.alpha_sites)
        peaks = before.peak, after.peak if alike else None
        self.change = (
            change.compare(self.spectra[0], self.spectra[1], peaks) if self.sites else None
        )

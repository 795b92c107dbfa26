"""What a change in theta/beta is made of: rhythm, 1/f slope, alpha peak or muscle.

The ratio can move with no change in any theta or beta rhythm (Donoghue et al. 2020). The split is
fitted to the log ratio of the two spectra, in which all that is the child's own cancels out.
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from bci.arrays import Bools, Floats
from bci.resting.measures import BETA, THETA, Peak, theta_beta
from bci.resting.spectra import HERTZ, Estimate, Spectrum, band_power, between, jackknife_error

_FITTED = between(2, 40)
_ALPHA_REACH, _LOWEST_ALPHA = 2.0, 6.0  # hertz
_USUAL_ALPHA = (7.5, 12.5)
_RHYTHMS = np.exp(-0.5 * ((HERTZ - np.array([[5.8], [17.0]])) / np.array([[1.2], [3.0]])) ** 2)
_MUSCLE = HERTZ**2 / (35**2 + HERTZ**2)  # its power rises through the bands that EEG has


class Part(StrEnum):
    RHYTHM = "rhythm"
    SLOPE = "slope"
    PEAK = "peak"
    MUSCLE = "muscle"


# Two stretches of one child's EEG differ by more than their own errors. These standard deviations,
# of log theta/beta and of the peak in hertz, are added for that: see docs/intake.md.
_WANDER = {Part.RHYTHM: 0.06, Part.SLOPE: 0.03, Part.PEAK: 0.01, Part.MUSCLE: 0.01}
_TOTAL_WANDER, _PEAK_WANDER = 0.08, 0.1
_NAMING_ERRORS = 3.0  # by which a part must stand out, since five things are looked at


@dataclass(frozen=True)
class Change:
    """From one intake to a later one. The parts of log theta/beta add up to its total."""

    total: Estimate
    parts: dict[Part, Estimate]
    peak: Estimate | None  # the alpha peak's move in hertz, if both have one

    @property
    def named(self) -> list[Part]:
        """The parts that have clearly changed, the clearest first."""
        scores = {part: abs(one.value) / one.error for part, one in self.parts.items()}
        if self.peak:
            scores[Part.PEAK] = max(scores[Part.PEAK], abs(self.peak.value) / self.peak.error)
        return sorted((p for p in scores if scores[p] > _NAMING_ERRORS), key=lambda p: -scores[p])


def compare(before: Spectrum, after: Spectrum, peaks: tuple[Peak | None, Peak | None]) -> Change:
    """Compares two spectra with the eyes open. `peaks` are the two intakes' alpha peaks."""
    known = [peak.hertz for peak in peaks if peak]
    low, high = (min(known) - _ALPHA_REACH, max(known) + _ALPHA_REACH) if known else _USUAL_ALPHA
    alpha = between(max(min(low, _USUAL_ALPHA[0]), _LOWEST_ALPHA), max(high, _USUAL_ALPHA[1]))
    values = _split(before.power, after.power, alpha)
    errors = np.hypot(
        jackknife_error(np.array([_split(one, after.power, alpha) for one in before.left_out])),
        jackknife_error(np.array([_split(before.power, one, alpha) for one in after.left_out])),
    )
    parts = {
        part: _widened(Estimate(float(value), float(error)), _WANDER[part])
        for part, value, error in zip(Part, values, errors, strict=True)
    }
    first, second = peaks
    moved = _widened(second.estimate - first.estimate, _PEAK_WANDER) if first and second else None
    return Change(_widened(theta_beta(after) - theta_beta(before), _TOTAL_WANDER), parts, moved)


def _widened(estimate: Estimate, wander: float) -> Estimate:
    return estimate - Estimate(0.0, wander)


def _split(before: Floats, after: Floats, alpha: Bools) -> Floats:
    """Gives each `Part`'s share of the change in log theta/beta."""
    change = np.log(after / before)
    muscle = _MUSCLE / np.sqrt(before * after)
    shapes = np.vstack([np.ones(len(HERTZ)), np.log(HERTZ / 10), muscle / muscle.max(), *_RHYTHMS])
    fitted = _FITTED & ~alpha
    sizes = np.linalg.lstsq(shapes.T[fitted], change[fitted], rcond=None)[0]
    # Whatever the smooth shapes leave unexplained around alpha is the peak's doing.
    explained = [sizes[1] * shapes[1], (change - sizes @ shapes) * alpha, sizes[2] * shapes[2]]
    # With logarithmic means for weights, the bins' changes add up exactly to the band's.
    weights = _log_mean(before, after)
    parts, total = np.zeros(3), 0.0
    for sign, band in ((1, THETA), (-1, BETA)):
        whole = _log_mean(band_power(before, *band), band_power(after, *band))
        parts += sign * band_power(weights * explained, *band) / whole
        total += sign * float(band_power(weights * change, *band) / whole)
    return np.array([total - parts.sum(), *parts])


def _log_mean(a: Floats, b: Floats) -> Floats:
    ratio = np.log(b / a)
    return np.asarray(a * np.where(ratio == 0, 1, np.expm1(ratio) / np.where(ratio == 0, 1, ratio)))

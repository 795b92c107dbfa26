"""What is read from a resting spectrum: the alpha peak, the 1/f slope and theta/beta."""

from dataclasses import dataclass

import numpy as np

from bci.arrays import Bools, Floats, Ints
from bci.resting.spectra import HERTZ, STEP, Estimate, Spectrum, band_power, between

THETA, BETA = (4.0, 8.0), (13.0, 21.0)  # as trials define the ratio
ALPHA = (7.0, 13.0)  # where a child's peak is sought
_FLANKS = between(3, 20) & ~between(*ALPHA)
_SLOPED = between(2, 30) & ~between(6, 14)
_LEAST_HEIGHT = np.log(1.5)  # of the peak over the 1/f line
_LEAST_DIP = np.log(1.5)  # on both sides of it: a shoulder is no peak
_LEAST_ERRORS = 2.0  # standard errors by which it must stand out
_SIDE = 7  # bins in which to look for each dip
_WIDEST = 2.0  # hertz: a peak with a wider interval is one of two, or none
_DRAWS = 400
_OVERLAPS = 2.05  # how far neighbouring bins and epochs of a Hann taper repeat one another
# A peak below 8 Hz may be theta. It must be tall, and closing the eyes must raise it.
_SLOW, _LEAST_SLOW_HEIGHT = 8.0, np.log(2.5)


def log_theta_beta(power: Floats) -> Floats:
    """Gives the logarithm of the power at 4-8 Hz over that at 13-21 Hz."""
    return np.asarray(np.log(band_power(power, *THETA) / band_power(power, *BETA)))


def theta_beta(spectrum: Spectrum) -> Estimate:
    """Gives log theta/beta. Its error is never less than that of steady noise of this shape."""
    found, power = spectrum.estimate(log_theta_beta), spectrum.power
    bands = (power[between(*band)] for band in (THETA, BETA))
    steady = sum(_OVERLAPS * (band**2).sum() / band.sum() ** 2 for band in bands) / spectrum.seconds
    return Estimate(found.value, max(found.error, float(np.sqrt(steady))))


def _line(power: Floats, fitted: Bools) -> tuple[Floats, Floats]:
    """Fits a straight line to log power over log hertz. Gives its slope, and its log power."""
    basis = np.column_stack([np.log(HERTZ), np.ones(len(HERTZ))])
    weights = np.log(power[..., fitted]) @ np.linalg.pinv(basis[fitted]).T
    return weights[..., 0], weights @ basis.T


def exponent(power: Floats) -> Floats:
    """Gives the 1/f slope from 2 to 30 Hz, around alpha: power falls as hertz to this power."""
    return -_line(power, _SLOPED)[0]


def heights(power: Floats) -> Floats:
    """Gives the smoothed log power above the 1/f line that runs under alpha."""
    above = np.log(power) - _line(power, _FLANKS)[1]
    padded = np.concatenate([above[..., :1], above, above[..., -1:]], axis=-1)
    return np.asarray((padded[..., :-2] + 2 * above + padded[..., 2:]) / 4)


def _top(above: Floats) -> Ints:
    return np.asarray(np.argmax(np.where(between(*ALPHA), above, -np.inf), axis=-1))


def peak_hertz(power: Floats) -> Floats:
    """Gives the centre of gravity within 1 Hz of alpha's highest point over the 1/f line."""
    above = heights(power)
    near = np.abs(np.arange(len(HERTZ)) - _top(above)[..., None]) <= 2
    weights = near * (np.expm1(above).clip(0) + 1e-9)
    return np.asarray(weights @ HERTZ / weights.sum(axis=-1))


@dataclass(frozen=True)
class Peak:
    """An alpha peak in hertz, with its 95% interval."""

    hertz: float
    low: float
    high: float

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.hertz, (self.high - self.low) / 4)


def find_peak(closed: Spectrum, opened: Spectrum | None = None) -> Peak | None:
    """Finds the alpha peak of a spectrum with the eyes closed, or None if there is any doubt.

    Its interval is a bootstrap over blocks, since a peak can jump and a jackknife would miss that.
    """
    top = int(_top(above := heights(closed.power)))
    dips = [first + int(above[first : first + _SIDE].argmin()) for first in (top - _SIDE, top + 1)]
    stands = closed.estimate(lambda power: heights(power)[..., top])
    falls = above[top] - above[dips].max()
    if stands.value < max(_LEAST_HEIGHT, _LEAST_ERRORS * stands.error) or falls < _LEAST_DIP:
        return None
    count = len(closed.blocks)
    draws = np.random.default_rng(0).multinomial(count, [1 / count] * count, _DRAWS) / count
    hertz = float(peak_hertz(closed.power))
    low, high = np.percentile(peak_hertz(draws @ closed.blocks), [2.5, 97.5])
    if high - low > _WIDEST:
        return None
    if hertz < _SLOW:
        reacts = opened and log_reaction(closed, opened, hertz).low > 0
        if hertz < ALPHA[0] or stands.value < _LEAST_SLOW_HEIGHT or not reacts:
            return None
    # It is never known more finely than the spectrum resolves.
    return Peak(hertz, min(float(low), hertz - STEP / 2), max(float(high), hertz + STEP / 2))


def log_reaction(closed: Spectrum, opened: Spectrum, hertz: float | None) -> Estimate:
    """Gives the log of how many times closing the eyes multiplies the power around the peak."""
    band = (hertz - 2, hertz + 2) if hertz else (8.0, 13.0)
    shut, wide = (one.estimate(lambda p: np.log(band_power(p, *band))) for one in (closed, opened))
    return shut - wide

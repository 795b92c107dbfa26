"""A stream's true rate, from its first few seconds of time stamps."""

from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats

SAME_RATE = 0.015  # rates within this share of each other count as one
_USUAL_RATES = (100, 125, 128, 160, 200, 220, 250, 256, 300, 400, 500, 512, 1000, 1024, 2000, 2048)
_FASTEST = 2.1  # times the declared rate; beyond it, a file is being played in a hurry
_SLOWEST = 0.05  # below it, the stamps are not in seconds
_STEADY_SECONDS, _EVEN_SECONDS = 0.15, 0.04  # of scatter about a straight line
_LAGGING = 0.9  # of the declared rate: the least that a slow clock may deliver
_SMOOTH = 0.2  # of the drift: lost packets leave larger steps about its line than this
_BACKWARD_SECONDS = 0.15  # jitter, and chunks dated back from their arrival, stay within this


@dataclass(frozen=True)
class Timing:
    rate: float  # at which the samples were taken
    delivered: float  # samples in a second of the stamps
    stamped: bool = True  # the stamps can show a loss
    exact: bool = False  # they lie on the amplifier's own grid, so one lost sample shows
    scattered: bool = False  # they jump to and fro, which is why they cannot


def backward_jumps(stamps: Floats) -> int:
    """Counts the stamps' long steps backwards: one for a clock set back, and many for scatter."""
    return int((np.diff(stamps) < -_BACKWARD_SECONDS).sum())


def _usual(rate: float, within: float = SAME_RATE) -> float | None:
    nearest = min(_USUAL_RATES, key=lambda usual: abs(rate / usual - 1))
    return float(nearest) if abs(rate / nearest - 1) < within else None


def _promptest(times: Floats, rate: float) -> tuple[Floats, Floats]:
    """Gives the number and time of the sample that waited least in each quarter of a second.

    A sender that stamps samples as it pushes them is right only about the last of each push.
    """
    lags = times - np.arange(len(times)) / rate
    ends = np.r_[np.flatnonzero(np.abs(np.diff(lags)) > 1e-5), len(times) - 1]
    ends = ends[np.diff(lags, append=np.inf)[ends] > -0.5 / rate]  # not inside a burst
    bins = np.split(ends, np.flatnonzero(np.diff(ends // max(round(rate / 4), 1))) + 1)
    best = np.array([part[lags[part].argmin()] for part in bins])
    best = best[:-1] if len(best) > 3 else best  # its push may have been cut short
    return best.astype(float), times[best]


def _slow_rate(times: Floats, declared: float) -> float | None:
    """Gives the rate of a stream that falls behind smoothly. Lost packets do so in steps."""
    numbers, times = _promptest(times, declared)
    if len(numbers) < 3:
        return None
    period, offset = np.polyfit(numbers, times, 1)
    drift = (period - 1 / declared) * np.ptp(numbers)
    smooth = np.ptp(times - period * numbers - offset) < _SMOOTH * drift
    if not (smooth and _LAGGING < 1 / period / declared < 1 - SAME_RATE):
        return None
    return _usual(1 / period, 0.003) or round(float(1 / period), 1)


def guess_rate(stamps: Floats) -> float:
    """Guesses the rate of a stream that declares none; 0 if its stamps do not tell."""
    if len(stamps) < 3 or not 0 < (span := stamps[-1] - stamps[0]) < np.inf:
        return 0.0
    numbers, times = _promptest(stamps - stamps[0], rate := (len(stamps) - 1) / span)
    if len(numbers) >= 3 and np.ptp(times) > 0:
        rate = np.ptp(numbers) / np.ptp(times)
    return _usual(rate) or round(float(rate), 1)


def measure_timing(stamps: Floats, declared: float) -> Timing:
    """Measures a few seconds of stamps. In doubt the rate stands, and a shortfall is a loss."""
    if len(stamps) < 3 or not np.isfinite(stamps).all():
        return Timing(declared, declared, stamped=False)
    if backward_jumps(stamps) > 1:
        return Timing(declared, declared, stamped=False, scattered=True)
    times, index, steps = stamps - stamps[0], np.arange(len(stamps)), np.diff(stamps)
    period, offset = np.polyfit(index, times, 1)
    delivered = float(1 / period) if period > 1e-9 else np.inf
    if not _SLOWEST < delivered / declared < _FASTEST:
        return Timing(declared, delivered, stamped=False)
    step = float(np.percentile(steps, 25))
    if step > 0 and steps.min() > 0 and np.abs(steps / step - np.round(steps / step)).max() < 0.02:
        rate = declared if abs(step * declared - 1) < SAME_RATE else round(1 / step, 1)
        return Timing(rate, delivered, exact=abs(step * rate - 1) < 1e-4)
    if slow := _slow_rate(times, declared):
        return Timing(slow, delivered)
    low, high = np.percentile(times - period * index - offset, [10, 90])
    scatter, drift = high - low, abs(period - 1 / declared) * len(stamps)
    steady = scatter < (_STEADY_SECONDS if delivered > 0.7 * declared else _EVEN_SECONDS)
    if not steady or drift < 2 * scatter + 0.03 or abs(delivered / declared - 1) < SAME_RATE:
        return Timing(declared, delivered)
    # LSL spaces a chunk's stamps at the declared rate, so then only a rate that amplifiers
    # really have tells a wrong declaration from a steady loss.
    chunked = abs(np.median(steps) * declared - 1) < 0.001
    doubtful = delivered < declared and (chunked or scatter > _EVEN_SECONDS)
    if doubtful and delivered > _LAGGING * declared:  # 256 less a few packets is not 250
        return Timing(declared, delivered)
    unusual = declared if doubtful else float(round(delivered))
    return Timing(_usual(delivered) or unusual, delivered)

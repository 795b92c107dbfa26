"""Lost samples, found from a counter and from time stamps, and the rate that the stamps give."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from bci.arrays import Floats, Ints, Samples
from bci.formats.counters import counted_losses
from bci.language import _
from bci.limits import check_limits

MUSE_PACKET = 12  # samples
MUSE_OVERCOUNT = 2  # packets that muse-lsl adds to every loss
_LONGEST_FILLED = 60.0  # seconds; anything longer is a pause in the recording
_COMMON_RATES = (100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 1000, 1024, 2000, 2048)
_LONGEST_STALL = 4.5  # samples: a busy sender can fall this far behind and lose nothing
_SPAN = 256  # samples: longer than any burst that a radio delivers
_CLOCK_JUMP = 0.5  # seconds: a computer corrects its clock by less, so more is a real gap
_PROVING_SECONDS = 2.0
_CLEARLY_OTHER = 0.05  # 250 Hz and 256 Hz are closer than this


def timing(stamps: Floats | None, counter: Floats | None) -> tuple[Floats | None, float | None]:
    """Gives the samples lost before each one (infinite if unknown), and the rate by the stamps.

    A counter shows small losses exactly. The clock has the last word on any that it would see.
    """
    stamps = _usable(stamps)
    claims, cycle = (None, np.inf) if counter is None else counted_losses(counter)
    if stamps is None:
        return claims, None
    if claims is None or (not claims.any() and _even_period(stamps)):
        missing = _by_stamps(stamps)
        return missing, _rate(stamps, missing)
    missing = _reconciled(stamps, claims, cycle)
    rate, unseen = _rate(stamps, missing), (claims > 0) & (claims <= _LONGEST_STALL)
    # Skips too short for the clock to show still add up. If they spoil a standard rate, the
    # clock counts only the rows; and if they come like clockwork, they are the counter's habit.
    plain = _rate(stamps, np.where(unseen, 0, missing)) if unseen.any() else rate
    if plain in _COMMON_RATES and rate not in _COMMON_RATES:
        apart = np.diff(np.flatnonzero(unseen))
        habit = apart.size > 3 and len(np.unique(apart)) <= 2
        return (np.where(unseen, 0, missing) if habit else missing), plain
    return missing, rate


def muse_lsl_losses(stamps: Floats | None) -> Floats | None:
    """Gives the samples lost before each one, if the stamps are muse-lsl's own and show a loss.

    muse-lsl stamps by a line fitted to its count of samples, and counts two packets too many at
    each loss. So no gap is under three packets, and the stamps do not give the rate.
    """
    if (stamps := _usable(stamps)) is None or not (period := np.median(np.diff(stamps))) > 0:
        return None
    steps = np.diff(stamps, prepend=stamps[0])
    period = steps[np.abs(steps - period) < period / 2].mean()  # stamps may be rounded
    skipped = (steps / period - 1) / MUSE_PACKET
    packets = skipped.round().clip(0)
    gaps = packets > 0
    if not gaps.any() or packets[gaps].min() <= MUSE_OVERCOUNT:
        return None
    if np.median(np.abs(skipped - packets)[gaps]) > 0.3:  # not whole packets
        return None
    return np.where(gaps, MUSE_PACKET * (packets - MUSE_OVERCOUNT), 0)


def usual_rate(stamped: float | None, seconds: float, usual: Sequence[float]) -> float:
    """Picks the rate of a make that samples at one of `usual`, the commonest first.

    Stamps taken on arrival run slow when packets are lost, and mislead in a short file. So they
    overrule the make only if they last, and land on another rate that amplifiers really use.
    """
    if not stamped:
        return float(usual[0])
    nearest = float(min(usual, key=lambda rate: abs(np.log(rate / stamped))))
    strong = seconds >= _PROVING_SECONDS and stamped in _COMMON_RATES
    return stamped if strong and abs(stamped / nearest - 1) > _CLEARLY_OTHER else nearest


def _usable(stamps: Floats | None) -> Floats | None:
    if stamps is None:
        return None
    known = np.flatnonzero(np.abs(stamps) < 1e20)
    if len(known) < 2 or np.ptp(stamps[known]) == 0:
        return None
    return np.asarray(np.interp(np.arange(len(stamps)), known, stamps[known] - stamps[known[0]]))


def _even_period(stamps: Floats) -> float | None:
    """Gives the time between samples, if the stamps are from the sampler's own clock."""
    steps = np.diff(stamps)
    usual = np.median(steps)
    even = (steps > 0.55 * usual) & (steps < 1.45 * usual)
    if even.mean() <= 0.8 or steps.min() <= 0.55 * usual:
        return None
    period = float(steps[even].mean())
    drift = np.cumsum(np.where(even, steps - period, 0))
    return period if _wander(drift, _span(stamps)) < 0.6 * period else None


def _by_stamps(stamps: Floats) -> Floats:
    if period := _even_period(stamps):  # such a clock shows a single lost sample
        steps = np.diff(stamps, prepend=stamps[0])
        return np.where(steps > 1.6 * period, (steps / period).round() - 1, 0)
    arrivals = _Arrivals.fit(stamps, np.zeros(len(stamps)))
    return arrivals.refitted().unexplained() if arrivals else np.zeros(len(stamps))


def _reconciled(stamps: Floats, claims: Floats, cycle: float) -> Floats:
    """Gives the losses that the counter claims and the clock allows, and those only it saw."""
    claims = np.where(np.isfinite(claims), claims, 0)  # the clock knows how long a restart took
    arrivals = _Arrivals.fit(stamps, np.where(claims < min(cycle / 2, _SPAN), claims, 0))
    if not arrivals:
        return claims
    claims = arrivals.borne_out(claims)
    extra = replace(arrivals, lost=claims).refitted().unexplained()
    gaps = np.flatnonzero(np.isfinite(extra) & (extra > 0))
    for i in gaps:
        turns = round(extra[i] / cycle) * cycle if np.isfinite(cycle) else 0
        if turns and abs(extra[i] - turns) * arrivals.period < arrivals.least:
            extra[i] = turns  # the counter went round unseen, and is exact
        elif not claims[i] and extra[i] * arrivals.period < _CLOCK_JUMP:
            extra[i] = 0
    return claims + extra


@dataclass(frozen=True)
class _Arrivals:
    """Stamps taken on arrival. A late burst is caught up with; only a loss leaves a lasting lag."""

    stamps: Floats
    lost: Floats  # samples before each one, as far as is known already
    period: float  # seconds between samples
    least: float  # seconds: the smallest lag that stands out from the jitter

    @classmethod
    def fit(cls, stamps: Floats, lost: Floats) -> "_Arrivals | None":
        span, places = _span(stamps), np.cumsum(lost + 1)
        periods = (stamps[span:] - stamps[:-span]) / (places[span:] - places[:-span])
        usual = np.quantile(periods, 0.5, method="lower")
        if usual <= 0:
            return None
        period = float(periods[np.abs(periods - usual) <= 0.5 * usual].mean())
        jitter = _wander(stamps - period * places, span)
        return cls(stamps, lost, period, max(1.5 * jitter, _LONGEST_STALL * period))

    def refitted(self) -> "_Arrivals":
        """Refits the period on a whole stretch between gaps, so that a long gap is exact."""
        rate = _rate(self.stamps, self.lost + self.unexplained())
        return replace(self, period=1 / rate) if rate else self

    def _lag(self, lost: Floats) -> Floats:
        return self.stamps - self.period * np.cumsum(lost + 1)

    def borne_out(self, claims: Floats) -> Floats:
        """Gives the claimed losses, each cut down to the time that really went by."""
        claims, span = claims.copy(), _span(self.stamps)
        lag = self._lag(claims)
        visible = np.flatnonzero(claims * self.period > self.least)
        for i, following in pairwise([*visible, len(lag)]):
            before = lag[max(i - span, 0) : i]
            excess = before.min() - lag[i : min(i + span, following)].min()
            if excess > self.least:
                left = claims[i] * self.period - excess
                kept = round(left / self.period) if left > self.least else 0
                before -= (claims[i] - kept) * self.period
                claims[i] = kept
        return claims

    def unexplained(self) -> Floats:
        """Gives the further samples lost before each one; infinite where the clock was set back."""
        lag, span = self._lag(self.lost), _span(self.stamps)
        missing = np.zeros(len(lag))
        for i in np.flatnonzero(np.abs(np.diff(lag)) > self.least) + 1:
            before, after = lag[max(i - span, 0) : i], lag[i : i + span]
            if (lasting := after.min() - np.percentile(before, 10)) > self.least:
                missing[i] = np.round(lasting / self.period)
            elif before.min() - after.max() > max(self.least, span * self.period):
                missing[i] = np.inf
            if missing[i]:
                before += lasting  # or the next gap would count this one again
        return missing


def _span(stamps: Floats) -> int:
    return min(_SPAN, max(len(stamps) // 4, 1))


def _wander(lag: Floats, span: int) -> float:
    return float(np.median(np.ptp(lag[: len(lag) // span * span].reshape(-1, span), axis=1)))


def _rate(stamps: Floats, missing: Floats) -> float | None:
    """Gives the rate from a line through the longest stretch that has no long gap."""
    edges = np.r_[0, np.flatnonzero(missing > _SPAN), len(stamps)]
    longest = np.diff(edges).argmax()
    part = slice(edges[longest], edges[longest + 1])
    places = np.r_[0, np.cumsum(missing[part][1:] + 1)]
    places -= places.mean()
    covariance = places @ (stamps[part] - stamps[part].mean())
    if not covariance > 0:
        return None
    rate = float(places @ places / covariance)
    return standard_rate(rate) or float(f"{rate:.5g}")


def standard_rate(rate: float) -> float | None:
    """Gives the rate that amplifiers use which lies within 0.5% of this one, if there is one."""
    nearest = min(_COMMON_RATES, key=lambda common: abs(common - rate))
    return float(nearest) if abs(rate / nearest - 1) < 0.005 else None


def open_gaps(
    eeg: Samples, missing: Floats, rate: float, path: Path
) -> tuple[Samples, Ints, list[str]]:
    """Gives the EEG with NaN for what was lost, how far each sample moved, and the warnings."""
    pauses = missing > _LONGEST_FILLED * rate
    lost = np.where(pauses, 0, missing).astype(np.intp)
    added, notes = np.cumsum(lost), []
    eeg[:, pauses] = np.nan  # so that no window reaches across
    if pauses.any():
        message = _(
            "Breaks in the recording: {count}, the first at {seconds} s. The parts are joined, "
            "and no decision spans a join."
        )
        first = pauses.argmax()
        seconds = round((first + added[first]) / rate, 1)
        notes.append(message.format(count=int(pauses.sum()), seconds=float(seconds)))
    if added[-1]:
        length = eeg.shape[1] + int(added[-1])
        check_limits(path, len(eeg), rate, length)
        whole = np.full((len(eeg), length), np.nan, np.float32)
        whole[:, np.arange(eeg.shape[1]) + added] = eeg
        eeg = whole
        message = _("Samples lost: {count}, the first at {seconds} s. They are left blank.")
        seconds = round((lost > 0).argmax() / rate, 1)
        notes.append(message.format(count=int(added[-1]), seconds=float(seconds)))
    return eeg, added, notes

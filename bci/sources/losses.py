"""Lost packets, as each sender shows them: by a counter, or in a Muse's own ways.

Each `Mender` rewrites a feed's samples and stamps so that a loss is plain to `LossFinder`, which
knows only that a loss leaves the stamps late for good.
"""

import re
from typing import Protocol

import numpy as np

from bci.arrays import Floats, Ints
from bci.formats.counters import LONGEST_SLIP, by_design, cancel_slips, counter_step
from bci.formats.gaps import MUSE_OVERCOUNT, MUSE_PACKET
from bci.sources.feed import Description

MUSE_RATE = 256.0
_STRAGGLER_SECONDS = (0.25, 2.0)  # behind the newest stamp; BlueMuse's are 0.5
_MOST_STRAGGLERS = 8 * MUSE_PACKET  # in a row: more means that the clock was set back
_MOST_ZEROS = 4 * MUSE_PACKET  # in a row: more is a dead input
_MOST_COUNTED_SECONDS = 1.0  # a longer claim is left to the stamps: the counter may have restarted
_COUNTER = re.compile(r"(packet|package|sample|eeg)?[ _.]?(counter|index|num(ber)?)", re.IGNORECASE)

Chunk = tuple[Floats, Floats]  # (channels, samples), and their stamps


class Mender(Protocol):
    def push(self, raw: Floats, stamps: Floats) -> Chunk:
        """Takes the next samples, and gives those that are ready."""


def is_muse(description: Description) -> bool:
    """Says whether a stream is a Muse's over LSL, whose true rate its stamps need not show."""
    return description.device == "Muse" and description.rate == MUSE_RATE


def menders(description: Description, raw: Floats, stamps: Floats) -> list[Mender]:
    """Chooses what a stream needs, from what it says and from its first few seconds."""
    if is_muse(description):
        fitted = description.name == "Muse" or _on_fitted_line(stamps)
        return [FittedClock() if fitted else Stragglers(), ZeroPackets(len(raw))]
    for row, label in enumerate(description.labels):
        named = _COUNTER.fullmatch(label)
        if (named or not label) and (counter := Counter.of(row, raw[row], description.rate)):
            return [counter]
    return []


class Counter:
    """Puts NaN where a packet counter has skipped. It is exact, even inside a burst."""

    def __init__(self, row: int, step: int, size: int, first: Floats, rate: float) -> None:
        """The counter in `row` rises by `step` every `size` samples. `first` is how it began."""
        self._row, self._step, self._size, self._rate = row, step, size, rate
        counts = first[np.r_[True, np.diff(first) != 0]] / step
        self._turn = _turn(counts, step)
        designed = np.flatnonzero(by_design(counts)) - 1
        self._designed = set(zip(counts[designed], counts[designed + 1], strict=True))
        self._held: Chunk = np.empty((0, 0)), np.empty(0)
        self._last: tuple[float, float] | None = None  # the count and stamp last given

    @classmethod
    def of(cls, row: int, values: Floats, rate: float) -> "Counter | None":
        """Gives the mender for a channel, if it counts samples or packets."""
        if not rate:
            return None
        if step := counter_step(values):
            return cls(row, step, 1, values, rate)
        starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
        if counter_step(values[starts]) != 1:
            return None
        sizes = np.diff(starts)
        size = int(np.median(sizes))
        # A Ganglion has two samples to a packet, and numbers them in ways that vary.
        return (
            cls(row, 1, size, values, rate) if size > 2 and np.mean(sizes == size) > 0.9 else None
        )

    def push(self, raw: Floats, stamps: Floats) -> Chunk:
        if self._held[1].size:
            raw, stamps = np.hstack([self._held[0], raw]), np.r_[self._held[1], stamps]
        count, stamp = self._last or (raw[self._row, 0] / self._step - 1, stamps[0])
        counts = np.r_[count, raw[self._row] / self._step]
        jumps = np.nan_to_num(np.diff(counts) - 1)
        jumps[(jumps == -1) & (self._size > 1)] = 0
        for at in np.flatnonzero(jumps):
            jumps[at] *= (counts[at], counts[at + 1]) not in self._designed
        cancel_slips(jumps, self._turn)
        # A stale number looks like a loss until the counter comes back, so a fresh jump waits.
        fresh = np.flatnonzero(jumps % self._turn)
        fresh = fresh[fresh >= len(jumps) - LONGEST_SLIP]
        ready = int(fresh[0]) if fresh.size else len(jumps)
        self._held = raw[:, ready:], stamps[ready:]
        if not ready:
            return raw[:, :0], stamps[:0]
        self._last = counts[ready], stamps[ready - 1]
        lost = np.where((jumps < 0) & (jumps >= -LONGEST_SLIP), 0, jumps % self._turn)[:ready]
        lost = np.where(lost * self._size > _MOST_COUNTED_SECONDS * self._rate, 0, lost)
        return self._opened(raw[:, :ready], np.r_[stamp, stamps[:ready]], lost * self._size)

    def _opened(self, raw: Floats, stamps: Floats, lost: Floats) -> Chunk:
        """Makes room for the `lost` samples before each one. `stamps` begins with one more."""
        if not lost.any():
            return raw, stamps[1:]
        places: Ints = np.cumsum(lost.astype(np.intp) + 1) - 1
        whole, times = np.full((len(raw), places[-1] + 1), np.nan), np.empty(places[-1] + 1)
        whole[:, places], times[places] = raw, stamps[1:]
        for at in np.flatnonzero(lost):
            count = int(lost[at])
            period = min((stamps[at + 1] - stamps[at]) / (count + 1), 1 / self._rate)
            times[places[at] - count : places[at]] = stamps[at] + period * np.arange(1, count + 1)
        return whole, times


def _turn(counts: Floats, step: int) -> float:
    """Gives how many counts make one turn of a counter, from its first few seconds."""
    jumps = np.diff(counts) - 1
    if not (wraps := int((jumps < -LONGEST_SLIP + 1).sum())):
        return 256 / step if counts.max() * step < 256 else 2.0**16
    # Only a value that follows from a neighbour tells its range, since one may be garbled.
    seen = float(np.ptp(counts[np.r_[jumps == 0, False] | np.r_[False, jumps == 0]]) + 1)
    # With so few turns, a loss may have hidden its highest values.
    usual = (turn / step for turn in (128, 256) if 0 <= turn / step - seen < LONGEST_SLIP)
    return next(usual, seen) if wraps < 3 else seen


def _on_fitted_line(stamps: Floats) -> bool:
    """Knows muse-lsl's stamps: even within each packet, but not at the Muse's own rate."""
    steps = np.diff(stamps) * MUSE_RATE
    with np.errstate(invalid="ignore"):
        even = np.abs(np.diff(steps)) < 2e-4
        return bool(even.mean() > 0.7 and np.mean(np.abs(steps[1:][even] - 1) > 2e-4) > 0.5)


class FittedClock:
    """Stamps muse-lsl's samples anew, at the Muse's true rate.

    muse-lsl stamps by a line that it fits to its count of samples. It counts two packets too many
    at each loss, so its line runs fast, and a loss looks longer than it was. Now and then the fit
    runs away altogether, and then no loss can be seen.
    """

    def __init__(self) -> None:
        self._last, self._period, self._count = np.nan, 1 / MUSE_RATE, 0.0
        self._wild = 0  # samples in a row

    @property
    def ran_away(self) -> bool:
        return self._wild > MUSE_RATE

    def push(self, raw: Floats, stamps: Floats) -> Chunk:
        with np.errstate(all="ignore"):
            steps = np.diff(stamps, prepend=self._last)
            if len(steps) > 4:
                self._period = float(np.median(steps[1:]))
            packets = (
                np.nan_to_num((steps / self._period - 1) / MUSE_PACKET, posinf=0).round().clip(0)
            )
        sound = 0.4 < self._period * MUSE_RATE < 1.5
        packets, self._wild = packets * sound, 0 if sound else self._wild + len(stamps)
        lost = MUSE_PACKET * np.where(packets > MUSE_OVERCOUNT, packets - MUSE_OVERCOUNT, packets)
        counts = self._count + np.cumsum(lost.clip(max=60 * MUSE_RATE) + 1)
        self._last, self._count = stamps[-1], counts[-1]
        return raw, counts / MUSE_RATE


class Stragglers:
    """Drops the packets that BlueMuse sends late with their old stamps, since they are too late.

    It waits half a second for a packet that lacks an electrode. By then the gap is marked.
    """

    def __init__(self) -> None:
        self._newest, self._run = -np.inf, 0

    def push(self, raw: Floats, stamps: Floats) -> Chunk:
        kept = np.ones(len(stamps), bool)
        for at, stamp in enumerate(stamps.tolist()):
            behind = self._newest - stamp
            late = _STRAGGLER_SECONDS[0] < behind < _STRAGGLER_SECONDS[1]
            self._run = self._run + 1 if late else 0
            if 0 < self._run <= _MOST_STRAGGLERS:
                kept[at] = False
            else:
                self._newest = stamp
        return raw[:, kept], stamps[kept]


class ZeroPackets:
    """Puts NaN for the packet of zeros that a Muse's senders give when one electrode's is lost."""

    def __init__(self, channels: int) -> None:
        self._held: Chunk = np.empty((channels, 0)), np.empty(0)
        self._dead = np.zeros(channels, bool)

    def push(self, raw: Floats, stamps: Floats) -> Chunk:
        raw, stamps = np.hstack([self._held[0], raw]), np.r_[self._held[1], stamps]
        ready, end = raw.shape[1], raw.shape[1]
        for row in np.flatnonzero((raw == 0).any(axis=1) | self._dead):
            edges = np.flatnonzero(np.diff(np.r_[False, raw[row] == 0, False])).reshape(-1, 2)
            was_dead, self._dead[row] = self._dead[row], False
            for start, stop in edges:
                if stop - start > _MOST_ZEROS or (was_dead and start == 0):
                    self._dead[row] = stop == end
                elif stop == end:  # it may go on
                    ready = min(ready, start)
                elif stop - start >= MUSE_PACKET:
                    raw[row, start:stop] = np.nan
        self._held = raw[:, ready:], stamps[ready:]
        return raw[:, :ready], stamps[:ready]

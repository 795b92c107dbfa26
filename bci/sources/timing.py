"""What a stream's time stamps say: its true rate, and where samples were lost.

Only differences between stamps are used, so a foreign clock changes nothing. A sample's *lag* is
its stamp less the time that counting samples gives. Jitter and bursts raise the lag for a moment;
a loss raises it for good.
"""

from collections import deque

import numpy as np

from bci.arrays import Floats
from bci.signal.bridge import break_mark
from bci.sources.rate import Timing, backward_jumps, measure_timing

__all__ = ["LossFinder", "Timing", "measure_timing"]

_BIN_SECONDS = 0.25
_HOLD_SECONDS = 0.3  # that late samples get to catch up in
_LONGEST_HOLD_SECONDS = 1.5
_SLACK_SECONDS = 0.015
_LONGEST_FILL_SECONDS = 1.0  # a longer gap pauses the protocol instead
_BURST_SLACK = 0.12  # of a push's length: the longer its samples waited, the vaguer its stamp
_PACKET_SLACK = 0.8  # of a packet's length
_DOUBT_SECONDS = 20.0  # after stamps have run backwards, for which they prove no loss
_PACE_SECONDS = 20.0  # over which a slow rate shows through any jitter


class LossFinder:
    """Puts NaN where samples were lost. Only samples that look late are ever held back."""

    def __init__(self, timing: Timing, first_stamps: Floats, packet: int = 0) -> None:
        """`packet` is the number of samples that are always lost together, if that is known."""
        self._packet = packet / timing.rate
        self._rate, self._exact = timing.rate, timing.exact
        self._stamped = timing.stamped or timing.scattered  # scatter may pass
        self._bin = max(round(_BIN_SECONDS * timing.rate), 1)
        self._held: tuple[Floats, Floats] | None = None
        self._last = -np.inf  # stamp
        self._doubt = 0.0  # seconds left
        self._due: float | None = None  # the next sample's stamp, at no lag
        self._lags: Floats = np.empty(0)
        self._troughs = deque([0.0], maxlen=4)  # the least lag of each recent bin
        self._history: deque[float] = deque(maxlen=round(_PACE_SECONDS / _BIN_SECONDS))
        # A loss never lowers the lag, so how far it falls is a measure of jitter alone.
        lags = first_stamps - np.arange(len(first_stamps)) / timing.rate
        troughs = [lags[at : at + self._bin].min() for at in range(0, len(lags), self._bin)]
        self._falls = deque([0.0, *(-np.diff(troughs))], maxlen=80)
        pushes = 1 + np.count_nonzero(np.abs(np.diff(lags)) > 1e-5)
        slack = max(_SLACK_SECONDS, _BURST_SLACK * len(lags) / timing.rate / pushes)
        self._slack = 0.6 / timing.rate if timing.exact else slack
        self.scattered = False  # the stamps have been too wild to show a loss

    @property
    def pace(self) -> float:
        """The rate of the last 20 s by the stamps, with the lost samples counted in."""
        if len(self._history) != self._history.maxlen:
            return self._rate
        early, late = (min(part) for part in np.array_split(np.array(self._history), 10)[::9])
        seconds = 0.9 * len(self._history) * self._bin / self._rate
        return float(self._rate * seconds / max(seconds + late - early, 1e-3))

    def push(self, chunk: Floats, stamps: Floats) -> Floats:
        """Gives the samples that are ready, with a column of NaN for each that was lost."""
        if not (self._stamped and stamps.size):
            return chunk
        trusted = self._trusts(stamps)
        waited = 0 if self._held is None else len(self._held[1])
        if self._held is not None:
            chunk, stamps = np.hstack([self._held[0], chunk]), np.r_[self._held[1], stamps]
        if not trusted:
            self._held = self._due = None
            return chunk
        pieces = [chunk[:, :0]]
        while stamps.size:
            lags = self._lags_of(stamps)
            slack = self._slack + min(1.5 * max(0.0, *self._falls), 0.5)
            latest = max(self._troughs) + slack
            if self._packet:  # or jitter that is nearly as large would hide a single one
                latest = min(latest, min(self._troughs) + _PACKET_SLACK * self._packet)
            on_time = np.flatnonzero(lags <= latest)
            if on_time.size:
                count = int(on_time[-1]) + 1
                self._accept(lags[:count])
                pieces.append(chunk[:, :count])
                chunk, stamps, waited = chunk[:, count:], stamps[count:], waited - count
                continue
            # One late chunk proves nothing, however long it is: the next must be as late.
            settled = waited > 0 and abs(lags[-1] - lags[waited - 1]) < slack
            if self._packet and waited > 0:  # after a stall, each packet is less late than the last
                half = len(lags) // 2
                settled = lags[:half].min() - lags[half:].min() < self._packet
            hold = _HOLD_SECONDS if settled else _LONGEST_HOLD_SECONDS
            missing = float(lags.min()) - min(self._troughs)
            on_grid = self._exact and abs((missing * self._rate + 0.5) % 1 - 0.5) < 0.05
            if not on_grid and len(stamps) < hold * self._rate:
                break
            if self._packet and not on_grid:
                missing = max(round(missing / self._packet), 1) * self._packet
            pieces.append(self._lose(missing, len(chunk)))
        self._held = (chunk, stamps) if stamps.size else None
        return np.hstack(pieces)

    def _trusts(self, stamps: Floats) -> bool:
        if not np.isfinite(stamps).all():
            return False
        jumps, self._last = backward_jumps(np.r_[self._last, stamps]), stamps[-1]
        self.scattered |= jumps + (self._doubt > 0) > 1
        self._doubt = _DOUBT_SECONDS if jumps else self._doubt - len(stamps) / self._rate
        return self._doubt <= 0

    def _lags_of(self, stamps: Floats) -> Floats:
        starts = stamps - np.arange(len(stamps)) / self._rate
        if self._due is None:
            self._due, self._lags = float(starts.min()), np.empty(0)
            self._troughs = deque([0.0], maxlen=4)
            self._history.clear()
        return np.asarray(starts - self._due)

    def _lose(self, seconds: float, channels: int) -> Floats:
        assert self._due is not None
        self._due += seconds
        if seconds >= _LONGEST_FILL_SECONDS:
            return break_mark(channels, self._rate).astype(float)
        return np.full((channels, max(round(seconds * self._rate), 1)), np.nan)

    def _accept(self, lags: Floats) -> None:
        assert self._due is not None
        self._due += len(lags) / self._rate
        self._lags = np.r_[self._lags, lags]
        while len(self._lags) >= self._bin:
            trough, self._lags = float(self._lags[: self._bin].min()), self._lags[self._bin :]
            self._falls.append(self._troughs[-1] - trough)
            self._troughs.append(trough)
            self._history.append(trough)

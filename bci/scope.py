"""What the therapist watches: traces, spectra and contact, and the history of each gauge."""

from collections.abc import Callable, Sequence

import numpy as np

from bci.arrays import Floats, Samples
from bci.feedback import Contact, Electrode, Gauge, GaugeHistory
from bci.signal.channels import position
from bci.signal.filters import band_pass, detrend, spectrum
from bci.signal.quality import contacts
from bci.signal.windows import DECISIONS_PER_SECOND, window_length
from bci.sources.base import Stream
from bci.task import Listener

_TRACE_POINTS = 250
_SPECTRUM_HERTZ = 65
TRACE_SPANS, HISTORY_SPANS = (2, 5, 10), (30, 180, 1200)  # seconds
_LEAD_IN_SECONDS = 2  # kept before the longest trace, for a filter to settle
_LEAST_TRACE_RATE = 64  # in hertz: enough for a trace of 1-30 Hz
_HISTORY_POINTS = 150


class Plotter:
    """Makes traces and spectra, averaging the spectra of the last few windows."""

    def __init__(self) -> None:
        self._power: Floats | None = None

    def electrodes(
        self, names: Sequence[str], states: Sequence[Contact | None], window: Samples, rate: float
    ) -> tuple[Electrode, ...]:
        clean = detrend(window)
        traces = band_pass(clean, rate)[:, :: max(window.shape[1] // _TRACE_POINTS, 1)]
        power = _power(clean)
        self._power = power if self._power is None else 0.8 * self._power + 0.2 * power
        spectra = 10 * np.log10(self._power + 1e-6)
        return tuple(
            Electrode(name, states[row], position(name), traces[row], spectra[row])
            for row, name in enumerate(names)
        )


class Scope(Listener):
    """Keeps a session's last seconds of EEG, and works on them only when asked."""

    def __init__(self, stream: Stream, shown: Sequence[int]) -> None:
        """Watches a stream. The rows in `shown` are listed first, and have their spectra made."""
        self._stream, self._shown = stream, list(shown)
        self._length = window_length(stream.rate)
        self._kept = round((max(TRACE_SPANS) + _LEAD_IN_SECONDS) * stream.rate)
        self._eeg: Samples = np.zeros((len(stream.channels), 2 * self._kept), np.float32)
        self._end = 0
        self._plotter = Plotter()
        self._states: Sequence[Contact | None] = [None] * len(stream.channels)

    def on_samples(self, chunk: Samples) -> None:
        chunk = chunk[:, -self._kept :]
        if self._end + chunk.shape[1] > self._eeg.shape[1]:
            self._eeg[:, : self._kept], self._end = self._last(self._kept).copy(), self._kept
        self._eeg[:, self._end : self._end + chunk.shape[1]] = chunk
        self._end += chunk.shape[1]

    def contacts(self) -> dict[str, Contact | None]:
        """Gives every electrode's contact; None until there are 2 s of EEG."""
        if self._end >= self._length:
            self._states = contacts(self._last(self._length), self._stream.rate)
        rows = dict.fromkeys([*self._shown, *range(len(self._states))])
        return {self._stream.channels[row]: self._states[row] for row in rows}

    def electrodes(self) -> tuple[Electrode, ...]:
        """Gives the electrodes that are shown, with the contact that was last asked for."""
        if self._end < self._length:
            return ()
        names = [self._stream.channels[row] for row in self._shown]
        states = [self._states[row] for row in self._shown]
        window = self._last(self._length)[self._shown]
        return self._plotter.electrodes(names, states, window, self._stream.rate)

    def traces(self, names: Sequence[str], seconds: float) -> dict[str, Floats]:
        """Gives these electrodes' last seconds at 1-30 Hz, with NaN before the session began."""
        rate, rows = self._stream.rate, [self._stream.channels.index(name) for name in names]
        if self._end < self._length or not rows:
            return {}
        traces = band_pass(detrend(self._last(round(seconds * rate))[rows]), rate)
        step = max(int(min(rate / _LEAST_TRACE_RATE, seconds * rate / _TRACE_POINTS)), 1)
        pairs = zip(names, traces, strict=True)
        return {name: self._spanning(trace, seconds)[::step] for name, trace in pairs}

    def filtered(
        self, filtering: Callable[[Samples], dict[str, Floats]], seconds: float
    ) -> dict[str, Floats]:
        """Gives the last seconds of each trace that `filtering` makes of all the channels."""
        if self._end < self._length:
            return {}
        traces = filtering(self._last(round((seconds + _LEAD_IN_SECONDS) * self._stream.rate)))
        step = max(int(self._stream.rate / _LEAST_TRACE_RATE / 2), 1)
        return {name: self._spanning(trace, seconds)[::step] for name, trace in traces.items()}

    def _last(self, count: int) -> Samples:
        return self._eeg[:, max(self._end - count, 0) : self._end]

    def _spanning(self, trace: Floats, seconds: float) -> Floats:
        count = round(seconds * self._stream.rate)
        return np.concatenate([np.full(max(count - trace.size, 0), np.nan), trace[-count:]])


class History:
    """Keeps each gauge's value and threshold, ten times a second, for the longest span."""

    def __init__(self) -> None:
        self._size = max(HISTORY_SPANS) * DECISIONS_PER_SECOND
        self._rings: dict[str, Floats] = {}  # each is (time, 3): value, threshold and withheld
        self._count = 0

    def due(self, time: float) -> bool:
        """Says whether the session's clock has reached another tenth of a second."""
        return int(time * DECISIONS_PER_SECOND) > self._count

    def add(self, time: float, gauges: Sequence[Gauge], measuring: bool, clean: bool) -> None:
        """Takes the gauges as they have stood since the last call, up to `time` in seconds."""
        before, self._count = self._count, int(time * DECISIONS_PER_SECOND)
        slots = np.arange(before, self._count) % self._size
        for ring in self._rings.values():
            ring[slots] = np.nan
        for gauge in gauges:
            if gauge.key not in self._rings:
                self._rings[gauge.key] = np.full((self._size, 3), np.nan)
            latest = gauge.value if gauge.judged is None else gauge.judged
            value = latest if measuring and clean else np.nan
            level = np.nan if gauge.threshold is None else gauge.threshold
            self._rings[gauge.key][slots] = value, level, measuring and not clean

    def last(self, seconds: float) -> dict[str, GaugeHistory]:
        """Gives each gauge's last seconds, as means over steps that stay put while time passes."""
        step = max(round(seconds * DECISIONS_PER_SECOND / _HISTORY_POINTS), 1)
        end = -(-self._count // step) * step
        slots = np.arange(end - step * _HISTORY_POINTS, end).reshape(-1, step)
        kept = (slots >= max(self._count - self._size, 0)) & (slots < self._count)
        found = {}
        for key, ring in self._rings.items():
            rows = ring[slots % self._size]
            known = kept[..., None] & np.isfinite(rows)
            with np.errstate(invalid="ignore"):
                values, levels, withheld = (np.where(known, rows, 0).sum(1) / known.sum(1)).T
            found[key] = GaugeHistory(values, levels, withheld >= 0.5)
        return found


def _power(window: Floats) -> Floats:
    """Gives the power density in µV²/Hz, as (channels, hertz) from 1 Hz up."""
    taper = np.hanning(window.shape[1])
    bins = np.abs(spectrum(window * taper)[:, 1 : 2 * _SPECTRUM_HERTZ + 2]) ** 2 / np.mean(taper**2)
    bins = bins[:, : (bins.shape[1] - 1) // 2 * 2 + 1]
    return np.asarray(bins[:, 1::2] + (bins[:, :-1:2] + bins[:, 2::2]) / 2)

"""Each electrode's trace, spectrum and contact: for the helmet check, and through a session."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from bci.arrays import Floats, Samples
from bci.feedback import Contact, Electrode
from bci.signal.channels import position
from bci.signal.filters import band_pass, detrend, spectrum
from bci.signal.quality import contacts
from bci.signal.windows import window_length
from bci.sources.base import Stream
from bci.task import Listener

_TRACE_POINTS = 250
_SPECTRUM_HERTZ = 65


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
    """Keeps a session's last 2 s, and works on them only when asked."""

    def __init__(self, stream: Stream, shown: Sequence[int]) -> None:
        """Watches a stream. `shown` are the rows whose traces and spectra are wanted."""
        self._stream, self._shown = stream, list(shown)
        self._length = window_length(stream.rate)
        self._chunks: deque[Samples] = deque()
        self._count = 0
        self._plotter = Plotter()
        self._states: Sequence[Contact | None] = [None] * len(stream.channels)

    def on_samples(self, chunk: Samples) -> None:
        self._chunks.append(chunk)
        self._count += chunk.shape[1]
        while self._count - self._chunks[0].shape[1] >= self._length:
            self._count -= self._chunks.popleft().shape[1]

    def contacts(self) -> dict[str, Contact | None]:
        """Gives every electrode's contact; None until there are 2 s of EEG."""
        if self._count >= self._length:
            self._states = contacts(self._window, self._stream.rate)
        return dict(zip(self._stream.channels, self._states, strict=True))

    def electrodes(self) -> tuple[Electrode, ...]:
        """Gives the electrodes that are shown, with the contact that was last asked for."""
        if self._count < self._length:
            return ()
        names = [self._stream.channels[row] for row in self._shown]
        states = [self._states[row] for row in self._shown]
        return self._plotter.electrodes(names, states, self._window[self._shown], self._stream.rate)

    @property
    def _window(self) -> Samples:
        return np.hstack(self._chunks)[:, -self._length :]


def _power(window: Floats) -> Floats:
    """Gives the power density in µV²/Hz, as (channels, hertz) from 1 Hz up."""
    taper = np.hanning(window.shape[1])
    bins = np.abs(spectrum(window * taper)[:, 1 : 2 * _SPECTRUM_HERTZ + 2]) ** 2 / np.mean(taper**2)
    bins = bins[:, : (bins.shape[1] - 1) // 2 * 2 + 1]
    return np.asarray(bins[:, 1::2] + (bins[:, :-1:2] + bins[:, 2::2]) / 2)

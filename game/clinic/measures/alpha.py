"""A child's own alpha peak, from the rest in their saved sessions (Bazanova et al. 2018)."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from bci.arrays import Floats
from bci.feedback import Cue, Phase
from bci.signal.channels import position
from bci.signal.filters import detrend, spectrum
from bci.signal.windows import WINDOW_SECONDS, window_length
from game.clinic.measures.summary import FLIGHT, UNREADABLE
from game.clinic.recordings.sessions import SavedSession, list_sessions, read_events, read_samples
from game.clinic.storage.saves import Saves

_SESSIONS, _MOST_EPOCHS, _LEAST_EPOCHS = 3, 60, 8
_HERTZ = np.arange(3, 20.1, 1 / WINDOW_SECONDS)
_ALPHA = (_HERTZ >= 7) & (_HERTZ <= 13)
_LEAST_HEIGHT = np.log(1.6)  # of the peak's power over the 1/f background


def alpha_peak(saves: Saves, player_id: str) -> float | None:
    """Gives the median peak in hertz over the latest sessions that show one, a headset's first."""
    flights = [s for s in list_sessions(saves, player_id) if s.game == FLIGHT]
    worn = [s for s in flights if not s.simulated and s.source != "replay"]
    peaks = []
    for session in (worn or flights)[-_SESSIONS:]:
        with suppress(*UNREADABLE):
            powers = list(_rest_spectra(saves, session))
            if len(powers) >= _LEAST_EPOCHS and (peak := _peak(np.median(powers, axis=0))):
                peaks.append(peak)
    return round(float(np.median(peaks)), 1) if peaks else None


def _rest_spectra(saves: Saves, session: SavedSession) -> Iterator[Floats]:
    """Gives each epoch's log power, over the electrodes at the back if there are any."""
    length, rate = window_length(session.rate), session.rate
    back = [(position(name) or (0, 0))[1] < -0.3 for name in session.channels]
    rests = (e for e in read_events(saves, session) if e.name in (Cue.REST, Phase.BASELINE))
    starts = [
        round(event.onset * rate) + offset
        for event in rests
        for offset in range(0, round(event.duration * rate) - length + 1, length // 2)
    ]
    for start in starts[-_MOST_EPOCHS:]:
        epoch = read_samples(saves, session, start, length)[back if any(back) else slice(None)]
        parts = spectrum(detrend(epoch) * np.hanning(length))
        power = np.abs(parts[:, (_HERTZ * WINDOW_SECONDS).round().astype(int)]) ** 2
        yield np.log(np.median(power, axis=0) + 1e-9)


def _peak(levels: Floats) -> float | None:
    """Gives the centre of gravity of what stands above a 1/f line, around its highest point."""
    line = np.polyfit(np.log(_HERTZ[~_ALPHA]), levels[~_ALPHA], 1)
    heights = np.convolve(levels - np.polyval(line, np.log(_HERTZ)), [0.25, 0.5, 0.25], "same")
    top = int(np.argmax(np.where(_ALPHA, heights, -np.inf)))
    if heights[top] < max(_LEAST_HEIGHT, heights[top - 1], heights[top + 1]):
        return None
    near = slice(top - 2, top + 3)
    return float(np.average(_HERTZ[near], weights=np.expm1(heights[near]).clip(0)))

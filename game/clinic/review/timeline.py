"""All that a saved session has to show on one timeline, as far as its blinding allows.

Times are on the session's clock: seconds of EEG from its first sample. Whatever a session lacks,
or has in a damaged file, is empty.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bci.arrays import Floats
from bci.errors import InputError
from bci.feedback import Cue, Phase, Signal
from bci.flight.probes import LEAD_IN, MOON, PROBES, TARGET
from bci.flight.steps import DISCARD, RUN_END, STARTS, TRANSFER_START, threshold_change
from bci.formats.recording import Event
from bci.language import _
from bci.signal.filters import band_pass, bins, detrend, spectrum
from bci.signal.windows import DECISIONS_PER_SECOND
from bci.sources.base import Stream
from bci.task import GAP, PAUSE, WAIT
from game.clinic.interfaces.games import game_of
from game.clinic.interfaces.kinds import kind_of
from game.clinic.measures.figures import Trace
from game.clinic.measures.summary import FLIGHT, UNREADABLE
from game.clinic.recordings import files
from game.clinic.recordings.changes import Change, read_changes
from game.clinic.recordings.decisions import Decisions
from game.clinic.recordings.sessions import eeg_samples, get_session, read_events, read_samples
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import Shown, read_decisions, shown_eeg_seconds

SPECTROGRAM_HERTZ = (1.0, 40.0)
_STEP = 1 / DECISIONS_PER_SECOND
_SMOOTH_HERTZ = (0.0, 30.0)


@dataclass(frozen=True)
class Span:
    """A stretch of the session under one name."""

    start: float
    end: float
    kind: str  # of a phase: `measure`, `rest`, `feedback`, `probe` or `idle`; else a `Signal`
    title: str = ""


class Timeline:
    """One session's phases, withheld spells and changes. Its EEG is read as it is asked for."""

    def __init__(self, saves: Saves, session: Shown) -> None:
        self._saves, self.session = saves, session
        self.damaged: list[str] = []  # the names of the files that cannot be read
        self.withheld: list[Span] = []
        events: Sequence[Event] = ()
        changes: list[Change] = []
        samples, decided = eeg_samples(saves, session), 0.0
        with self._reading(files.EEG_FILE):
            files.sound_file(saves, session.id, files.EEG_FILE)
        with self._reading(files.EVENTS_FILE):
            events = read_events(saves, session)
        with self._reading(files.CHANGES_FILE):
            changes = read_changes(saves, session)
        with self._reading(files.DECISIONS_FILE):
            self.withheld = _withheld(decisions := read_decisions(saves, session))
            decided = float(decisions.time.max(initial=0))
        self.seconds = max(samples / session.rate, decided, *(one.time for one in changes))
        self.has_decisions = decided > 0  # only a flight's say when feedback was withheld
        self.changes = [change for change in changes if change.words]
        self.phases = _phases(session, events, changes)
        self.has_eeg = samples > 0 and files.EEG_FILE not in self.damaged
        self.hidden_from = shown_eeg_seconds(session, events)  # endless, unless it is blinded
        self._shown = round(min(samples, self.hidden_from * session.rate)) * self.has_eeg

    @property
    def has_traces(self) -> bool:
        """Whether `read_traces` may have anything to give."""
        return self.session.game == FLIGHT and not self.session.blinded and self.seconds > 0

    @property
    def trained_row(self) -> int:
        """The channel to look at first: one that was trained, or else Cz, or else the first."""
        session, rows = self.session, []
        with suppress(InputError):
            rows = kind_of(session.setup).needed(Stream("", tuple(session.channels), session.rate))
        return rows[0] if rows else session.channels.index("Cz") if "Cz" in session.channels else 0

    def waves(self, first: int, count: int, rows: slice, smooth: bool = False) -> Floats:
        """Gives (rows, count) of microvolts from sample `first` on, with NaN where there is none.

        Each sample is less the mean of the second around it, since an amplifier's offset would
        put it off the screen. `smooth` also takes out all above 30 Hz, and so the mains.
        """
        half = round(self.session.rate / 2)
        eeg = self._read(first - half, count + 2 * half, rows)
        known = np.isfinite(eeg)
        eeg[~known] = 0.0
        sums, counts = (np.cumsum(one, axis=1, dtype=float) for one in (eeg, known))
        around = np.maximum(counts[:, 2 * half :] - counts[:, :count], 1)
        means = (sums[:, 2 * half :] - sums[:, :count]) / around
        if smooth:
            eeg = np.where(known, eeg - np.pad(means, ((0, 0), (half, half)), "edge"), 0.0)
            eeg, means = band_pass(eeg, self.session.rate, _SMOOTH_HERTZ), np.zeros(1)
        return np.where(known[:, half:-half], eeg[:, half:-half] - means, np.nan)

    def spectrogram(self, times: Floats, row: int) -> Floats:
        """Gives one channel's power in the second around each time, as (times, hertz).

        It is in dB re 1 µV²/Hz, for each hertz of SPECTROGRAM_HERTZ; NaN where there is no EEG.
        """
        rate, rows = self.session.rate, slice(row, row + 1)
        length = round(rate)
        starts = np.round(times * rate).astype(int) - length // 2
        if (reach := int(starts[-1] - starts[0]) + length) <= length * len(starts):
            eeg = self._read(int(starts[0]), reach, rows)[0]
            windows = eeg[(starts - starts[0])[:, None] + np.arange(length)]
        else:  # far apart, so most of the file need not be read
            windows = np.vstack([self._read(start, length, rows) for start in starts.tolist()])
        there, taper = np.isfinite(windows).mean(axis=1) > 0.8, np.hanning(length)
        windows[~there] = 0.0
        parts = spectrum(detrend(windows) * taper)[:, bins(SPECTROGRAM_HERTZ, length, length)]
        levels = 10 * np.log10(np.abs(parts) ** 2 / np.mean(taper**2) + 1e-6)
        return np.where(there[:, None], levels, np.nan)

    def _read(self, first: int, count: int, rows: slice) -> Floats:
        """This is the only reader of the EEG, so nothing that is hidden can reach a picture."""
        eeg = np.full((len(self.session.channels[rows]), count), np.nan)
        start, end = max(first, 0), min(first + count, self._shown)
        if end > start:
            with suppress(OSError, ValueError):  # another copy of the game has erased the child
                read = read_samples(self._saves, self.session, start, end - start)
                eeg[:, start - first : end - first] = read[rows]
        return eeg

    @contextmanager
    def _reading(self, name: str) -> Iterator[None]:
        try:
            yield
        except UNREADABLE as error:
            self.damaged.append(error.path.name if isinstance(error, files.DamagedFile) else name)


def read_traces(saves: Saves, session: Shown) -> Sequence[Trace]:
    """Gives what a flight compared with thresholds; nothing while it is blinded.

    It is slow the first time for a band training, whose EEG must be measured again.
    """
    if session.game == FLIGHT and not session.blinded:
        with suppress(*UNREADABLE):
            flown = get_session(saves, session.id)
            return kind_of(flown.setup).traces(saves, flown) or [_score(saves, session)]
    return ()


def _score(saves: Saves, session: Shown) -> Trace:
    """Gives the score as the live view showed it. What is saved is less the therapist's change."""
    decisions = read_decisions(saves, session)
    levels = np.zeros(len(decisions.time))
    for change in read_changes(saves, session):
        if moved := threshold_change(change.name):
            levels[decisions.time > change.time + 1e-4] = moved[1]
    values = decisions.score + levels
    return Trace(_("Score"), "", decisions.time, values, levels, ~decisions.withheld)


def _withheld(decisions: Decisions) -> list[Span]:
    """Joins the decisions that were withheld one after another for one cause."""
    times, signals = decisions.time, decisions.signal
    if not len(times):
        return []
    breaks = (signals[1:] != signals[:-1]) | (np.abs(np.diff(times)) > 1.5 * _STEP)
    edges = [0, *(np.flatnonzero(breaks) + 1).tolist(), len(times)]
    return [
        Span(float(times[first]) - _STEP, float(times[end - 1]), str(signals[first]))
        for first, end in pairwise(edges)
        if signals[first] != Signal.GOOD
    ]


def _phases(session: Shown, events: Sequence[Event], changes: Sequence[Change]) -> list[Span]:
    """Names each event for a therapist. Flight within a run takes the run's name."""
    titles: dict[str, str] = {
        Cue.ATTENTION: _("Calibration: attention"),
        Cue.REST: _("Calibration: rest"),
        Phase.BASELINE: _("Baseline"),
        "rebaseline": _("Baseline"),
        Phase.PRACTICE: _("Practice"),
        Phase.FLIGHT: _("Flight"),
        LEAD_IN: _("Probe"),
        TARGET: _("Probe: target"),
        MOON: _("Probe: moon"),
        WAIT: _("Waiting"),
        PAUSE: _("Paused"),
        GAP: _("No signal"),
        DISCARD: _("Started again"),
    }
    kinds = dict.fromkeys((WAIT, PAUSE, GAP, DISCARD), "idle") | dict.fromkeys(PROBES, "probe")
    kinds |= {Phase.PRACTICE: "feedback", Phase.FLIGHT: "feedback", Cue.REST: "rest"}
    runs, number = [(-1.0, titles[Phase.FLIGHT])], 0
    for change in changes:
        if change.name in STARTS:
            title = (
                _("Run {number}, transfer") if change.name == TRANSFER_START else _("Run {number}")
            )
            runs.append((change.time, title.format(number=(number := number + 1))))
        elif change.name == RUN_END:
            runs.append((change.time, titles[Phase.FLIGHT]))
    game, spans = game_of(session.game), []
    for event in (one for one in events if one.duration > 0):
        title = game.event_title(event.name) or titles.get(event.name, event.name)
        if event.name == Phase.FLIGHT:
            title = [name for time, name in runs if time < event.onset + event.duration / 2][-1]
        end = event.onset + event.duration
        spans.append(Span(event.onset, end, kinds.get(event.name, "measure"), title))
    return spans

"""The figures that screens and reports are given: a session's summary, and a trend over many."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from bci.arrays import Bools, Floats
from bci.flight.modes import Mode
from bci.language import _, decimal
from game.clinic.measures.flight import FlightMeasures
from game.clinic.measures.theta_beta import ThetaBeta
from game.clinic.recordings.edits import SessionNotes
from game.clinic.recordings.sessions import ASSESSES, FILM, HOME


@dataclass(frozen=True)
class Summary:
    """One session in figures. It holds nothing that the session's blinding hides."""

    id: str
    number: int
    day: date
    game: str
    marks: tuple[str, ...]  # the reasons that it does not count, such as `simulated`
    blinded: bool
    mode: Mode | None
    channels: tuple[str, ...]
    results: dict[str, Any]
    answers: dict[str, Any]
    flight: FlightMeasures
    theta_beta: ThetaBeta | None  # None until the EEG has been analysed
    yoked_from: str | None = None  # `flights` or `generated`
    setup: dict[str, Any] = field(default_factory=dict)  # which says its kind of training
    control: bool = False  # it flew `sham` or `yoked` outside any study
    notes: SessionNotes = SessionNotes()  # noqa: RUF009 - it is frozen
    version: str = ""  # of the release that saved it

    @property
    def assesses(self) -> bool:
        """Whether it was an assessment, and not training."""
        return bool(self.setup.get(ASSESSES))

    @property
    def home(self) -> bool:
        """Whether it was flown at home."""
        return HOME in self.setup

    @property
    def film(self) -> bool:
        """Whether its feedback dimmed a film, in place of flying the rocket."""
        return bool(self.setup.get(FILM))

    @property
    def excluded(self) -> str:
        """Why it is left out of trends, or "" if it counts."""
        return self.marks[0] if self.marks else ""

    @property
    def stars(self) -> int | None:
        """The number of stars collected; or None if that is hidden."""
        return None if self.blinded else int(self.results.get("stars", 0))


@dataclass(frozen=True)
class Trend:
    """One measure over a child's sessions, ready to chart."""

    key: str
    title: str
    unit: str
    note: str
    points: list[tuple[date, float]]  # oldest first, and never empty; days may repeat
    comparable: bool  # calibration does not rescale it
    limits: tuple[float, float] | None = None  # the scale's own ends, if it has them
    direction: str = ""  # which way is better, in a sentence, where there is a way
    trained: bool = False  # it is the very thing that was trained
    chart: str = ""  # the title of a chart that it shares with others, if it does
    line: str = ""  # its name there


def part_kinds() -> dict[str, str]:
    """Names the parts of a session that a chart lays over one another."""
    return {"runs": _("Runs"), "baseline": _("Baseline"), "transfer": _("Transfer runs")}


@dataclass(frozen=True)
class Trace:
    """What one session compared with a threshold, with an entry for each decision."""

    title: str
    unit: str
    times: Floats  # seconds from the first sample
    values: Floats
    thresholds: Floats  # NaN where none was in force
    clean: Bools  # feedback was not withheld
    reward: bool = True  # it had to be above its threshold, and not below

    def words_at(self, time: float) -> str:
        """Gives its value and threshold at the first decision from this time on; or ""."""
        row = int(self.times.searchsorted(time))
        if row == len(self.times) or self.times[row] > time + 0.15 or math.isnan(self.values[row]):
            return ""
        words = f"{self.title}: {decimal(self.values[row], 'z.1f')} {self.unit}".strip()
        if math.isnan(level := self.thresholds[row]):
            return words
        return _("{value} (threshold {level:z.1f})").format(value=words, level=float(level))


def points_of(
    sessions: Sequence[Summary], measure: Callable[[Summary], float | None], scale: float = 1
) -> list[tuple[date, float]]:
    """Gives the day and the measure, of each session that has one."""
    return [(s.day, scale * float(v)) for s in sessions if (v := measure(s)) is not None]


def accuracy_trends(game: str, name: str, sessions: Sequence[Summary]) -> Iterator[Trend]:
    """Yields accuracy and information transfer rate, for a game with this key and this name."""
    note = _("Depends on that day's settings and electrodes.")
    title = _("{game}: accuracy").format(game=name)
    points = points_of(sessions, lambda s: s.results.get("accuracy"), 100)
    yield Trend(f"{game}_accuracy", title, "%", note, points, False, (0, 100))
    title = _("{game}: information transfer rate").format(game=name)
    points = points_of(sessions, lambda s: s.results.get("itr"))
    yield Trend(f"{game}_itr", title, _("bits/min"), note, points, False)

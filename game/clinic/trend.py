"""A chart of progress, and those that any game with right answers has."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from bci.language import _
from game.clinic.summary import Summary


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


def points_of(
    sessions: Sequence[Summary], measure: Callable[[Summary], float | None], scale: float = 1
) -> list[tuple[date, float]]:
    """The day and the measure, of each session that has one."""
    return [(s.day, scale * float(v)) for s in sessions if (v := measure(s)) is not None]


def accuracy_trends(game: str, name: str, sessions: Sequence[Summary]) -> Iterator[Trend]:
    """Accuracy and information transfer rate, for a game with this key and this name."""
    note = _("Depends on that day's settings and electrodes.")
    title = _("{game}: accuracy").format(game=name)
    points = points_of(sessions, lambda s: s.results.get("accuracy"), 100)
    yield Trend(f"{game}_accuracy", title, "%", note, points, False, (0, 100))
    title = _("{game}: information transfer rate").format(game=name)
    points = points_of(sessions, lambda s: s.results.get("itr"))
    yield Trend(f"{game}_itr", title, _("bits/min"), note, points, False)

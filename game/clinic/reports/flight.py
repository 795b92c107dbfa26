"""The charts and tables of one flight session."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from bci.arrays import Floats
from bci.feedback import THRESHOLD_SPEED, TOP_SPEED, Contact, Phase
from bci.language import _
from bci.signal.windows import DECISIONS_PER_SECOND
from game.clinic.interfaces.kinds import Kind, kind_of
from game.clinic.measures.figures import Summary
from game.clinic.measures.flight import by_minute
from game.clinic.measures.summary import UNREADABLE
from game.clinic.recordings.changes import read_changes
from game.clinic.recordings.sessions import SavedSession
from game.clinic.reports.charts import Series, line_chart
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import read_decisions

_MOST_POINTS = 300


@dataclass(frozen=True)
class FlightDetail:
    kind: Kind
    own: object  # what the kind shows in its own section
    speed: Markup | None
    minutes: list[tuple[float, float, float]]  # mean speed, its SD, percent in attention
    faults: list[tuple[str, Contact]]
    changes: Sequence[tuple[str, str]] = ()  # the therapist's: when, and what


def flight_detail(saves: Saves, session: SavedSession, summary: Summary) -> FlightDetail:
    kind, speeds = kind_of(session.setup), np.empty(0)
    with suppress(*UNREADABLE):
        decisions = read_decisions(saves, session)
        speeds = decisions.speed[(decisions.phase == Phase.FLIGHT) & np.isfinite(decisions.speed)]
    minutes = zip(by_minute(speeds), summary.flight.attention_by_minute, strict=False)
    contacts = summary.theta_beta.contacts if summary.theta_beta else []
    return FlightDetail(
        kind,
        kind.report_detail(saves, session, summary),
        _speed_chart(speeds) if speeds.size else None,
        [(float(speed.mean()), float(speed.std()), share) for speed, share in minutes],
        [pair for pair in zip(summary.channels, contacts, strict=False) if pair[1] != Contact.GOOD],
        _changes(saves, session),
    )


def _changes(saves: Saves, session: SavedSession) -> list[tuple[str, str]]:
    with suppress(*UNREADABLE):
        made = (change for change in read_changes(saves, session) if change.words)
        return [("{}:{:02}".format(*divmod(round(one.time), 60)), one.words) for one in made]
    return []


def _speed_chart(speeds: Floats) -> Markup:
    step = max(math.ceil(len(speeds) / _MOST_POINTS), DECISIONS_PER_SECOND // 2)
    points = [
        (start / DECISIONS_PER_SECOND, float(speeds[start : start + step].mean()))
        for start in range(0, len(speeds), step)
    ]
    seconds = len(speeds) / DECISIONS_PER_SECOND
    every = 60 * math.ceil(seconds / 600) if seconds > 120 else 15
    marks = range(0, math.ceil(seconds / every) * every + 1, every)
    ticks = [(mark, f"{mark // 60}:{mark % 60:02}") for mark in marks]
    description = _("Speed over the flight, from {low:.0f} to {high:.0f}.").format(
        low=speeds.min(), high=speeds.max()
    )
    series, limits = [Series("", points)], (0, TOP_SPEED)
    return line_chart(description, series, "", ticks, limits, (720, 100), THRESHOLD_SPEED)

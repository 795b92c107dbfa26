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
from game.clinic.recordings.changes import read_changes, session_clock
from game.clinic.recordings.rejections import rejections_of
from game.clinic.recordings.sessions import SavedSession
from game.clinic.reports.charts import Series, line_chart
from game.clinic.review.flight import rejected_decisions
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
    rejections: Sequence[tuple[str, str]] = ()  # when, and why


def flight_detail(saves: Saves, session: SavedSession, summary: Summary) -> FlightDetail:
    kind, times, speeds = kind_of(session.setup), np.empty(0), np.empty(0)
    with suppress(*UNREADABLE):
        decisions = read_decisions(saves, session)
        decisions = decisions.without(rejected_decisions(session, decisions))
        flown = (decisions.phase == Phase.FLIGHT) & np.isfinite(decisions.speed)
        times, speeds = decisions.time[flown], decisions.speed[flown]
    minutes = zip(by_minute(speeds), summary.flight.attention_by_minute, strict=False)
    contacts = summary.theta_beta.contacts if summary.theta_beta else []
    return FlightDetail(
        kind,
        kind.report_detail(saves, session, summary),
        _speed_chart(times, speeds) if speeds.size else None,
        [(float(speed.mean()), float(speed.std()), share) for speed, share in minutes],
        [pair for pair in zip(summary.channels, contacts, strict=False) if pair[1] != Contact.GOOD],
        _changes(saves, session),
        [(one.when, one.reason) for one in rejections_of(session)],
    )


def _changes(saves: Saves, session: SavedSession) -> list[tuple[str, str]]:
    with suppress(*UNREADABLE):
        made = (change for change in read_changes(saves, session) if change.words)
        return [(session_clock(one.time), one.words) for one in made]
    return []


def _speed_chart(times: Floats, speeds: Floats) -> Markup:
    """Charts the speed on the session's clock. The line breaks wherever there was no flight."""
    step = max(math.ceil(len(speeds) / _MOST_POINTS), DECISIONS_PER_SECOND // 2)
    resumed = np.flatnonzero(np.diff(times) > 1.5 / DECISIONS_PER_SECOND) + 1
    points: list[tuple[float, float]] = []
    breaks = []
    for unbroken in np.split(np.arange(len(times)), resumed):
        breaks.append(len(points))
        for rows in np.array_split(unbroken, math.ceil(len(unbroken) / step)):
            points.append((float(times[rows].mean()), float(speeds[rows].mean())))
    seconds = times[-1] - times[0]
    every = 60 * math.ceil(seconds / 600) if seconds > 120 else 15
    marks = range(int(times[0] // every) * every, math.ceil(times[-1] / every) * every + 1, every)
    ticks = [(mark, session_clock(mark)) for mark in marks]
    description = _("Speed over the flight, from {low:.0f} to {high:.0f}.").format(
        low=speeds.min(), high=speeds.max()
    )
    series, title = [Series("", points, breaks=breaks[1:])], _("Time since the recording began")
    return line_chart(
        description, series, title, ticks, (0, TOP_SPEED), (720, 114), THRESHOLD_SPEED
    )

"""The charts and tables of one flight session."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup

from bci.arrays import Floats
from bci.attention.velocity import THRESHOLD_SPEED, Curve, DistanceVelocity
from bci.errors import InputError
from bci.feedback import TOP_SPEED, Contact, Phase
from bci.language import _
from bci.signal.windows import DECISIONS_PER_SECOND
from game.clinic.changes import read_changes
from game.clinic.decisions import read_decisions
from game.clinic.flight_measures import by_minute
from game.clinic.reports.bands import BandDetail, band_detail
from game.clinic.reports.charts import Series, line_chart, round_ticks
from game.clinic.reports.scalp import ScalpMap, scalp_map
from game.clinic.saves import Saves
from game.clinic.sessions import SavedSession
from game.clinic.summary import UNREADABLE, Summary
from game.clinic.trained import Band, caution, explanation, trained

_MOST_POINTS = 300
_CURVE_POINTS = 25


@dataclass(frozen=True)
class Fit:
    title: str
    result: dict[str, Any]
    flown: bool
    curves: Markup | None  # None if its model cannot be read


@dataclass(frozen=True)
class Rewards:
    """What the flight trained."""

    bands: list[tuple[Band, ScalpMap]]
    problem: str  # why there are none
    caution: str
    explanation: str


@dataclass(frozen=True)
class FlightDetail:
    decoder: str
    fits: list[Fit]
    speed: Markup | None
    minutes: list[tuple[float, float, float]]  # mean speed, its SD, percent in attention
    maps: list[ScalpMap]
    faults: list[tuple[str, Contact]]
    rewards: Rewards | None = None
    bands: BandDetail | None = None
    changes: Sequence[tuple[str, str]] = ()  # the therapist's: when, and what


def flight_detail(saves: Saves, session: SavedSession, summary: Summary) -> FlightDetail:
    speeds = np.empty(0)
    with suppress(*UNREADABLE):
        decisions = read_decisions(saves, session)
        speeds = decisions.speed[(decisions.phase == Phase.FLIGHT) & np.isfinite(decisions.speed)]
    minutes = zip(by_minute(speeds), summary.flight.attention_by_minute, strict=False)
    contacts = summary.theta_beta.contacts if summary.theta_beta else []
    return FlightDetail(
        session.setup.get("decoder", ""),
        _fits(saves, session),
        _speed_chart(speeds) if speeds.size else None,
        [(float(speed.mean()), float(speed.std()), share) for speed, share in minutes],
        _maps(summary),
        [pair for pair in zip(summary.channels, contacts, strict=False) if pair[1] != Contact.GOOD],
        _rewards(saves, session),
        band_detail(summary),
        _changes(saves, session),
    )


def _changes(saves: Saves, session: SavedSession) -> list[tuple[str, str]]:
    with suppress(*UNREADABLE):
        made = (change for change in read_changes(saves, session) if change.words)
        return [("{}:{:02}".format(*divmod(round(one.time), 60)), one.words) for one in made]
    return []


def _rewards(saves: Saves, session: SavedSession) -> Rewards:
    found = trained(saves, session)
    maps = [(b, scalp_map(b.name, [*b.values], [*b.values.values()], 1)) for b in found.bands]
    return Rewards(maps, found.problem, caution(session), explanation())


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


def _fits(saves: Saves, session: SavedSession) -> list[Fit]:
    refitted = bool(session.results.get("refit", {}).get("kept"))
    phases = (("calibration", _("Calibration"), False), ("refit", _("Refit after practice"), True))
    return [
        Fit(title, result, second == refitted, _curves(saves, session, result["model"]))
        for name, title, second in phases
        if (result := session.results.get(name))
    ]


def _curves(saves: Saves, session: SavedSession, name: str) -> Markup | None:
    from bci.attention.storage import read_model

    try:
        velocity = read_model(saves.session_folder(session.id) / name).velocity
    except InputError:
        return None
    series = [
        Series(title, _traced(curve))
        for title, curve in ((_("Attention"), velocity.attention), (_("At rest"), velocity.rest))
    ]
    by_distance = isinstance(velocity, DistanceVelocity)
    axis = _("Distance from the state's mean pattern") if by_distance else _("Decoder's score")
    xs = [x for one in series for x, _y in one.points]
    description = _("The speed that each reading earns, for attention and for rest.")
    ticks = round_ticks(min(xs), max(xs))
    return line_chart(description, series, axis, ticks, (0, TOP_SPEED), (340, 105))


def _traced(curve: Curve) -> list[tuple[float, float]]:
    xs = np.linspace(curve.ends[0], curve.ends[1], _CURVE_POINTS)
    return [(x, curve(x)) for x in xs.tolist()]


def _maps(summary: Summary) -> list[ScalpMap]:
    if not (measures := summary.theta_beta):
        return []
    rows = [(_("Calibration"), measures.attention), (_("Practice"), measures.practice)]
    for minute, ratios in enumerate(measures.minutes, 1):
        rows.append((_("Minute {number}").format(number=minute), ratios))
    maps = [scalp_map(title, summary.channels, measures.change(ratios)) for title, ratios in rows]
    return [one for one in maps if one.median is not None]

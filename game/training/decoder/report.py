"""A decoder's section of a child's report: its fits, what it rewarded, and theta/beta."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup

from bci.attention.storage import read_model
from bci.attention.velocity import Curve, DistanceVelocity
from bci.errors import InputError
from bci.feedback import TOP_SPEED
from bci.language import _
from game.clinic.measures.figures import Summary
from game.clinic.measures.ticks import round_ticks
from game.clinic.recordings.sessions import SavedSession
from game.clinic.reports.charts import Series, line_chart
from game.clinic.reports.scalp import ScalpMap, scalp_map
from game.clinic.storage.saves import Saves
from game.training.decoder.trained import Band, caution, explanation, trained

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


def decoder_detail(saves: Saves, session: SavedSession, summary: Summary) -> dict[str, object]:
    return {
        "fits": _fits(saves, session),
        "rewards": _rewards(saves, session),
        "maps": _maps(summary),
    }


def _rewards(saves: Saves, session: SavedSession) -> Rewards:
    found = trained(saves, session)
    maps = [(b, scalp_map(b.name, [*b.values], [*b.values.values()], 1)) for b in found.bands]
    return Rewards(maps, found.problem, caution(session), explanation())


def _fits(saves: Saves, session: SavedSession) -> list[Fit]:
    refitted = bool(session.results.get("refit", {}).get("kept"))
    phases = (("calibration", _("Calibration"), False), ("refit", _("Refit after practice"), True))
    return [
        Fit(title, result, second == refitted, _curves(saves, session, result["model"]))
        for name, title, second in phases
        if (result := session.results.get(name))
    ]


def _curves(saves: Saves, session: SavedSession, name: str) -> Markup | None:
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

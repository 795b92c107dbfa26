"""A rover session's part of a child's report."""

from collections.abc import Callable, Sequence
from pathlib import Path

from markupsafe import Markup

from bci.evaluation.windows import LEAST_SQUARES, TOLERABLE_ERROR, Point
from bci.language import _
from bci.steady_state.requirements import listed
from game.clinic.measures.figures import Summary
from game.clinic.recordings.sessions import SavedSession
from game.clinic.reports.charts import Series, line_chart
from game.clinic.reports.page import number, write_page
from game.clinic.storage.saves import Saves


def rover_detail(saves: Saves, session: SavedSession, summary: Summary) -> dict[str, object]:
    protocol = session.setup.get("protocol", {})
    return {
        "method": method_names().get(session.setup.get("decoder", ""), "–"),
        "window": protocol.get("window"),
        "leds": protocol.get("lights") == "leds",
        "viewing": session.setup.get("viewing"),
        "output": session.setup.get("output", False),
    }


def method_names() -> dict[str, str]:
    return {
        "default": _("Default"),
        "fbcca": _("Filter-bank CCA"),
        "msc": _("Coherence (MSC)"),
        "mc": _("Multiple coherence"),
        "sft": _("Spectral F test"),
        LEAST_SQUARES: _("Least squares"),
    }


def write_window_study(
    points: Sequence[Point], best: Sequence[Point], recordings: int, out: Path
) -> None:
    names, most = method_names(), max(point.overlap for point in points)
    groups = sorted({point.frequencies for point in points}, key=lambda g: (-len(g), g))
    by_group = [
        (
            _("{hertz} Hz").format(hertz=listed(group)),
            _charts(
                [p for p in points if (p.frequencies, p.overlap) == (group, most)],
                lambda p: names[p.method],
            ),
        )
        for group in groups
    ]
    by_method = [
        (
            names[one.method],
            _charts(
                [p for p in points if (p.method, p.frequencies) == (one.method, one.frequencies)],
                lambda p: _("Overlap {share:.0f}%").format(share=100 * p.overlap),
            ),
        )
        for one in best
    ]
    write_page(
        "rover-windows.html",
        out,
        best=best,
        names=names,
        recordings=recordings,
        overlap=most,
        tolerable=TOLERABLE_ERROR,
        by_group=by_group,
        by_method=by_method,
    )


def _charts(points: Sequence[Point], name: Callable[[Point], str]) -> tuple[Markup, Markup]:
    """Draws the error, and the transfer rate beside its limit."""
    lines = {key: [p for p in points if name(p) == key] for key in map(name, points)}
    dots = len({p.window for p in points}) == 1  # one window makes no line
    errors = [Series(k, [(p.window, 100 * p.error) for p in v], dots) for k, v in lines.items()]
    rates = [Series(k, [(p.window, p.itr) for p in v], dots) for k, v in lines.items()]
    limit = sorted({p.window: p.itr_limit for p in points}.items())
    ticks = [(window, number(window, 0 if window.is_integer() else 2)) for window, __ in limit]
    axis, size = _("Window (s)"), (340, 190)
    return (
        line_chart(_("Error (%)"), errors, axis, ticks, size=size, threshold=100 * TOLERABLE_ERROR),
        line_chart(_("bits/min"), rates, axis, ticks, size=size, ceiling=limit),
    )

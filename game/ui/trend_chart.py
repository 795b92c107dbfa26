"""Values over the calendar."""

import math
from collections.abc import Sequence
from datetime import date

from pygame import FRect

from bci.language import decimal
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.raster import paint
from game.ui.text import long_date

_PAD = 10


def _ticks(low: float, high: float) -> list[float]:
    """Round numbers that span the values and zero, so that a small change looks small."""
    low, high = min(low, 0.0), max(high, 0.0)
    span = (high - low) or 1.0
    power = 10.0 ** math.floor(math.log10(span / 5))
    step = next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= 5)
    first = math.floor(low / step)
    return [step * index for index in range(first, max(math.ceil(high / step), first + 1) + 1)]


def trend_chart(
    canvas: Canvas, rect: FRect, points: Sequence[tuple[date, float]], limits: Sequence[float] = ()
) -> None:
    """`points` are in order of date. The axis spans `limits` at least."""
    if not (points := [point for point in points if math.isfinite(point[1])]):
        return
    values = [*limits, *(value for __, value in points)]
    ticks, first, last = _ticks(min(values), max(values)), points[0][0], points[-1][0]
    days = (last - first).days

    def x(day: date) -> float:
        return _PAD + (rect.w - 2 * _PAD) * ((day - first).days / days if days else 0.5)

    def y(value: float) -> float:
        return _PAD + (rect.h - 2 * _PAD) * (ticks[-1] - value) / (ticks[-1] - ticks[0])

    shapes, teal = "", paint(theme.TEAL)
    for tick in ticks:
        shapes += f'<path d="M0 {y(tick):.1f} H{rect.w}" stroke="{paint(theme.RAISED)}"/>'
        at = (rect.left - 10, rect.top + y(tick))
        canvas.text(decimal(tick), at, 15, theme.MUTED, align="right")
    line = " L".join(f"{x(day):.1f} {y(value):.1f}" for day, value in points)
    shapes += f'<path d="M{line}" fill="none" stroke="{teal}" stroke-width="2"/>'
    for day, value in points:
        shapes += f'<circle cx="{x(day):.1f}" cy="{y(value):.1f}" r="4.5" fill="{teal}"/>'
    canvas.figure(rect, shapes)
    below = rect.bottom + 12
    if days:
        canvas.text(long_date(first), (rect.left, below), 15, theme.MUTED)
        canvas.text(long_date(last), (rect.right, below), 15, theme.MUTED, align="right")
    else:
        canvas.text(long_date(first), (rect.centerx, below), 15, theme.MUTED, align="centre")

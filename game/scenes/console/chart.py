"""A chart of measures over a course's dates."""

from collections.abc import Sequence
from datetime import date

from pygame import FRect

from bci.language import short_date
from game.clinic.measures.course import Chart
from game.clinic.measures.ticks import round_ticks
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.raster import paint

_PAD = 10
_LOOKS = (
    (theme.TEAL, ""),
    (theme.GOLD, "6 4"),
    (theme.CORAL, "2 4"),
    (theme.LILAC, "10 3 2 3"),
    (theme.WHITE, "12 6"),
)


_MARK = f'stroke="{paint(theme.MUTED)}" stroke-dasharray="3 3"'


def _stroke(index: int) -> str:
    colour, dashes = _LOOKS[index]
    return f'fill="none" stroke="{paint(colour)}" stroke-width="2" stroke-dasharray="{dashes}"'


def draw_chart(
    canvas: Canvas, rect: FRect, chart: Chart, marks: Sequence[tuple[date, str]]
) -> None:
    """Draws a chart over its dates, with its key below and those `marks` that fall among them."""
    days = [day for points in chart.lines.values() for day, __ in points]
    ticks, first, last = round_ticks(*chart.span, whole=bool(chart.limits)), min(days), max(days)
    low, high = ticks[0][0], ticks[-1][0]

    def x(day: date) -> float:
        return _PAD + (rect.w - 2 * _PAD) * (
            (day - first) / (last - first) if last > first else 0.5
        )

    def y(value: float) -> float:
        return _PAD + (rect.h - 2 * _PAD) * (high - value) / (high - low)

    shapes, free = "", rect.left
    for tick, text in ticks:
        shapes += f'<path d="M0 {y(tick):.1f} H{rect.w}" stroke="{paint(theme.RAISED)}"/>'
        canvas.text(text, (rect.left - 8, rect.top + y(tick)), 14, theme.MUTED, align="right")
    for day, text in sorted(mark for mark in marks if first <= mark[0] <= last):
        shapes += f'<path d="M{x(day):.1f} 0V{rect.h}" {_MARK}/>'
        width = min(canvas.measure(text, 12), 150)
        if (left := min(rect.left + x(day), rect.right - width)) >= free:  # or it would overprint
            canvas.text(text, (left, rect.top - 8), 12, theme.MUTED, width=width + 2)
            free = left + width + 8
    key, room = rect.left, rect.w / len(chart.lines)
    for index, (name, points) in enumerate(chart.lines.items()):
        places = [(f"{x(day):.1f}", f"{y(value):.1f}") for day, value in points]
        shapes += f'<polyline points="{" ".join(map(",".join, places))}" {_stroke(index)}/>'
        ink = paint(_LOOKS[index][0])
        shapes += "".join(f'<circle cx="{a}" cy="{b}" r="3" fill="{ink}"/>' for a, b in places)
        if name:
            canvas.figure(
                FRect(key, rect.bottom + 28, 26, 8), f'<path d="M0 4H26" {_stroke(index)}/>'
            )
            canvas.text(name, (key + 32, rect.bottom + 32), 13, width=room - 40)
            key += min(canvas.measure(name, 13) + 52, room)
    canvas.figure(rect, shapes)
    below = rect.bottom + 8
    canvas.text(short_date(first), (rect.left + x(first) - _PAD, below), 13, theme.MUTED)
    if last > first:
        canvas.text(short_date(last), (rect.right, below), 13, theme.MUTED, align="right")

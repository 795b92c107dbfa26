"""Pieces that many screens share."""

import math
from collections.abc import Sequence

from pygame import FRect

from bci.language import decimal
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.raster import paint
from game.ui.theme import Colour, Point


def card(canvas: Canvas, rect: FRect) -> None:
    canvas.panel(rect, edge=theme.EDGE)


def heading(canvas: Canvas, text: str, y: float = 52, width: float = 720) -> None:
    canvas.text(text, (theme.MIDDLE, y), theme.TITLE, bold=True, align="centre", width=width)


def bob(time: float, reach: float = 6) -> float:
    """Gives the slow rise and fall of anything weightless."""
    return reach * math.sin(1.3 * time)


def chip(canvas: Canvas, text: str, left_middle: Point, colour: Colour, icon: str) -> float:
    """Draws a small label, and gives its width."""
    x, y = left_middle
    width = canvas.measure(text, theme.SMALL, bold=True) + 54
    canvas.panel(FRect(x, y - 17, width, 34), theme.INK, edge=colour)
    canvas.icon(icon, (x + 22, y), 18, colour)
    canvas.text(text, (x + 38, y), theme.SMALL, colour, bold=True)
    return width


def caption(canvas: Canvas, text: str, y: float) -> None:
    """Draws a quiet centred line, on a plate that keeps passing stars out of its letters."""
    width = min(canvas.measure(text, theme.SMALL), 720) + 2
    canvas.panel(FRect(theme.MIDDLE - width / 2 - 14, y - 14, width + 28, 28), theme.INK)
    canvas.text(text, (theme.MIDDLE, y), theme.SMALL, theme.MUTED, align="centre", width=width)


def token(canvas: Canvas, icon: str, at: Point, radius: float, colour: Colour) -> None:
    canvas.disc(at, radius, colour)
    canvas.icon(icon, at, radius * 1.25, theme.INK)


def bar(canvas: Canvas, rect: FRect, share: float, colour: Colour = theme.TEAL) -> None:
    canvas.panel(rect, theme.RAISED)
    canvas.panel(rect, colour, share=min(max(share, 0.0), 1.0))


def speech(canvas: Canvas, rect: FRect, time: float) -> None:
    """Draws the ship's computer, with an empty speech bubble at `rect` to its right."""
    canvas.art("computer", (rect.left - 135, rect.centery + bob(time)), 210)
    card(canvas, rect)
    fill, edge = paint(theme.PANEL), paint(theme.EDGE)
    tail = (
        f'<path d="M30 2 H27 L3 20 L27 38 H30Z" fill="{fill}"/>'
        f'<path d="M27 2 L3 20 L27 38" fill="none" stroke="{edge}" stroke-width="2"/>'
    )
    canvas.figure(FRect(rect.left - 26, rect.centery - 20, 30, 40), tail)


def line_chart(
    canvas: Canvas, rect: FRect, values: Sequence[float], top: float, ends: tuple[str, str]
) -> None:
    """Draws evenly spaced values from 0 to `top`; `ends` label the ends of the time axis."""
    height, pad = rect.h - 8, 4
    shapes = ""
    for share in (0.0, 0.5, 1.0):
        y = pad + height * (1 - share)
        shapes += f'<path d="M0 {y} H{rect.w}" stroke="{paint(theme.RAISED)}" stroke-width="1.5"/>'
        at = (rect.left - 12, rect.top + y)
        canvas.text(decimal(top * share), at, theme.SMALL, theme.MUTED, align="right")
    if len(values) > 1:
        # More points than this would only blur into a band.
        group = math.ceil(len(values) / 150)
        groups = [values[start : start + group] for start in range(0, len(values), group)]
        step = (rect.w - 2 * pad) / (len(groups) - 1)
        line = "M" + " L".join(
            f"{pad + index * step:.1f} {pad + height * (1 - sum(part) / len(part) / top):.1f}"
            for index, part in enumerate(groups)
        )
        teal = paint(theme.TEAL)
        shapes += (
            f'<path d="{line} V{pad + height} H{pad}Z" fill="{teal}" fill-opacity="0.2"/>'
            f'<path d="{line}" fill="none" stroke="{teal}" stroke-width="3" '
            'stroke-linejoin="round" stroke-linecap="round"/>'
        )
    canvas.figure(rect, shapes)
    y = rect.bottom + 14
    canvas.text(ends[0], (rect.left, y), theme.SMALL, theme.MUTED)
    canvas.text(ends[1], (rect.right, y), theme.SMALL, theme.MUTED, align="right")

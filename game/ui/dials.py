"""The flight's instruments. Each shows its reading by length, so colour is never needed."""

import math
from functools import cache, partial

from pygame import FRect

from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.raster import paint
from game.ui.theme import Colour, Point

_SEGMENTS = 20
_FIRST, _LAST = 136.0, 54.0  # degrees, anticlockwise from the right
_BEYOND_TOP = 1.12  # where the warp lamp sits
_MARGIN = 28
_RING_STEPS = 48


def _on_arc(centre: Point, radius: float, share: float) -> tuple[Point, float]:
    degrees = _FIRST + (_LAST - _FIRST) * share
    turn = math.radians(degrees)
    return (centre[0] + radius * math.cos(turn), centre[1] - radius * math.sin(turn)), degrees


def _stroke(path: str, colour: Colour, width: float) -> str:
    ink = f'stroke="{paint(colour)}" stroke-width="{width}"'
    return f'<path d="{path}" fill="none" {ink} stroke-linecap="round"/>'


def _segment(index: int, at: Point, colour: Colour) -> str:
    (x0, y0), (x1, y1) = (
        _on_arc(at, side * (1 + index / 2), (index + 0.5) / _SEGMENTS)[0] for side in (-1, 1)
    )
    return _stroke(f"M{x0} {y0} L{x1} {y1}", colour, 9)


def _lamp(index: int) -> bytes:
    colour = theme.mix(theme.TEAL, theme.GOLD, index / _SEGMENTS)
    return f'<svg width="32" height="32">{_segment(index, (16, 16), colour)}</svg>'.encode()


_LAMPS = [(("lamp", index), partial(_lamp, index)) for index in range(_SEGMENTS)]


@cache
def _lamp_places(centre: Point, radius: float) -> list[Point]:
    return [_on_arc(centre, radius, (index + 0.5) / _SEGMENTS)[0] for index in range(_SEGMENTS)]


@cache
def _face(radius: float) -> str:
    centre = (radius + _MARGIN, radius + _MARGIN)
    (x0, y0), (x1, y1) = (_on_arc(centre, radius, end)[0] for end in (0.02, _BEYOND_TOP))
    arc = f"M{x0} {y0} A{radius} {radius} 0 0 1 {x1} {y1}"
    unlit = (_segment(*lamp, theme.RAISED) for lamp in enumerate(_lamp_places(centre, radius)))
    return _stroke(arc, theme.EDGE, 48) + _stroke(arc, theme.PANEL, 44) + "".join(unlit)


def draw_speedometer(
    canvas: Canvas, centre: Point, radius: float, share: float, goal: float | None
) -> None:
    """Draws an arc over `centre`, lit up to `share`, with a pointer at the `goal` to stay above."""
    reach = radius + _MARGIN
    canvas.figure(
        FRect(centre[0] - reach, centre[1] - reach, 2 * reach, 0.6 * reach), _face(radius)
    )
    lit = share * _SEGMENTS
    for index, at in enumerate(_lamp_places(centre, radius)[: math.ceil(lit)]):
        key, markup = _LAMPS[index]
        alpha = 255 if lit - index >= 1 else round(255 * (lit - index))
        canvas.drawing(key, markup, at, 32, alpha=alpha)
    if goal is not None:
        at, degrees = _on_arc(centre, radius + 30, goal)
        canvas.art("pointer", at, 28, angle=degrees - 90)


def speedometer_end(centre: Point, radius: float) -> Point:
    return _on_arc(centre, radius, _BEYOND_TOP)[0]


def _ring(steps: int, colour: Colour) -> bytes:
    turn = math.tau * min(steps / _RING_STEPS, 0.9999)
    end = f"{50 + 38 * math.sin(turn):.3f} {50 - 38 * math.cos(turn):.3f}"
    arc = (
        f'<path d="M50 12 A38 38 0 {int(turn > math.pi)} 1 {end}" fill="none" '
        f'stroke="{paint(colour)}" stroke-width="12" stroke-linecap="round"/>'
    )
    return (
        f'<svg width="100" height="100"><circle cx="50" cy="50" r="49" fill="{paint(theme.INK)}"/>'
        f'<circle cx="50" cy="50" r="38" fill="none" stroke="{paint(theme.RAISED)}" '
        f'stroke-width="12"/>{arc if steps else ""}</svg>'
    ).encode()


def draw_ring(
    canvas: Canvas, at: Point, size: float, share: float, colour: Colour, alpha: int = 255
) -> None:
    """Draws a dial that fills clockwise."""
    look = (int(share * _RING_STEPS), colour)
    canvas.drawing(("ring", look), partial(_ring, *look), at, size, alpha=alpha)

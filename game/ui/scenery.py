"""What makes a planet its own: the land under the flight, the ground to land on, the visitors."""

import io
import math
import re
import time
from functools import cache, partial
from typing import NamedTuple

import pygame
from pygame import FRect, Surface

from game.flight.level import Planet
from game.paths import ASSETS
from game.ui import theme
from game.ui.canvas import Canvas

PAD_X = 560
_KINDS = ("whale", "saucer", "jelly", "cat")
_VISITORS: dict[Planet, tuple[str, str, str, str]] = {
    "ringed": ("comet", "saucer", "snail", "cat"),
    "ocean": ("whale", "turtle", "jelly", "fish"),
    "dune": ("lizard", "saucer", "fox", "cat"),
    "jungle": ("parrot", "saucer", "butterfly", "cat"),
    "ice": ("whale", "seal", "penguin", "cat"),
    "candy": ("donut", "bee", "jelly", "cat"),
    "volcano": ("dragon", "saucer", "firefly", "cat"),
    "crystal": ("bat", "saucer", "jelly", "moth"),
    "robot": ("drone", "saucer", "dog", "cat"),
}
_PIECE_PIXELS = 80_000  # few enough to rasterise within a frame, whatever the window's size
_MAKING_SECONDS = 0.003
# A line of a layer's file may say how far across it reaches, so that other pieces skip it.
_SPANNED = re.compile(r'^<g data-span="(\S+) (\S+)".*$', re.MULTILINE)


class _Layer(NamedTuple):
    """`assets/art/scenery/PLANET-NAME.svg`: one screen wide, and its two ends meet."""

    name: str
    height: float
    pace: float = 0.0  # logical units for each second's way at full speed


_ALOFT = _Layer("aloft", 110, 7)
_FAR = _Layer("far", 94, 14)
_NEAR = _Layer("near", 116, 34)
_GROUND = _Layer("ground", 500)
_ALOFT_TOP = 62
_FAR_RISE = 111  # from the window's foot; the near land hides where it ends
_GROUND_RISE = 280  # from the standing level to the top of the ground's picture
_HIGHEST_PEAK = 220
_PAD_HEIGHT, _PAD_DROP = 120, 10


def draw_scenery(canvas: Canvas, planet: Planet, distance: float, still: bool) -> None:
    """Over the sky and behind all else. `distance` is in seconds at full speed."""
    foot = canvas.size[1]
    rows = {
        _ALOFT: _row(canvas, _ALOFT_TOP),
        _FAR: foot - canvas.length(_FAR_RISE),
        _NEAR: foot - canvas.length(_NEAR.height),
    }
    _draw_layers(canvas, planet, rows, 0.0 if still else distance)


def draw_ground(canvas: Canvas, planet: Planet, top: float, opacity: float = 1.0) -> None:
    """The surface close up, down to the window's foot. A rocket stands at `(PAD_X, top)`.

    Let it fade, and move it only a little: sliding its bright shapes past would be flashing. It
    takes some twenty frames to make, and drawing it at `opacity` 0 gets it ready.
    """
    left, (right, foot) = canvas.to_logical((0, 0))[0], canvas.to_logical(canvas.size)
    if opacity <= 0:
        _draw_ground(canvas, planet, foot + _GROUND_RISE)
        return
    peak = min(top - _GROUND_RISE, _HIGHEST_PEAK)  # one area, so that its copy is made once
    with canvas.faded(FRect(left, peak, right - left, foot - peak), opacity):
        _draw_ground(canvas, planet, top)


def _draw_ground(canvas: Canvas, planet: Planet, top: float) -> None:
    row = _row(canvas, top - _GROUND_RISE)
    _draw_layers(canvas, planet, {_GROUND: row}, 0.0)
    (width, height), end = canvas.size, max(row + canvas.length(_GROUND.height), 0)
    if end < height:
        canvas.surface.fill(_bedrock(planet), (0, end, width, height - end))
    canvas.art("scenery/pad", (PAD_X, top + _PAD_DROP), _PAD_HEIGHT)


def visitor_art(planet: Planet, kind: str) -> str:
    """The name, for `Canvas.art`, of the visitor that stands for `kind` on this planet."""
    return f"visitor-{_VISITORS[planet][_KINDS.index(kind)]}"


def _row(canvas: Canvas, y: float) -> int:
    return round(canvas.to_pixels((0, y))[1])


def _draw_layers(canvas: Canvas, planet: Planet, rows: dict[_Layer, int], way: float) -> None:
    """Pieces out of sight are made too, so that none is missing when it slides in."""
    images, period, making = canvas.images, canvas.length(theme.WIDTH), 0.0
    for layer, row in rows.items():
        height = canvas.length(layer.height)
        step = math.ceil(period / math.ceil(period * height / _PIECE_PIXELS))
        origin = round(canvas.to_pixels((-way * layer.pace, 0))[0])
        for left in range(0, period, step):
            look = (planet, layer, (period, height), left, min(step, period - left))
            piece = images.find(look)
            # The cache's own limit would let a second slow piece start just before it.
            if piece is None and not (images.hurried and making > _MAKING_SECONDS):
                started = time.perf_counter()
                piece = images.get_soon(look, partial(_piece, *look))
                making += time.perf_counter() - started
            if piece is None:
                images.behind = True
                continue
            for x in range((origin + left) % period - period, canvas.size[0], period):
                if x + step > 0:
                    canvas.surface.blit(piece, (x, row))


@cache
def _shapes(planet: Planet, layer: _Layer) -> str:
    path = ASSETS / "art" / "scenery" / f"{planet}-{layer.name}.svg"
    return path.read_text(encoding="utf-8").partition(">")[2].rpartition("</svg>")[0]


def _rasterise(shapes: str, size: tuple[int, int], transform: str) -> Surface:
    markup = (
        f'<svg width="{size[0]}" height="{size[1]}"><g transform="{transform}">{shapes}</g></svg>'
    )
    return pygame.image.load_sized_svg(io.BytesIO(markup.encode()), size).convert_alpha()


def _piece(planet: Planet, layer: _Layer, size: tuple[int, int], left: int, width: int) -> Surface:
    """An upright slice of a layer of `size` pixels."""
    across, down = size[0] / theme.WIDTH, size[1] / layer.height

    def if_in_sight(line: re.Match[str]) -> str:
        seen = float(line[1]) * across < left + width and float(line[2]) * across > left
        return line[0] if seen else ""

    shapes = _SPANNED.sub(if_in_sight, _shapes(planet, layer))
    image = _rasterise(shapes, (width, size[1]), f"translate({-left} 0) scale({across} {down})")
    image.set_alpha(255, pygame.RLEACCEL)  # clear pixels are skipped, and solid ones copied
    return image


@cache
def _bedrock(planet: Planet) -> pygame.Color:
    """The colour of the ground's last row, which goes on below it in a tall window."""
    corner = f"translate(0 {1 - _GROUND.height})"
    return _rasterise(_shapes(planet, _GROUND), (1, 1), corner).get_at((0, 0))

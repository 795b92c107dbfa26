"""What makes a planet its own: the land under the flight, the ground to land on, the visitors."""

import io
import math
import re
import time
from functools import cache, lru_cache, partial
from typing import NamedTuple

import pygame
from pygame import Surface

from game.content.level import Planet
from game.content.paths import ASSETS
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
_PIECES_ACROSS = 4
_PIECE_PIXELS = 85_000  # few enough to rasterise within a frame, whatever the window's size
_MAKING_SECONDS = 0.003
# A line of a layer's file may say how far across it reaches, so that other pieces skip it.
_SPANNED = re.compile(r'^<g data-span="(\S+) (\S+)".*$', re.MULTILINE)

_Area = tuple[int, int, int, int]  # left, top, width and height


class _Layer(NamedTuple):
    """A layer, `assets/art/scenery/PLANET-NAME.svg`. It is a screen wide, and its ends meet."""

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
_PAD_HEIGHT, _PAD_DROP = 120, 10


def draw_scenery(canvas: Canvas, planet: Planet, distance: float, still: bool) -> None:
    """Draws scenery over the sky and behind all else. `distance` is in seconds at full speed."""
    foot = canvas.size[1]
    rows = {
        _ALOFT: _row(canvas, _ALOFT_TOP),
        _FAR: foot - canvas.length(_FAR_RISE),
        _NEAR: foot - canvas.length(_NEAR.height),
    }
    _draw_layers(canvas, planet, rows, 0.0 if still else distance)


def draw_ground(canvas: Canvas, planet: Planet, top: float, opacity: float = 1.0) -> None:
    """Draws the surface, down to the window's foot. A rocket stands at `(PAD_X, top)`.

    Let it fade, and move it only a little: sliding its bright shapes past would be flashing. It
    takes some twenty frames to make, and drawing it at `opacity` 0 gets it ready.
    """
    alpha, row = round(255 * opacity), _row(canvas, top - _GROUND_RISE)
    _draw_layers(canvas, planet, {_GROUND: row}, 0.0, alpha)
    width, height = canvas.size
    rock = canvas.images.get(("bedrock", planet), partial(_bedrock, planet, width))
    rock.set_alpha(alpha)
    below = range(max(row + canvas.length(_GROUND.height), 0), height, rock.height)
    canvas.surface.fblits([(rock, (0, y)) for y in below])
    canvas.art("scenery/pad", (PAD_X, top + _PAD_DROP), _PAD_HEIGHT, alpha=alpha)


def visitor_art(planet: Planet, kind: str) -> str:
    """Gives the name, for `Canvas.art`, of the visitor that stands for `kind` on this planet."""
    return f"visitor-{_VISITORS[planet][_KINDS.index(kind)]}"


def _row(canvas: Canvas, y: float) -> int:
    return round(canvas.to_pixels((0, y))[1])


def _draw_layers(
    canvas: Canvas, planet: Planet, rows: dict[_Layer, int], way: float, alpha: int = 255
) -> None:
    """Pieces out of sight are made too, so that none is missing when it slides in."""
    images, period, making = canvas.images, canvas.length(theme.WIDTH), 0.0
    for layer, row in rows.items():
        size = period, canvas.length(layer.height)
        origin = round(canvas.to_pixels((-way * layer.pace, 0))[0])
        for area in _cut(size):
            look = (planet, layer, size, area)
            piece = images.find(look)
            # The cache's own limit would let a second slow piece start just before it.
            if piece is None and not (images.hurried and making > _MAKING_SECONDS):
                started = time.perf_counter()
                piece = images.get_soon(look, partial(_piece, *look))
                making += time.perf_counter() - started
            if piece is None:
                images.behind = True
                continue
            if layer is _GROUND:
                piece.set_alpha(alpha)
            (left, top, width, _), (across, down) = area, piece.get_offset()
            for x in range((origin + left) % period - period, canvas.size[0], period):
                if x + width > 0 and alpha:
                    canvas.surface.blit(piece, (x + across, row + top + down))


@lru_cache(maxsize=16)
def _cut(size: tuple[int, int]) -> list[_Area]:
    """Cuts a layer into pieces. Wide ones are drawn quicker, since memory runs along the rows."""
    width = math.ceil(size[0] / _PIECES_ACROSS)
    height = math.ceil(size[1] / math.ceil(width * size[1] / _PIECE_PIXELS))
    return [
        (left, top, min(width, size[0] - left), min(height, size[1] - top))
        for top in range(0, size[1], height)
        for left in range(0, size[0], width)
    ]


@cache
def _shapes(planet: Planet, layer: _Layer) -> str:
    path = ASSETS / "art" / "scenery" / f"{planet}-{layer.name}.svg"
    return path.read_text(encoding="utf-8").partition(">")[2].rpartition("</svg>")[0]


def _rasterise(shapes: str, size: tuple[int, int], transform: str) -> Surface:
    markup = (
        f'<svg width="{size[0]}" height="{size[1]}"><g transform="{transform}">{shapes}</g></svg>'
    )
    return pygame.image.load_sized_svg(io.BytesIO(markup.encode()), size).convert_alpha()


def _piece(planet: Planet, layer: _Layer, size: tuple[int, int], area: _Area) -> Surface:
    """Renders one `area` of a layer of `size` pixels."""
    left, top, width, height = area
    across, down = size[0] / theme.WIDTH, size[1] / layer.height

    def if_in_sight(line: re.Match[str]) -> str:
        seen = float(line[1]) * across < left + width and float(line[2]) * across > left
        return line[0] if seen else ""

    shapes = _SPANNED.sub(if_in_sight, _shapes(planet, layer))
    image = _rasterise(shapes, (width, height), f"translate({-left} {-top}) scale({across} {down})")
    if layer is _GROUND:  # it fades, and a packed image cannot
        return image.subsurface(image.get_bounding_rect())
    image.set_alpha(255, pygame.RLEACCEL)  # clear pixels are skipped, and solid ones copied
    return image


def _bedrock(planet: Planet, width: int) -> Surface:
    """Makes a strip in the colour of the ground's last row, to go on below it in a tall window."""
    corner = f"translate(0 {1 - _GROUND.height})"
    strip = Surface((width, 16)).convert()
    strip.fill(_rasterise(_shapes(planet, _GROUND), (1, 1), corner).get_at((0, 0)))
    return strip

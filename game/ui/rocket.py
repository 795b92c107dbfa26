"""The rocket in its outfit, and its flame, whose length is the speed."""

import math
from functools import cache, lru_cache, partial
from typing import Literal

from game.content.outfit import Fins, Flame, Outfit, Paint, Sticker
from game.content.paths import ASSETS
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.theme import Colour, Point

Mood = Literal["calm", "keen", "joy"]

# The trim's light and shade, the stripe, and the hull's light and shade. The art is in coral.
_PAINTS: dict[Paint, tuple[str, ...]] = {
    "coral": ("#ff9d7a", "#ee5f6e", "#43cfc4", "#ffffff", "#dcdcf8"),
    "sky": ("#7fd0ff", "#4a86ec", "#ffb45a", "#ffffff", "#d4e6fa"),
    "mint": ("#8ff0b8", "#30b490", "#ff9ccb", "#fbfff0", "#d4f0dc"),
    "grape": ("#d0a0ff", "#9660e0", "#b4ee78", "#fff4ff", "#e4d0f8"),
    "gold": ("#fff8e8", "#d8c8b8", "#ee6f7e", "#ffe48a", "#f5b040"),
    "midnight": ("#8ff0ff", "#40b0dc", "#ffd95a", "#6468c8", "#383888"),
}
_FLAMES: dict[Flame, tuple[Colour, Colour, Colour]] = {
    "fire": ((255, 138, 96), (255, 196, 84), (255, 248, 214)),
    "plasma": ((156, 108, 250), (214, 164, 255), (252, 240, 255)),
    "aurora": ((52, 196, 150), (160, 240, 140), (244, 255, 224)),
    "candy": ((255, 128, 190), (150, 226, 250), (255, 246, 250)),
    "sunbeam": ((250, 196, 70), (255, 236, 140), (255, 255, 244)),
}
_WARP = ((110, 150, 255), (120, 232, 244), (245, 255, 255))
_CHANGING = (255, 170, 255)  # on the way to warp: a plain mix would pass through grey
_NOZZLE = -0.6  # from the rocket's middle, in rocket heights
_STEPS = 16
# Each step's share of the flame's length (closer where the outline bends), its root and its taper.
_OUTLINE = [
    (along, math.sqrt(along), 1 - along**1.3)
    for along in ((step / _STEPS) ** 1.2 for step in range(_STEPS + 1))
]
_USUAL = Outfit()


@cache
def _shapes(part: str) -> str:
    markup = (ASSETS / "art" / "rocket" / f"{part}.svg").read_text(encoding="utf-8")
    return markup.partition(">")[2].rpartition("</svg>")[0]


def _markup(paint: Paint, fins: Fins, sticker: Sticker, mood: Mood) -> bytes:
    body = _shapes(f"fins-{fins}") + _shapes("hull")
    for coral, colour in zip(_PAINTS["coral"], _PAINTS[paint], strict=True):
        body = body.replace(coral, colour)
    body += _shapes(f"face-{mood}") + ("" if sticker == "none" else _shapes(f"sticker-{sticker}"))
    return f'<svg width="300" height="200">{body}</svg>'.encode()


@lru_cache(maxsize=16)
def _flame_colour(own: Colour, cold: Colour, warp: float) -> Colour:
    return theme.mix(theme.mix(own, cold, warp), _CHANGING, 2 * warp * (1 - warp))


def draw_hull(
    canvas: Canvas,
    at: Point,
    height: float,
    *,
    outfit: Outfit = _USUAL,
    angle: float = 0.0,
    mood: Mood = "calm",
) -> None:
    """Draws the rocket with its engine off."""
    look = (outfit.paint, outfit.fins, outfit.sticker, mood)
    canvas.drawing(look, partial(_markup, *look), at, height, angle=angle)


def draw_rocket(
    canvas: Canvas,
    at: Point,
    height: float,
    *,
    thrust: float,
    time: float,
    angle: float = 0.0,
    warp: float = 0.0,
    outfit: Outfit = _USUAL,
    mood: Mood = "calm",
) -> None:
    """Draws the rocket. `thrust` and `warp` run from 0 to 1. The flame never flickers."""

    cos, sin = height * math.cos(math.radians(angle)), height * math.sin(math.radians(angle))

    def place(x: float, y: float) -> Point:
        return at[0] + x * cos + y * sin, at[1] - x * sin + y * cos

    colours = _FLAMES[outfit.flame]
    reach = 0.22 + 1.5 * thrust + 0.5 * warp
    canvas.art(
        "glow",
        place(_NOZZLE - 0.25 * reach, 0),
        height * 1.3,
        tint=theme.mix(colours[0], _WARP[1], round(warp * 4) / 4),
        alpha=min(round(70 + 250 * thrust), 255),
    )
    nozzle_x, nozzle_y = place(_NOZZLE, 0)
    # Each step's ripple, and from there the way to the outer flame's middle and on to its edge.
    steps = []
    for along, root, taper in _OUTLINE:
        ripple = 0.035 * thrust * along * math.sin(7 * along - 9 * time)
        back, girth = reach * along, (0.12 + (0.16 + 0.2 * thrust) * root) * taper
        x, y = nozzle_x + ripple * sin, nozzle_y + ripple * cos
        steps.append((x, y, -back * cos, back * sin, girth * sin, girth * cos))
    spokes = [(x, y, dx - ex, dy - ey) for x, y, dx, dy, ex, ey in steps]
    spokes += [(x, y, dx + ex, dy + ey) for x, y, dx, dy, ex, ey in reversed(steps)]
    for own, cold, size in zip(colours, _WARP, (1.0, 0.72, 0.42), strict=True):
        colour = _flame_colour(own, cold, warp)
        outline = [(x + size * dx, y + size * dy) for x, y, dx, dy in spokes]
        canvas.polygon(outline, colour, faint=size < 1)
    draw_hull(canvas, at, height, outfit=outfit, angle=angle, mood=mood)

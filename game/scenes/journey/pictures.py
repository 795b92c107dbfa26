"""The pictures and buttons that the journey's screens share."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from pygame import FRect

from bci.language import spoken
from game.clinic.children.looks import Look, plain_look
from game.clinic.children.players import Player
from game.clinic.children.settings import Avatar
from game.content.level import Planet
from game.content.outfit import Outfit
from game.journey.progress import Journey, Reward
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.planets import draw_planet
from game.ui.rocket import draw_hull, draw_rocket
from game.ui.text import _
from game.ui.theme import Point
from game.ui.widgets import Button

SHADOW = (44, 46, 104)  # the tint of what is not found yet
# What tells apart children with one avatar: a colour, and for those who cannot tell it, an emblem.
_BACKDROPS = (theme.GOLD, theme.TEAL, theme.CORAL, theme.LILAC, theme.WHITE, (120, 180, 255))
_EMBLEMS = ("star", "bolt", "music", "bell", "flag", "globe", "cup")


def avatar_of(player: Player) -> Avatar:
    """Gives a child's picture, which stays the same even if they never chose one."""
    return plain_look(player).avatar


def draw_look(canvas: Canvas, look: Look, at: Point, size: float) -> None:
    """Draws a child's own picture. There are 43 of each avatar before one comes round again."""
    if not look.backdrop:
        canvas.art(f"avatar-{look.avatar}", at, size)
        return
    turn = look.backdrop - 1
    colour, emblem = _BACKDROPS[turn % len(_BACKDROPS)], _EMBLEMS[turn % len(_EMBLEMS)]
    canvas.disc(at, size / 2, colour)
    canvas.art(f"avatar-{look.avatar}", at, 0.76 * size)
    corner = at[0] + 0.36 * size, at[1] + 0.34 * size
    canvas.disc(corner, 0.19 * size, theme.INK)
    parts.token(canvas, emblem, corner, round(0.17 * size), colour)


def wearing(outfit: Outfit, part: Reward) -> Outfit:
    change: dict[str, Any] = {part.kind: part.name}
    return replace(outfit, **change)


def draw_reward(canvas: Canvas, reward: Reward, at: Point, size: float, outfit: Outfit) -> None:
    """Draws a reward within a square of about `size`; a part, on the child's own rocket."""
    (kind, name), (x, y) = reward, at
    if kind == "planet":
        draw_planet(canvas, cast(Planet, name), at, 0.8 * size)
    elif kind == "friend":
        canvas.art(f"friend-{name}", at, size)
    elif kind in ("flights", "stars"):
        canvas.art("medal-gold" if kind == "stars" else "medal-teal", at, size)
        canvas.art("star" if kind == "stars" else "rocket", (x, y - 0.19 * size), 0.23 * size)
        middle = (x, y + 0.02 * size)
        canvas.text(name, middle, round(0.14 * size), theme.INK, bold=True, align="centre")
    elif kind == "sticker" and name == "none":
        canvas.icon("cross", at, 0.36 * size, theme.MUTED)
    elif kind == "sticker":
        canvas.disc(at, 0.4 * size, theme.WHITE)
        # The art is placed for the hull: small, and left of its picture's middle.
        canvas.art(f"rocket/sticker-{name}", (x + 0.56 * size, y), 2.8 * size)
    elif kind == "flame":
        nose, look = (x + 0.26 * size, y - 0.22 * size), wearing(outfit, reward)
        draw_rocket(canvas, nose, 0.44 * size, thrust=0.7, time=0.0, angle=40, outfit=look)
    else:
        draw_hull(canvas, at, 0.74 * size, outfit=wearing(outfit, reward), angle=24)


def draw_rays(canvas: Canvas, at: Point, radius: float) -> None:
    """Draws a sunburst. It does not turn, since a turning one would flicker."""
    spokes = "".join(
        f'<path d="M{radius} {radius} '
        + " ".join(
            f"L{radius * (1 + math.cos(turn)):.1f} {radius * (1 + math.sin(turn)):.1f}"
            for turn in (math.tau * (index + side) / 12 for side in (-0.22, 0.22))
        )
        + 'Z" fill="url(#r)"/>'
        for index in range(12)
    )
    fade = (
        f'<radialGradient id="r" gradientUnits="userSpaceOnUse" cx="{radius}" cy="{radius}" '
        f'r="{radius}"><stop offset="0.2" stop-color="#ffcf5a" stop-opacity="0.6"/>'
        '<stop offset="0.97" stop-color="#ffcf5a" stop-opacity="0"/></radialGradient>'
    )
    square = FRect(at[0] - radius, at[1] - radius, 2 * radius, 2 * radius)
    canvas.figure(square, f"<defs>{fade}</defs>{spokes}")


def draw_next_stop(canvas: Canvas, rect: FRect, journey: Journey) -> None:
    """Draws how near the next surprise is."""
    parts.card(canvas, rect)
    picture, text, share = "medal-gold", _("You have found everything!"), 1.0
    if stop := journey.next_stop:
        picture, text, share = "gift", _("Next surprise"), max(stop[1], 0.06)
    canvas.text(
        text, (rect.left + 24, rect.centery - 16), 17, bold=True, width=rect.w - 104, lines=2
    )
    parts.bar(canvas, FRect(rect.left + 24, rect.centery + 12, rect.w - 112, 16), share, theme.GOLD)
    canvas.art(picture, (rect.right - 46, rect.centery), 60)


class Tile(Button):
    """A button that is mostly a picture, which `picture` draws at the point it is given."""

    radius = 24.0

    def __init__(
        self,
        rect: FRect,
        label: str,
        action: Callable[[], None],
        picture: Callable[[Canvas, Point], None],
        *,
        captioned: bool = True,
        primary: bool = False,
    ) -> None:
        super().__init__(rect, label, action, primary=primary)
        self._picture, self._captioned = picture, captioned

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        ink, (x, y) = self._plate(canvas, pointer is not None), self.rect.center
        self._picture(canvas, (x, y - (17 if self._captioned else 2)))
        if self._captioned:
            at = (x, self.rect.bottom - 23)
            canvas.text(self.label, at, 17, ink, bold=True, align="centre", width=self.rect.w - 8)


def home_button(action: Callable[[], None]) -> Button:
    return Button(FRect(24, 24, 64, 64), spoken("Back"), action, icon="back", icon_only=True)

"""The results screen's left side: what a session unlocked, or else where the child is."""

import math

from pygame import FRect

from game.content.level import Planet
from game.content.outfit import Outfit
from game.journey.route import Reward
from game.scenes.journey.pictures import draw_rays, draw_reward
from game.scenes.journey.words import announcement, name_of
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.planets import draw_planet
from game.ui.rocket import draw_rocket

_X, _Y = 270, 284
_CONFETTI = 12


def draw_unlocked(canvas: Canvas, rewards: list[Reward], outfit: Outfit, time: float) -> None:
    """The first one large, and the others beneath it."""
    first, *others = rewards
    canvas.art("glow", (_X, _Y), 480, tint=theme.GOLD)
    draw_rays(canvas, (_X, _Y), 240)
    for index in range(_CONFETTI):
        turn = math.tau * index / _CONFETTI + 0.3 + 0.08 * time
        reach = 160 + 17 * (index % 3)
        at = (_X + 1.15 * reach * math.cos(turn), _Y + 0.8 * reach * math.sin(turn))
        canvas.art("star", at, 18 + 7 * (index % 3))
    draw_reward(canvas, first, (_X, _Y + parts.bob(time)), 250, outfit)
    canvas.panel(FRect(_X - 220, 478, 440, 92), theme.INK, edge=theme.GOLD, line=3)
    text = announcement(first)
    canvas.text(text, (_X, 506), 20, theme.GOLD, bold=True, align="centre", width=416)
    canvas.text(name_of(first), (_X, 540), theme.LARGE, bold=True, align="centre", width=416)
    for index, reward in enumerate(others[:3]):
        at = (_X + 110 * (index - (len(others[:3]) - 1) / 2), 640)
        canvas.art("glow", at, 150, tint=theme.GOLD)
        draw_reward(canvas, reward, at, 100, outfit)


def draw_in_orbit(canvas: Canvas, planet: Planet, outfit: Outfit, time: float) -> None:
    draw_planet(canvas, planet, (_X, 430), 240)
    at = (_X + 50, 190 + parts.bob(time))
    draw_rocket(canvas, at, 140, thrust=0.35, time=time, angle=14, outfit=outfit, mood="joy")

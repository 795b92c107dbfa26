"""What the things of the journey are called, and how a results screen celebrates them."""

import math

from pygame import FRect

from bci.language import _, spoken
from game.content.level import Planet
from game.content.outfit import Outfit
from game.journey.progress import Reward
from game.scenes.journey.pictures import draw_rays, draw_reward
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.planets import draw_planet
from game.ui.rocket import draw_rocket

_X, _Y = 270, 284
_CONFETTI = 12


def name_of(reward: Reward) -> str:
    if reward.kind == "friend":
        return reward.name.capitalize()
    if reward.kind == "flights":
        return _("{count} flights").format(count=reward.name)
    if reward.kind == "stars":
        return _("{count} stars").format(count=reward.name)
    return _names()[reward.kind][reward.name]


def announcement(reward: Reward) -> str:
    if reward.kind == "planet":
        return spoken("You reached a new planet!")
    if reward.kind == "friend":
        return spoken("You made a new friend!")
    if reward.kind in ("flights", "stars"):
        return spoken("You won a medal!")
    return spoken("A new part for your rocket!")


def _names() -> dict[str, dict[str, str]]:
    return {
        "planet": {
            "ringed": spoken("Ring World"),
            "ocean": spoken("Big Blue"),
            "dune": spoken("Dunes"),
            "jungle": spoken("Jungle"),
            "ice": spoken("Snowball"),
            "candy": spoken("Sugar Moon"),
            "volcano": spoken("Volcano"),
            "crystal": spoken("Crystal"),
            "robot": spoken("Robot City"),
        },
        "paint": {
            "coral": spoken("Coral paint"),
            "sky": spoken("Sky paint"),
            "mint": spoken("Mint paint"),
            "grape": spoken("Grape paint"),
            "gold": spoken("Gold paint"),
            "midnight": spoken("Midnight paint"),
        },
        "fins": {
            "swept": spoken("Classic fins"),
            "delta": spoken("Arrow fins"),
            "round": spoken("Round fins"),
            "bat": spoken("Bat wings"),
            "feather": spoken("Feather wings"),
        },
        "flame": {
            "fire": spoken("Fire flame"),
            "plasma": spoken("Plasma flame"),
            "aurora": spoken("Aurora flame"),
            "candy": spoken("Candy flame"),
            "sunbeam": spoken("Sunbeam flame"),
        },
        "sticker": {
            "none": spoken("No sticker"),
            "star": spoken("Star sticker"),
            "heart": spoken("Heart sticker"),
            "bolt": spoken("Lightning sticker"),
            "moon": spoken("Moon sticker"),
            "paw": spoken("Paw sticker"),
        },
    }


def draw_unlocked(canvas: Canvas, rewards: list[Reward], outfit: Outfit, time: float) -> None:
    """Draws the first reward large, and the others beneath it."""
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

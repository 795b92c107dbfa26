"""Beaming power down to a town, which grows from session to session."""

import random
from functools import lru_cache

from pygame import FRect

from bci.language import spoken
from game.flight.flight import Flight
from game.flight.missions import Beaming
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.course import ROCKET_X
from game.ui.missions.look import GROUND, STAGE, Ending, MissionLook

_PLOTS, _MOST_STOREYS = 20, 6
_UNDERSIDE = 50  # of the moon, which shows in a window taller than 16:9
_INK = 'stroke="#191546" stroke-width="2.5" stroke-linejoin="round"'
_WALLS = ("#ff9d7a", "#7fd0ff", "#8ff0b8", "#d0a0ff", "#ffc8e8", "#ffe0a0")
_ROOFS = ("#ee5f6e", "#4a86ec", "#30b490", "#9660e0")
_SPARKS = ((-170, -250), (150, -290), (-20, -330), (210, -200), (-230, -170), (70, -240))


def draw_town(canvas: Canvas, rect: FRect, buildings: int, on_a_moon: bool) -> None:
    """Draws the town at the foot of `rect`, on a little moon of its own if asked."""
    count = min(buildings, _PLOTS * _MOST_STOREYS)
    whole = FRect(rect.topleft, (rect.w, rect.h + _UNDERSIDE * on_a_moon))
    canvas.figure(whole, _town(rect.w, rect.h, count, on_a_moon))


@lru_cache(8)
def _town(width: float, height: float, count: int, on_a_moon: bool) -> str:
    middle, rise, spacing = width / 2, 40 if on_a_moon else 0, width / (_PLOTS / 2 + 2.6)
    foot = height - (10 if on_a_moon else 12)
    # Storeys are tall while there are few, so that a young town is no speck.
    storey = min((foot - rise - 40) / min(2 + count // _PLOTS, _MOST_STOREYS), 34)

    def ground(x: float) -> float:
        return foot - rise * (1 - ((x - middle) / middle) ** 2)

    rows = ["", ""]  # behind, and in front
    for plot in range(min(count, _PLOTS)):
        front, place = divmod(plot, _PLOTS // 2)[0] == 0, plot % (_PLOTS // 2)
        x = middle + (-1) ** place * spacing * (place // 2 + (1.1 if front else 0.6))
        storeys = 1 + (count - plot - 1) // _PLOTS + (not front)
        rows[front] += _building(plot, x, ground(x) + 8 * front, 0.78 * spacing, storeys, storey)
    moon = (
        f'<path d="M0 {height + 2} Q{middle} {foot - 2.3 * rise} {width} {height + 2} '
        f'Q{middle} {height + 1.8 * _UNDERSIDE} 0 {height + 2}Z" '
        f'fill="#6a62c0" {_INK}/><ellipse cx="{middle - 120}" cy="{height - 10}" rx="26" ry="6" '
        'fill="#544ca8"/>'
        f'<ellipse cx="{middle + 90}" cy="{height - 14}" rx="18" ry="5" fill="#544ca8"/>'
    )
    return rows[0] + moon * on_a_moon + _dish(middle, ground(middle) + 8) + rows[1]


def _dish(x: float, y: float) -> str:
    """Gives the SVG of the dish that catches the beam. It is there before any house."""
    return (
        f'<path d="M{x - 14} {y} L{x} {y - 34} L{x + 14} {y}Z" fill="#b0aee0" {_INK}/>'
        f'<path d="M{x} {y - 44} V{y - 62}" fill="none" stroke="#dcdcf8" stroke-width="3"/>'
        f'<path d="M{x - 28} {y - 50} Q{x} {y - 8} {x + 28} {y - 50}Z" fill="#f8f6ff" {_INK}/>'
        f'<circle cx="{x}" cy="{y - 64}" r="6" fill="#ffcf5a" {_INK}/>'
    )


def _building(plot: int, x: float, foot: float, wide: float, storeys: int, storey: float) -> str:
    chance, left = random.Random(plot), x - wide / 2
    wall, roof = _WALLS[plot % len(_WALLS)], chance.choice(_ROOFS)
    top = foot - 12 - storey * min(storeys, _MOST_STOREYS)
    shape = chance.choice((f"L{x} {top - 20}", f"Q{x} {top - 36}", f"l6 -13 h{wide - 4} L"))
    parts = [
        f'<rect x="{left}" y="{top}" width="{wide}" height="{foot - top}" fill="{wall}" {_INK}/>',
        f'<path d="M{left - 4} {top} {shape} {left + wide + 4} {top}Z" fill="{roof}" {_INK}/>',
    ]
    for row in range(min(storeys, _MOST_STOREYS)):
        for side in (-0.3, 0.08):
            parts.append(
                f'<rect x="{x + side * wide}" y="{top + 5 + storey * row}" width="{0.22 * wide}" '
                f'height="{0.6 * storey}" rx="2" fill="#fff3a0" '
                'stroke="#191546" stroke-width="1.5"/>'
            )
    return "".join(parts)


class BeamLook(MissionLook):
    badge, tip_icon = "mission/battery", "bolt"
    moment_sound, bonus_sound, ending_sound = "build", "beam", "town"

    @property
    def advice(self) -> str:
        return spoken("Your town needs power! Strong bursts of focus beam it down.")

    @property
    def tip(self) -> str:
        return spoken("A burst of focus fills the battery")

    @property
    def farewell(self) -> str:
        return spoken("Look how your town has grown!")

    def draw(self, canvas: Canvas, flight: Flight, y: float, time: float) -> None:
        beaming = flight.quest
        assert isinstance(beaming, Beaming)
        if alpha := 15 * round(17 * beaming.glow):
            canvas.art("mission/beam", (ROCKET_X, y + 170), 290, alpha=alpha)
        draw_town(canvas, FRect(ROCKET_X - 330, 540, 660, 182), beaming.town, on_a_moon=True)

    def draw_ending(self, canvas: Canvas, ending: Ending) -> None:
        canvas.art("glow", (STAGE, GROUND - 70), 380, tint=theme.GOLD, alpha=150)
        draw_town(canvas, FRect(STAGE - 290, GROUND - 196, 580, 210), ending.town, on_a_moon=False)
        for index, (x, y) in enumerate(_SPARKS[: 2 * ending.cheer]):
            at = STAGE + x, GROUND + y + parts.bob(ending.time + index, 4)
            canvas.art("sparkle", at, 46, tint=theme.TEAL if index % 2 else theme.GOLD)

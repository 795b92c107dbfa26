"""The planets on the star map, and the way that winds between them."""

from collections.abc import Callable
from itertools import pairwise

from pygame import FRect, Vector2

from game.content.level import Planet
from game.journey.progress import Journey, Reward, route
from game.scenes.journey.words import name_of
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.planets import draw_planet
from game.ui.raster import paint
from game.ui.theme import Point
from game.ui.widgets import Button, Widget

_PLACES = (
    *((126, 226), (404, 200), (660, 240), (914, 204), (1176, 300)),
    *((960, 466), (704, 456), (452, 478), (200, 468)),
)
_GLOBE = 104
_AREA = FRect(100, 170, 1120, 340)
_CLEAR = 0.2  # the share of a leg that lies behind the planet at each end


def place(legs: float) -> Point:
    """Gives the point that many legs along the way, a Catmull-Rom spline through the planets."""
    last = len(_PLACES) - 1
    leg = min(int(legs), last - 1)
    a, b, c, d = (Vector2(_PLACES[min(max(leg + i, 0), last)]) for i in (-1, 0, 1, 2))
    t = legs - leg
    bend = (2 * a - 5 * b + 4 * c - d) + t * (3 * (b - c) + d - a)
    point = b + t / 2 * (c - a + t * bend)
    return point.x, point.y


def _legs(distance: float) -> float:
    """Stops are spread over the part of each leg that shows."""
    ends = [route().stops[planet] for planet in route().of_kind("planet")]
    for index, (start, end) in enumerate(pairwise(ends)):
        if distance < end:
            stops = [start, *(at for at in route().stops.values() if start < at <= end)]
            passed = sum(at <= distance for at in stops) - 1
            passed_share = (distance - stops[passed]) / (stops[passed + 1] - stops[passed])
            return index + _CLEAR + (1 - 2 * _CLEAR) * (passed + passed_share) / (len(stops) - 1)
    return len(ends) - 1.0


def _line(start: float, end: float) -> str:
    points = (place(start + (end - start) * step / 240) for step in range(241))
    return "M" + " L".join(f"{x - _AREA.left:.1f} {y - _AREA.top:.1f}" for x, y in points)


class Way:
    """The path between planets: gold as far as the child has come, and dotted beyond."""

    def __init__(self, journey: Journey) -> None:
        done, last = _legs(journey.distance), len(route().planets) - 1
        stroke = 'fill="none" stroke-linecap="round" stroke-linejoin="round"'
        behind = f'<path d="{_line(0, done)}" {stroke} stroke="{paint(theme.GOLD)}"'
        self._shapes = (
            f'<path d="{_line(0, last)}" {stroke} stroke="{paint(theme.MUTED)}" stroke-width="5" '
            'stroke-opacity="0.55" stroke-dasharray="1 13"/>'
            f'{behind} stroke-width="18" stroke-opacity="0.16"/>{behind} stroke-width="6"/>'
        )
        self._stops = [
            (place(_legs(at)), at <= journey.distance)
            for reward, at in route().stops.items()
            if reward.kind != "planet" and _legs(at) < last
        ]

    def draw(self, canvas: Canvas) -> None:
        canvas.figure(_AREA, self._shapes)
        for at, found in self._stops:
            if found:
                canvas.art("star", at, 26)
            else:
                canvas.disc(at, 9, theme.EDGE)
                canvas.disc(at, 5.5, theme.INK)

    def draw_gift(self, canvas: Canvas, time: float) -> None:
        if gift := next((at for at, found in self._stops if not found), None):
            canvas.art("glow", gift, 110, tint=theme.GOLD)
            canvas.art("gift", (gift[0], gift[1] + parts.bob(2 * time, 3)), 46)


class Foreground(Widget):
    """What must show over the planets, which the form draws. It cannot be pressed."""

    def __init__(self, draw: Callable[[Canvas], None]) -> None:
        super().__init__(FRect(), "")
        self.enabled, self._draw = False, draw

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        self._draw(canvas)


class PlanetButton(Button):
    radius = _GLOBE / 2 + 8

    def __init__(self, planet: Planet, journey: Journey, choose: Callable[[], None]) -> None:
        index, rect = route().planets.index(planet), FRect(0, 0, 2 * self.radius, 2 * self.radius)
        rect.center = place(index)
        super().__init__(rect, name_of(Reward("planet", planet)), choose)
        self.planet, self.chosen = planet, False
        self.enabled = planet in journey.planets
        self._next = index == len(journey.planets)
        friend = route().of_kind("friend")[index]
        self._friend = friend.name if journey.owns(friend) else None

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        x, y = at = self.rect.center
        if not self.enabled:
            tint = (226, 222, 244) if self._next else (146, 144, 196)
            draw_planet(canvas, self.planet, at, _GLOBE - 10, tint=tint)
            canvas.disc((x + 32, y + 34), 19, theme.INK)
            parts.token(canvas, "lock", (x + 32, y + 34), 15, theme.MUTED)
        else:
            if self.chosen or pointer:
                canvas.art("glow", at, 290, tint=theme.GOLD if self.chosen else theme.LILAC)
            draw_planet(canvas, self.planet, at, _GLOBE + 12 * self.chosen)
        if self._friend:
            canvas.art(f"friend-{self._friend}", (x - 52, y + 34), 58)
        if self.enabled or self._next:
            width = canvas.measure(self.label, 17, bold=True) + 30
            at_bend = x > _AREA.right - 100  # there the way passes beneath the planet
            x, y = (x - 78 - width / 2, y + 10) if at_bend else (x, y + 80)
            fill, ink = (theme.GOLD, theme.INK) if self.chosen else (theme.INK, theme.WHITE)
            canvas.panel(FRect(x - width / 2, y - 15, width, 30), fill)
            ink = ink if self.enabled else theme.MUTED
            canvas.text(self.label, (x, y), 17, ink, bold=True, align="centre")

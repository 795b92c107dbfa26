"""The missions with a second ship: racing an earlier flight's ghost, and towing a friend."""

import math

from bci.language import spoken
from game.flight.flight import Flight
from game.flight.missions import Racing, Towing
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.course import COURSE_Y, NOSE_X, ROCKET_X
from game.ui.missions.look import GROUND, STAGE, Ending, MissionLook
from game.ui.theme import Point

_LINKS = 13
_BALLOONS = ((255, 150, 190), theme.GOLD, theme.TEAL, theme.LILAC, (130, 190, 255))
_REACH = 300  # the ghost stays this near, so that the eyes can stay at the centre
_LINE_SPEED, _LINE_SECONDS = 220, 2.6


class RaceLook(MissionLook):
    badge, tip_icon = "mission/flag", "flag"
    moment_sound, bonus_sound, ending_sound = "overtake", "lap", "podium"

    @property
    def advice(self) -> str:
        return spoken("A friendly ghost wants a race! Every lap is a fresh start.")

    @property
    def tip(self) -> str:
        return spoken("Watch your rocket, and race to the flags")

    @property
    def farewell(self) -> str:
        return spoken("What a race! There is room at the top for two.")

    def draw(self, canvas: Canvas, flight: Flight, y: float, time: float) -> None:
        racing = flight.quest
        assert isinstance(racing, Racing)
        if abs(left := racing.to_the_line) < _LINE_SECONDS:
            x, alpha = (
                NOSE_X + _LINE_SPEED * left,
                round(255 * theme.ease(_LINE_SECONDS - abs(left))),
            )
            for step in range(-4, 5):
                canvas.disc((x, COURSE_Y + 26 * step), 4, theme.LILAC, alpha=alpha)
            for height in (-164, 176):
                canvas.art("mission/flag", (x + 22, COURSE_Y + height), 78, alpha=alpha)
        x = ROCKET_X - 20 - _REACH * math.tanh(racing.shown_lead / 1.5)
        canvas.art("mission/ghost", (x, COURSE_Y - 96 + parts.bob(time + 2, 5)), 100, alpha=190)

    def draw_ending(self, canvas: Canvas, ending: Ending) -> None:
        canvas.art("mission/podium", (STAGE, GROUND - 48), 110)
        canvas.art("astronaut", (STAGE - 86, GROUND - 170), 150)
        at = STAGE + 84, GROUND - 160 + parts.bob(ending.time, 5)
        canvas.art("mission/ghost", at, 96, alpha=220)
        for index in range(ending.cheer):
            x = STAGE + 84 * (index - (ending.cheer - 1) / 2)
            at = x, GROUND - 300 + parts.bob(ending.time + index, 3)
            canvas.art("glow", at, 130, tint=theme.GOLD)
            canvas.art("mission/cup", at, 84)


class TowLook(MissionLook):
    badge, tip_icon = "mission/home", "link"
    moment_sound, bonus_sound, ending_sound = "hook", "tow", "home"

    @property
    def advice(self) -> str:
        return spoken("A friend is stranded! Keep your focus steady to tow them home.")

    @property
    def tip(self) -> str:
        return spoken("Steady focus keeps the rope tight")

    @property
    def farewell(self) -> str:
        return spoken("Your friend is safe at home!")

    def draw(self, canvas: Canvas, flight: Flight, y: float, time: float) -> None:
        towing = flight.quest
        assert isinstance(towing, Towing)
        pull = theme.ease(towing.pull)
        pod = 250 + 44 * pull, y + 150 - 14 * pull + parts.bob(time + 1, 5)
        start, end = (ROCKET_X - 62, y + 44), (pod[0] + 70, pod[1] + 24)
        colour = theme.mix(theme.EDGE, theme.GOLD, round(4 * pull) / 4)
        for link in range(_LINKS + 1):
            along, sag = link / _LINKS, (8 + 46 * (1 - pull)) * math.sin(math.pi * link / _LINKS)
            x, height = (a + (b - a) * along for a, b in zip(start, end, strict=True))
            canvas.disc((x, height + sag), 5, colour)
        self._draw_pod(canvas, pod)

    def _draw_pod(self, canvas: Canvas, at: Point) -> None:
        canvas.art("mission/pod-back", at, 150)
        canvas.art(self.friend, (at[0], at[1] - 10), 78)
        canvas.art("mission/pod-front", at, 150)

    def draw_ending(self, canvas: Canvas, ending: Ending) -> None:
        for index, colour in enumerate(_BALLOONS[: 2 * ending.cheer - 1]):
            side = (index + 1) // 2 * (-1) ** index
            at = (
                STAGE + 70 + 52 * side,
                GROUND - 270 + 22 * abs(side) + parts.bob(ending.time + index),
            )
            canvas.art("mission/balloon", at, 150, tint=colour)
        canvas.art("mission/home", (STAGE + 70, GROUND - 108), 230)
        hop = abs(parts.bob(1.6 * ending.time, 14))
        canvas.art(self.friend, (STAGE - 120, GROUND - 56 - hop), 130)

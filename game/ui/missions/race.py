"""Racing the ghost of an earlier flight."""

import math

from bci.language import spoken
from game.flight.flight import Flight
from game.flight.missions import Racing
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.course import COURSE_Y, NOSE_X, ROCKET_X
from game.ui.missions.look import GROUND, STAGE, Ending, MissionLook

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

"""Beaming power down to a town, which grows from session to session."""

from pygame import FRect

from bci.language import spoken
from game.flight.flight import Flight
from game.flight.missions import Beaming
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.course import ROCKET_X
from game.ui.missions.look import GROUND, STAGE, Ending, MissionLook
from game.ui.missions.town import draw_town

_SPARKS = ((-170, -250), (150, -290), (-20, -330), (210, -200), (-230, -170), (70, -240))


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

"""Collecting stars: alone, among visitors, or through gates."""

from bci.language import spoken
from game.content.level import Level
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.missions.look import GROUND, STAGE, Ending, MissionLook
from game.ui.scenery import visitor_art


class StarsLook(MissionLook):
    def __init__(self, level: Level) -> None:
        super().__init__(level)
        visitor = visitor_art(level.planet, "jelly")
        self.badge = {"easy": "star", "medium": visitor, "hard": "padlock"}[level.difficulty]
        if level.difficulty == "hard":
            self.bonus_sound, self.tip_icon = "gate", "lock"

    @property
    def advice(self) -> str:
        return {
            "easy": spoken("If the rocket slows down, just focus on it again."),
            "medium": spoken("Things will drift by. Let them go, and watch your rocket."),
            "hard": spoken("At a gate, keep your attention on the rocket until it opens."),
        }[self.level.difficulty]

    @property
    def tip(self) -> str:
        return {
            "easy": "",
            "medium": spoken("Let the visitors pass. Watch your rocket"),
            "hard": spoken("Hold your focus to open the gates"),
        }[self.level.difficulty]

    @property
    def farewell(self) -> str:
        return spoken("You have landed!")

    def draw_ending(self, canvas: Canvas, ending: Ending) -> None:
        """Draws the planet's people coming out, under an arch of stars."""
        for index, (x, kind) in enumerate(((-150, "whale"), (150, "jelly"))):
            at = STAGE + x, GROUND - 70 + parts.bob(ending.time + 2 * index, 5)
            canvas.art(visitor_art(self.level.planet, kind), at, 110)
        canvas.art(self.friend, (STAGE, GROUND - 62), 140)
        for step in range(-ending.cheer, ending.cheer + 1):
            at = STAGE + 58 * step, GROUND - 210 + 7 * step**2 + parts.bob(ending.time + step, 3)
            canvas.art("glow", at, 96, tint=theme.GOLD)
            canvas.art("star", at, 52)

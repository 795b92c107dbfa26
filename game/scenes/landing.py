"""The end of a whole flight: the rocket lands, the mission ends, and the planet's story goes on."""

from collections.abc import Sequence

from pygame import FRect

from bci.language import spoken
from game.journey.story import chapter
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.course import ROCKET_X
from game.ui.missions import look_of
from game.ui.missions.look import GROUND, Ending
from game.ui.planets import draw_page
from game.ui.rocket import draw_hull, draw_rocket
from game.ui.scenery import draw_ground
from game.ui.widgets import Button

_LANDING_SECONDS, _LINGER_SECONDS = 2.6, 12.0
_ROCKET, _NOZZLE = 170, 112  # its size, and how far its foot is from its middle
_PAGE = FRect(40, 104, 340, 340)


class LandingScene(SessionScene):
    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        level = self.mission.level
        self._look, self._page = look_of(level), chapter(level.planet, self.mission.visits).ending
        self._landed = False
        rect = FRect(1000, 630, 240, 68)
        self.form.add(
            Button(rect, spoken("Go on"), self._leave, icon="next", primary=True), focus=True
        )
        self.add_pause_button()
        stage.sound.play("landing")

    @property
    def portrait(self) -> str | None:
        return "landing" if self.time > _LANDING_SECONDS + 1 else None

    @property
    def speech(self) -> Sequence[str]:
        return self._look.farewell, self._page.text

    def update(self, dt: float) -> None:
        super().update(dt)
        if self.time >= _LANDING_SECONDS and not self._landed:
            self._landed = True
            self.stage.sound.play(self._look.ending_sound)
        if self.time > _LINGER_SECONDS and not self.stage.sound.audible & self.stage.sound.speaking:
            self._leave()

    def draw(self, canvas: Canvas) -> None:
        mission, still = self.mission, self.stage.station.preferences.reduced_motion
        down = 1.0 if still else theme.ease(self.time / _LANDING_SECONDS)
        draw_ground(canvas, mission.level.planet, GROUND + 50 * (1 - down))
        at = ROCKET_X, GROUND - _NOZZLE - 190 * (1 - down)
        if down < 1:
            thrust, outfit = 0.4 * (1 - down), mission.outfit
            draw_rocket(canvas, at, _ROCKET, thrust=thrust, time=self.sway, angle=90, outfit=outfit)
        else:
            draw_hull(canvas, at, _ROCKET, outfit=mission.outfit, angle=90, mood="joy")
        shown = theme.ease((self.time - (0 if still else 0.6 * _LANDING_SECONDS)) / 0.8)
        if shown:
            with canvas.faded(FRect(0, 0, theme.WIDTH, 620), shown):
                self._look.draw_ending(canvas, Ending(mission.cheer, mission.town, self.sway))
                self._draw_story(canvas)

    def _draw_story(self, canvas: Canvas) -> None:
        parts.heading(canvas, self._look.farewell, 52, 1000)
        parts.card(canvas, FRect(_PAGE.topleft, (_PAGE.w, _PAGE.h + 120)).inflate(20, 20))
        draw_page(canvas, self.mission.level.planet, self._page, _PAGE, self.sway)
        at = _PAGE.centerx, _PAGE.bottom + 62
        canvas.text(self._page.text, at, 19, align="centre", width=_PAGE.w - 8, lines=4)

    def go_on(self) -> None:
        if self.portrait:
            self._leave()
        else:
            self.time = _LANDING_SECONDS + 1

    def _leave(self) -> None:
        self.visit.landed = True

"""The child's choice of the rocket or a film, which comes before the helmet check."""

from collections.abc import Sequence

from pygame import FRect

from bci.errors import InputError
from bci.language import spoken
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.ui import parts
from game.ui.canvas import Canvas
from game.ui.widgets import Button, PictureButton


class FilmChoiceScene(SessionScene):
    """Asks a child whom the therapist allows a film. With nobody there, it takes the rocket."""

    name = "film-choice"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        add = self.form.add
        rocket = PictureButton(
            FRect(320, 236, 300, 270), spoken("The rocket"), self.go_on, "rocket"
        )
        add(rocket, focus=True)
        add(PictureButton(FRect(660, 236, 300, 270), spoken("A film"), self._take_film, "film"))
        add(Button(FRect(540, 570, 200, 60), spoken("Back"), self.escape, icon="back"))

    @property
    def speech(self) -> Sequence[str]:
        return spoken("The rocket or a film today?"), spoken("Both take you on with your journey.")

    def draw(self, canvas: Canvas) -> None:
        question, note = self.speech
        parts.heading(canvas, question, 124, 1100)
        parts.caption(canvas, note, 182)

    def escape(self) -> None:
        self.stage.leave()

    def go_on(self) -> None:
        self.mission.asks_first = False

    def _take_film(self) -> None:
        try:
            mission = self.stage.station.change_to_film(self.mission)
        except InputError as error:
            self.mission.error = str(error)
        else:
            self.stage.visit = Visit(mission, self.visit.floor)

"""Between two protocols of one session."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from pygame import FRect

from bci.errors import InputError
from bci.language import _, spoken
from game.scenes.notice import draw_for_adult
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.training.mission import Mission


def next_words(mission: "Mission") -> str:
    """Names the protocol that follows this flight, and its site."""
    step = mission.later[0]
    sites = ", ".join(step.protocol.site) if step.protocol else ""
    return _("Next: {protocol}").format(protocol=" · ".join(filter(None, [step.title, sites])))


def fly_next(stage: Stage, visit: Visit) -> None:
    """Ends this flight, and begins the helmet check of the session's next protocol."""
    mission = cast("Mission", visit.mission)
    try:
        stage.visit = Visit(stage.station.go_on_from(mission), visit.floor)
    except InputError as error:
        mission.error = str(error)


class OnwardScene(SessionScene):
    """Offers the next flight. It has its own helmet check, since its site may be another."""

    name = "onward"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        rect, label = FRect(800, 560, 340, 72), spoken("Let's go!")
        self.form.add(Button(rect, label, self.go_on, icon="play", primary=True), focus=True)
        rect = FRect(360, 566, 400, 60)
        self.form.add(Button(rect, spoken("Finish for today"), self._finish, icon="flag"))
        self._next = next_words(self.mission)

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Great flying! Have a stretch. There is another flight today."),)

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 150, 780, 370), self.sway)
        canvas.art("rest-stretch", (480, 280), 170)
        canvas.text(self.speech[0], (600, 280), theme.LARGE, bold=True, width=500, lines=3)
        draw_for_adult(canvas, self.stage, (404, 414))
        canvas.text(self._next, (404, 466), 19, theme.MUTED, width=692)

    def go_on(self) -> None:
        fly_next(self.stage, self.visit)

    def _finish(self) -> None:
        self.mission.later = ()

"""Between two protocols of one session."""

from collections.abc import Sequence

from pygame import FRect

from bci.errors import InputError
from bci.language import _, spoken
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button


class OnwardScene(SessionScene):
    """Offers the next flight. It has its own helmet check, since its site may be another."""

    name = "onward"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        rect, label = FRect(800, 560, 340, 72), spoken("Let's go!")
        self.form.add(Button(rect, label, self.go_on, icon="play", primary=True), focus=True)
        rect = FRect(360, 566, 400, 60)
        self.form.add(Button(rect, spoken("Finish for today"), self._finish, icon="flag"))
        self._next = self.mission.later[0]

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Great flying! Have a stretch. There is one more flight today."),)

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 150, 780, 370), self.sway)
        canvas.art("rest-stretch", (480, 280), 170)
        canvas.text(self.speech[0], (600, 280), theme.LARGE, bold=True, width=500, lines=3)
        parts.chip(canvas, _("For the therapist"), (404, 414), theme.GOLD, "person")
        sites = ", ".join(self._next.protocol.site) if self._next.protocol else ""
        coming = " · ".join(filter(None, [self._next.title, sites]))
        text = _("Next: {protocol}").format(protocol=coming)
        canvas.text(text, (404, 466), 19, theme.MUTED, width=692)

    def go_on(self) -> None:
        try:
            self.stage.visit = Visit(self.stage.station.go_on_from(self.mission), self.visit.floor)
        except InputError as error:
            self.mission.error = str(error)

    def _finish(self) -> None:
        self.mission.later = ()

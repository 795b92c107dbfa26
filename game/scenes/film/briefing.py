"""What a film's session will be like, said before the game's window steps aside."""

from collections.abc import Sequence

from pygame import FRect

from bci.language import _, spoken
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button


class FilmBriefingScene(SessionScene):
    """Tells the child of the veil and the bar, and warns the adult about the film itself."""

    name = "film-briefing"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        rect, label = FRect(610, 610, 300, 72), spoken("Let's go!")
        self.form.add(Button(rect, label, self.go_on, icon="play", primary=True), focus=True)
        self.add_pause_button()

    @property
    def speech(self) -> Sequence[str]:
        return (
            spoken("Time for a film!"),
            spoken("I will step aside. Then start your film, in any player."),
            spoken("When you focus, the film is bright. When you drift, it dims."),
            spoken("To pause or to stop, use my bar at the top of the screen."),
        )

    def draw(self, canvas: Canvas) -> None:
        title, *points = self.speech
        parts.speech(canvas, FRect(360, 70, 800, 420), self.sway)
        canvas.text(title, (404, 128), theme.TITLE, bold=True, width=720)
        for row, text in enumerate(points):
            at = 446, 226 + 98 * row
            canvas.disc(at, 42, theme.INK)
            if row < 2:
                canvas.art(("film", "face-concentrated")[row], at, 60)
            else:
                canvas.icon("stop", at, 44, theme.CORAL)
            canvas.text(text, (510, at[1]), 23, width=620, lines=2)
        canvas.panel(FRect(360, 508, 800, 76), theme.INK, edge=theme.RAISED)
        parts.token(canvas, "person", (404, 546), 20, theme.GOLD)
        note = _(
            "For the adult: choose a calm film with no flashing lights, and keep its sound at one "
            "level. The game cannot see or hear the film."
        )
        canvas.text(note, (440, 546), 17, theme.MUTED, width=700, lines=2)

    def go_on(self) -> None:
        self.visit.watching = True

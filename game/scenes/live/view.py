"""The live view of one flight: its cards, and what the therapist can do from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING, cast

from pygame import FRect
from pygame.event import Event

from bci.errors import InputError
from bci.feedback import Contact, Electrode, Phase, Vitals
from bci.language import _
from game.scenes.live import cards
from game.scenes.live.gauges import Gauges
from game.scenes.pause import PauseScene
from game.scenes.stage import Stage, Step, Visit
from game.scenes.ways_on import explanation, ways_on
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.compact import Field, SmallButton
from game.ui.form import Form

if TYPE_CHECKING:
    from game.training.mission import Mission


_SAID_SECONDS = 4.0
_MOST_WAYS = 4


@dataclass(frozen=True)
class Layout:
    size: tuple[int, int]
    header: FRect
    traces: FRect
    spectrum: FRect
    gauges: FRect
    figures: FRect
    controls: FRect
    private: bool  # the child cannot see it
    text: float  # the size of its ordinary words


WINDOW = Layout(
    (1280, 720),
    header=FRect(16, 12, 1248, 68),
    traces=FRect(16, 92, 640, 300),
    spectrum=FRect(16, 404, 640, 304),
    gauges=FRect(668, 92, 596, 356),
    figures=FRect(668, 460, 596, 84),
    controls=FRect(668, 556, 596, 152),
    private=True,
    text=17,
)
PANEL = Layout(
    (440, 720),
    header=FRect(6, 6, 428, 54),
    traces=FRect(6, 66, 428, 138),
    spectrum=FRect(6, 210, 428, 112),
    gauges=FRect(6, 328, 428, 196),
    figures=FRect(6, 530, 428, 58),
    controls=FRect(6, 594, 428, 120),
    private=False,
    text=14,
)


class LiveView:
    """The therapist's view. It redraws one card in each frame, so that no frame is slow."""

    def __init__(self, stage: Stage, visit: Visit, layout: Layout) -> None:
        self.visit, self.layout, self.form = visit, layout, Form()
        self._stage, self._mission = stage, cast("Mission", visit.mission)
        self._vitals = Vitals()
        self._electrodes: tuple[Electrode, ...] = ()
        self._contacts: dict[str, Contact | None] = {}
        self._said, self._said_for = "", 0.0
        self._stale = True  # the controls have changed since they were drawn
        self._add_controls()
        self._gauges = Gauges(self.form, layout.gauges, layout.text, self._mission.move_threshold)
        self._ways: list[SmallButton] = []
        self._jobs: list[Callable[[Canvas], None]] = [
            self._measure_contacts,
            self._measure_electrodes,
            self._draw_gauges,
            self._draw_traces,
            self._draw_header,
            self._draw_spectrum,
            self._draw_gauges,
            self._draw_figures,
            self._draw_controls,
        ]
        self._next = cycle(self._jobs)

    def handle(self, event: Event) -> None:
        """Handles an event, with mouse positions in logical units."""
        self._offer()
        try:
            self.form.handle(event)
        except InputError as error:
            self._say(str(error))
        self._stale = True

    def update(self, dt: float) -> None:
        self._said_for -= dt

    def draw_next(self, canvas: Canvas) -> None:
        if self._stale:
            self._draw_controls(canvas)
        next(self._next)(canvas)

    def draw(self, canvas: Canvas) -> None:
        """Draws every card."""
        canvas.surface.fill(theme.INK)
        layout = self.layout
        for card in (layout.header, layout.traces, layout.spectrum, layout.gauges):
            canvas.panel(card, radius=14)
        for card in (layout.figures, layout.controls):
            canvas.panel(card, radius=14)
        for job in self._jobs:
            job(canvas)

    def _add_controls(self) -> None:
        room, mission = self.layout.controls.inflate(-24, -20), self._mission
        height, step = room.h * 0.36, (room.w + 8) / 4
        actions: tuple[tuple[str, Callable[[], None]], ...] = (
            (_("Pause"), self._pause_or_go_on),
            (_("Mark"), partial(self._do, mission.mark, _("Marked."))),
            (_("Add a run"), partial(self._do, mission.add_run, _("A run was added."))),
            (_("End the run"), partial(self._do, mission.end_run, _("The run was ended early."))),
        )
        self._pause, self._mark, self._add, self._end = buttons = [
            self.form.add(
                SmallButton(FRect(room.left + step * n, room.top, step - 8, height), *one)
            )
            for n, one in enumerate(actions)
        ]
        rect = FRect(room.left, room.top + height + 8, 3 * step - 8, height)
        self._note = self.form.add(Field(rect, _("Write a note"), limit=300, submit=self._write))
        rect = FRect(room.left + 3 * step, rect.top, step - 8, height)
        self._save = self.form.add(SmallButton(rect, _("Save"), self._write))
        for widget in (*buttons, self._note, self._save):
            widget.size = self.layout.text

    def _offer(self) -> None:
        mission, vitals = self._mission, self._mission.vitals()
        running = self.visit.step is Step.PROTOCOL and not mission.error
        running = running and mission.feedback.phase is not Phase.DONE
        self._vitals = vitals
        self._pause.label = _("Go on") if mission.paused else _("Pause")
        for widget in (self._pause, self._mark, self._note, self._save):
            widget.enabled = running
        self._add.enabled = running and vitals.can_add_run
        self._end.enabled = running and vitals.can_end_run
        reviewing = running and self.layout.private and mission.feedback.phase is Phase.REVIEW
        self._gauges.show(() if reviewing else vitals.gauges)
        if reviewing != bool(self._ways):
            self.form.widgets = [one for one in self.form.widgets if one not in self._ways]
            self._ways = self._add_ways() if reviewing else []

    def _add_ways(self) -> list[SmallButton]:
        card, buttons = self.layout.gauges, []
        width = (card.w - 60) / 2
        for index, way in enumerate(ways_on(self._stage, self._mission)[:_MOST_WAYS]):
            x, y = (
                card.left + 24 + (width + 12) * (index % 2),
                card.bottom - 128 + 58 * (index // 2),
            )
            buttons.append(SmallButton(FRect(x, y, width, 48), way.label, way.take, icon=way.icon))
        return [self.form.add(button) for button in buttons]

    def _do(self, action: Callable[[], None], said: str) -> None:
        action()
        self._say(said)

    def _say(self, words: str) -> None:
        self._said, self._said_for = words, _SAID_SECONDS

    def _write(self) -> None:
        if note := self._note.text.strip():
            self._do(partial(self._mission.mark, note), _("The note is saved."))
            self._note.clear()

    def _pause_or_go_on(self) -> None:
        if not self._mission.paused:
            self._stage.push(PauseScene(self._stage, self._mission))
            return
        while self._mission.paused:  # its settings may be open over it
            self._stage.scenes[-1].escape()

    def _measure_contacts(self, canvas: Canvas) -> None:
        self._contacts = self._mission.contacts()

    def _measure_electrodes(self, canvas: Canvas) -> None:
        self._electrodes = self._mission.electrodes()

    def _draw_header(self, canvas: Canvas) -> None:
        cards.draw_header(
            canvas, _wiped(canvas, self.layout.header), self.layout.text, self._mission
        )

    def _draw_traces(self, canvas: Canvas) -> None:
        card = _wiped(canvas, self.layout.traces)
        if self._mission.blinded:
            cards.draw_contacts(canvas, card, self._contacts)
        else:
            cards.draw_traces(canvas, card, self._electrodes)

    def _draw_spectrum(self, canvas: Canvas) -> None:
        card = _wiped(canvas, self.layout.spectrum)
        if self._mission.blinded:
            words = _("Traces and spectrum are hidden, as they could be set against the rocket.")
            cards.draw_words(canvas, card, self.layout.text, words)
        else:
            cards.draw_spectrum(canvas, card, self._electrodes)

    def _draw_gauges(self, canvas: Canvas) -> None:
        self._offer()
        card, size = _wiped(canvas, self.layout.gauges), self.layout.text
        if self._ways:
            title, cause, figures = explanation(self._mission)
            x, width = card.left + 24, card.w - 48
            canvas.text(title, (x, card.top + 36), 22, bold=True, width=width)
            canvas.text(cause, (x, card.top + 108), size, width=width, lines=4)
            canvas.text(figures, (x, card.top + 190), 15, theme.MUTED, width=width, lines=2)
        elif self._mission.blinded:
            words = _("This child is in a blinded study, so only the signal's quality is shown.")
            cards.draw_words(canvas, card, size, words)
        elif not self._vitals.gauges:
            cards.draw_words(canvas, card, size, _("The gauges show while there is feedback."))
        self._gauges.draw(canvas)
        self.form.draw(canvas, within=card)

    def _draw_figures(self, canvas: Canvas) -> None:
        card = _wiped(canvas, self.layout.figures)
        cards.draw_figures(canvas, card, self.layout.text, self._vitals, self._contacts)

    def _draw_controls(self, canvas: Canvas) -> None:
        self._offer()
        card, self._stale = _wiped(canvas, self.layout.controls), False
        self.form.draw(canvas, within=card)
        hint = "" if self.layout.private else _("F2 moves the keyboard between here and the game.")
        words, ink = (self._said, theme.TEAL) if self._said_for > 0 else (hint, theme.MUTED)
        at = (card.left + 16, card.bottom - 0.11 * card.h)
        canvas.text(words, at, self.layout.text - 2, ink, width=card.w - 32)


def _wiped(canvas: Canvas, card: FRect) -> FRect:
    """Clears a card, all but its rim, and gives the room inside."""
    canvas.surface.fill(theme.PANEL, canvas.area(card.inflate(-9, -7)))
    return card

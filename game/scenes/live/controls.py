"""The live view's buttons that run the session, its note, and its line of messages."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, cast

from pygame import FRect

from bci.feedback import Phase, Vitals
from bci.language import _
from game.scenes.live.layout import Layout, offer, wipe
from game.scenes.onward import fly_next, next_words
from game.scenes.pause import PauseScene
from game.scenes.stage import Stage, Step, Visit
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.compact import Field, SmallButton
from game.ui.form import Form

if TYPE_CHECKING:
    from game.training.mission import Mission

_SAID_SECONDS, _ERROR_SECONDS = 5.0, 10.0


class _Step(SmallButton):
    """A button that moves the session on. A double click presses it only once."""

    _double = False

    def press(self, at: theme.Point, clicks: int = 1, shift: bool = False) -> None:
        self._double = clicks > 1

    def click(self, at: theme.Point) -> None:
        if not self._double:
            self.activate()


class Controls:
    """Takes a flight from its helmet check to its end, with no need of the child's screen."""

    def __init__(self, form: Form, layout: Layout, stage: Stage, visit: Visit) -> None:
        self._form, self._layout, self._stage, self._visit = form, layout, stage, visit
        self._mission = mission = cast("Mission", visit.mission)
        self._said, self._ink, self._said_for = "", theme.TEAL, 0.0
        self._asked: Callable[[], None] | None = None  # what a second press would do
        actions: tuple[tuple[str, Callable[[], None]], ...] = (
            (_("Pause"), self._pause_or_go_on),
            (_("Mark"), partial(self._do, mission.mark, _("Marked."))),
            (_("Add a run"), partial(self._do, mission.add_run, _("A run was added."))),
            (_("End the run"), partial(self._do, mission.end_run, _("The run was ended early."))),
        )
        cells = zip(self._row(0, (4, 4, 5, 5)), actions, strict=True)
        self._pause, self._mark, self._add, self._end = buttons = [
            form.add(SmallButton(rect, *action)) for rect, action in cells
        ]
        start, repeat, finish = self._row(1, (7, 7, 4))
        start = start if Phase.BASELINE in mission.phases else start.union(repeat)
        self._start = form.add(_Step(start, "", self._go, primary=True))
        self._repeat = form.add(_Step(repeat, _("Repeat the baseline"), self._ask_to_repeat))
        self._finish = form.add(_Step(finish, _("Finish"), self._ask_to_finish))
        note, save = self._row(2, (14, 4))
        self.note = Field(
            note, _("Write a note"), limit=300, change=self._keep_draft, submit=self.save_note
        )
        form.add(self.note).text = mission.draft
        self._save = form.add(SmallButton(save, _("Save"), self.save_note))
        for widget in (*buttons, self._start, self._repeat, self._finish, self.note, self._save):
            widget.size, widget.radius = layout.text, 10

    def say(self, words: str, ink: theme.Colour = theme.TEAL) -> None:
        """Shows a message for a few seconds, or for longer if it is of a mistake."""
        self._said, self._ink, self._asked = words, ink, None
        self._said_for = _ERROR_SECONDS if ink == theme.CORAL else _SAID_SECONDS

    def save_note(self) -> None:
        if self._mission.save_draft():
            self.note.clear()
            self.say(_("The note is saved."))
        elif self.note.text.strip():
            self.say(_("The note waits here until the session has begun."), theme.GOLD)

    def update(self, dt: float) -> None:
        self._said_for -= dt
        self._asked = self._asked if self._said_for > 0 else None

    def offer(self, vitals: Vitals) -> None:
        """Lights the buttons that can be used now."""
        mission, feedback = self._mission, self._mission.feedback
        checking = self._visit.step is Step.HELMET
        running = not (checking or mission.error or feedback.phase is Phase.DONE)
        self._pause.label = _("Go on") if mission.paused else _("Pause")
        self._pause.enabled = self._mark.enabled = running
        self._add.enabled = running and vitals.can_add_run
        self._end.enabled = running and vitals.can_end_run
        offer(
            self._repeat, Phase.BASELINE in mission.phases, running and vitals.can_repeat_baseline
        )
        starts = {
            Phase.BASELINE: _("Start the baseline"),
            Phase.CALIBRATION: _("Start the calibration"),
            Phase.PRACTICE: _("Start the practice"),
        }
        phase = mission.phases[0] if feedback.phase is Phase.REVIEW else feedback.phase
        self._start.label = _("Ready") if checking else starts.get(phase, _("Start the run"))
        ready = mission.helmet.ready if checking else running and feedback.waiting
        if self._between_protocols:
            self._start.label, ready = _("Next protocol"), True
        covered = len(self._stage.scenes) > self._visit.floor + 1  # by the pause, or a question
        self._start.enabled = ready and not (covered or mission.error)

    def draw(self, canvas: Canvas) -> None:
        card, size = self._layout.controls, self._layout.text
        wipe(canvas, card)
        self._form.draw(canvas, within=card)
        words, ink = (self._said, self._ink) if self._said_for > 0 else (self._hint(), theme.MUTED)
        at = (card.left + 14, (self.note.rect.bottom + card.bottom) / 2)
        canvas.text(words, at, min(size - 1, 14), ink, width=card.w - 28, lines=2)

    def _row(self, row: int, shares: Sequence[int]) -> list[FRect]:
        room, gap = self._layout.controls.inflate(-24, -22), 8
        height = (room.h - 36) / 3
        unit, top = (room.w + gap) / sum(shares), room.top + (height + 1) * row
        return [
            FRect(room.left + unit * sum(shares[:n]), top, unit * share - gap, height - 7)
            for n, share in enumerate(shares)
        ]

    @property
    def _between_protocols(self) -> bool:
        mission = self._mission
        return bool(mission.later) and mission.feedback.phase is Phase.DONE

    def _hint(self) -> str:
        if self._between_protocols:
            return next_words(self._mission)
        in_run = self._mission.feedback.phase is Phase.FLIGHT and not self._repeat.enabled
        if self._mission.paused and in_run and self._repeat.visible:
            return _("To repeat the baseline, end the run first.")
        return "" if self._layout.private else _("F2 moves the keyboard between here and the game.")

    def _do(self, action: Callable[[], None], said: str) -> None:
        action()
        self.say(said)

    def _ask(self, action: Callable[[], None], question: str) -> None:
        """Does what cannot be undone, but only at a second press."""
        if self._asked == action:
            self.say("")
            action()
        else:
            self.say(question, theme.GOLD)
            self._asked = action

    def _keep_draft(self) -> None:
        self._mission.draft = self.note.text

    def _go(self) -> None:
        if self._visit.step is Step.HELMET:
            self._mission.begin()
            self._visit.step = Step.PROTOCOL
        elif self._between_protocols:
            fly_next(self._stage, self._visit)
        else:
            self._mission.proceed()

    def _ask_to_repeat(self) -> None:
        if self._mission.feedback.phase is Phase.REVIEW:  # there is nothing to lose
            self._mission.repeat_baseline()
        else:
            question = _("Press again to record a new baseline. The runs so far are kept.")
            self._ask(self._mission.repeat_baseline, question)

    def _ask_to_finish(self) -> None:
        if self._mission.error or self._visit.step is Step.HELMET:
            self._ask(self._stage.leave, _("Press again to leave this session."))
        elif self._between_protocols:
            self._ask(self._stage.finish, _("Press again to finish without the next protocol."))
        elif self._mission.feedback.phase is Phase.DONE:
            self._ask(self._stage.finish, _("Press again to finish without the child's questions."))
        else:
            self._ask(self._stage.finish, _("Press again to finish now. What is recorded is kept."))

    def _pause_or_go_on(self) -> None:
        if not self._mission.paused:
            self._stage.push(PauseScene(self._stage, self._mission))
            return
        while self._mission.paused:  # its settings may be open over it
            self._stage.scenes[-1].escape()

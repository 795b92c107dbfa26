"""What a parent is asked before a flight: sleep, medication, anything unwell, and the goals."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import Any

from pygame import FRect

from bci.errors import InputError
from bci.language import _, spoken
from game.clinic.children.players import Player
from game.clinic.home.loading import goals_due
from game.clinic.home.outbox import report_unwell
from game.clinic.recordings.edits import Medication, SessionNotes
from game.clinic.scores import goals
from game.scenes.console.dialog import DialogScene
from game.scenes.console.screen import ROW, Screen
from game.scenes.home.files import desk, send_back
from game.scenes.stage import Stage

_CARD, _TALL = FRect(110, 84, 1060, 530), FRect(110, 24, 1060, 672)
_HOURS = range(4, 13)
_CHOICE = 52  # the height of an answer
Fly = Callable[[SessionNotes], None]


class CheckInScene(Screen):
    """Asks about the day, and gives the answers to `fly`. Only the last question needs one."""

    name = "home-check-in"

    def __init__(self, stage: Stage, player: Player, fly: Fly) -> None:
        title = _("Before {name} flies").format(name=player.nickname)
        super().__init__(desk(stage), _CARD, title)
        self._player, self._fly = player, fly
        self._hours: int | None = None
        self._medication: Medication = ""
        self._unwell: bool | None = None
        self._ask(
            180, _("How many hours of sleep last night?"), "_hours", {n: str(n) for n in _HOURS}
        )
        taken = {"taken": _("Taken"), "not_taken": _("Not taken"), "": _("None, or not sure")}
        self._ask(290, _("Today's medication for attention?"), "_medication", taken)
        well = {False: _("No, all is well"), True: _("Yes")}
        self._ask(400, _("Anything unwell today, or since the last flight?"), "_unwell", well)
        self.footer(_("Next"), self._next, "next", primary=True)
        self.footer(_("Back"), self.escape, "back")
        self.form.focus = self.form.widgets[0]

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("First, a few questions for your grown-up."),)

    def _ask(self, y: float, question: str, key: str, answers: dict[Any, str]) -> None:
        self._write(question, self.left, y, self.width, size=20, bold=True)
        rect = FRect(self.left, y + 24, self.width, _CHOICE)
        self.pills(
            rect, answers, lambda one: one == getattr(self, key), partial(setattr, self, key)
        )

    def _next(self) -> None:
        if self._unwell is None:
            raise InputError(_("Answer the last question, please."))
        self.stage.pop()
        if self._unwell:
            self.stage.push(UnwellScene(self.stage, self._player, self._ask_about_goals))
        else:
            self._ask_about_goals()

    def _ask_about_goals(self) -> None:
        fly = partial(self._fly, SessionNotes(medication=self._medication, sleep_hours=self._hours))
        if goals_due(self.saves, self._player.id):
            self.stage.push(WeekScene(self.stage, self._player, fly))
        else:
            fly()


class UnwellScene(Screen):
    """Takes a parent's report for the clinic. If a flight was about to start, `fly` starts it."""

    name = "home-unwell"

    def __init__(self, stage: Stage, player: Player, fly: Callable[[], None] | None = None) -> None:
        title = _("What is wrong with {name}?").format(name=player.nickname)
        super().__init__(desk(stage), _CARD, title)
        self._player, self._fly = player, fly
        self._grave = _("A fit or a faint")
        rows = (
            (_("Headache"), _("Dizzy or sick"), _("Very tired")),
            (_("Sore skin"), _("Upset or sleeping badly"), self._grave),
        )
        self._chosen: list[str] = []
        for index, row in enumerate(rows):
            rect = FRect(self.left, 180 + 64 * index, self.width, _CHOICE)
            self.pills(rect, {one: one for one in row}, self._chosen.__contains__, self._toggle)
        self.label(_("Anything else, and when it began"), self.left, 340)
        rect = FRect(self.left, 362, self.width, ROW)
        self._text = self.field(rect, _("In your own words"), limit=300, submit=self._save)
        note = _("The clinic reads this when your next file arrives. If it cannot wait, call them.")
        self.note(note, self.left, 440, lines=2)
        self.footer(_("Save"), self._save, "check", primary=True)
        self.footer(_("Back"), self.escape, "back")
        self.form.focus = self.form.widgets[0]

    def _toggle(self, words: str) -> None:
        (self._chosen.remove if words in self._chosen else self._chosen.append)(words)

    def _save(self) -> None:
        words = "; ".join(filter(None, [*self._chosen, self._text.text.strip()]))
        report_unwell(self.saves, self._player.id, words)
        text = _(
            "If your child is unwell now, rest today. Send the clinic a file, so that it knows."
        )
        answers: dict[str, Callable[[], None]] = {
            _("Send to the clinic"): partial(send_back, self.stage)
        }
        if self._grave in self._chosen:
            text = _(
                "Get medical help now, if you have not. Then call the clinic, and do not fly again "
                "until they say so."
            )
        elif self._fly:
            answers[_("Well enough to fly")] = self._fly
        self.stage.pop()
        way_out = _("Not today") if self._fly else _("Close")
        self.stage.push(
            DialogScene(self.console, _("Thank you. It is saved."), text, answers, way_out)
        )


class WeekScene(Screen):
    """Has the goals rated, once a week. Any may be left out."""

    name = "home-goals"

    def __init__(self, stage: Stage, player: Player, then: Callable[[], None]) -> None:
        super().__init__(desk(stage), _TALL, _("This week's goals"))
        self._goals, self._then = goals.current_goals(self.saves, player.id), then
        self._ratings: list[int | None] = [None] * len(self._goals)
        self.note(goals.goal_questions(self._goals).instructions, self.left, 104)
        step = min(480 / len(self._goals), 120)  # a merge can leave more than five
        for index, goal in enumerate(self._goals):
            y = 150 + step * index
            self.label(goal.text, self.left, y, lines=1 + (step > 90))
            self.pills(
                FRect(self.left, y + 0.27 * step, self.width, min(0.46 * step, _CHOICE)),
                {value: str(value) for value in goals.RATINGS},
                partial(self._is, index),
                partial(self._ratings.__setitem__, index),
            )
        self.footer(_("Next"), self._save, "next", primary=True)
        self.footer(_("Back"), self.escape, "back")
        self.form.focus = self.form.widgets[0]

    def _is(self, index: int, value: int) -> bool:
        return self._ratings[index] == value

    def _save(self) -> None:
        if any(rating is not None for rating in self._ratings):
            goals.rate_goals(self.saves, self._goals, date.today(), self._ratings)
        self.stage.pop()
        self._then()

"""The printed form: saving it, and typing its answers in."""

import re
from collections.abc import Callable
from datetime import date
from pathlib import Path

from pygame import FRect

from bci.errors import InputError
from bci.language import Language, _
from game.clinic.children.players import Player
from game.clinic.scores.questionnaires import is_one_digit, read_answer, read_answers, split_answers
from game.clinic.scores.scales import MOST_ITEMS, Answers
from game.clinic.scores.wording import Questions
from game.scenes.console.chooser import SaveScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import ask_to_leave
from game.scenes.console.job import show_saved
from game.scenes.console.screen import ROW, Screen
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.form import read_date

WIDE_CARD = FRect(140, 24, 1000, 672)


def save_form(
    console: Console, player: Player, ask: Callable[[], Questions], language: Language
) -> None:
    """Asks where to save a blank form, writes it, and offers to open it for printing."""

    def write(path: Path) -> None:
        from game.clinic.reports.questionnaires import write_form  # slow to import

        write_form(console.saves, player, ask, language, path)
        show_saved(console, _("The form is ready to print"), path, opens=path)

    name = "-".join([*re.findall(r"\w+", f"{ask().title} {player.name[:30]}"), str(date.today())])
    console.stage.push(SaveScene(console, _("Save the form"), name, ".html", write))


class TypeInScene(Screen):
    """Takes a form's answers in one line, and shows which item each has landed on.

    `save` gets the day and the answers, and leaves this screen if it accepts them.
    """

    name = "console-type-in"

    def __init__(
        self,
        console: Console,
        player: Player,
        questions: Questions,
        save: Callable[[date, Answers], None],
        answers: Answers = (),
    ) -> None:
        super().__init__(console, WIDE_CARD, f"{questions.title} · {player.name}")
        self._questions, self._save_answers = questions, save
        short = is_one_digit(questions.choices)
        if short:
            how = _("Type a digit for each item, from {low} to {high}, and - for a missing one.")
        else:
            how = _("Type {low} to {high} for each item, with spaces between, and - if missing.")
        self.note(
            how.format(low=min(questions.choices), high=max(questions.choices)), self.left, 108
        )
        typed = ("" if short else " ").join("-" if one is None else str(one) for one in answers)
        rect = FRect(self.left, 128, 590, ROW)
        self._field = self.field(rect, _("Answers"), typed, limit=5 * MOST_ITEMS, submit=self._save)
        self._day = self.date_fields(self.right - 330, 128, date.today(), self._save)
        self.form.focus = self._field
        self.footer(_("Save"), self._save, "check", primary=True)
        self.footer(_("Cancel"), self.escape, "back")
        if answers:
            self.say(
                _("The parent did not finish, so these answers are not saved yet."), failed=True
            )

    def escape(self) -> None:
        if self._field.text.strip():
            ask_to_leave(self.console, self.stage.pop)
        else:
            self.stage.pop()

    def _save(self) -> None:
        questions = self._questions
        answers = read_answers(self._field.text, len(questions.items), questions.choices)
        if not (day := read_date(self._day)):
            raise InputError(_("Give the date on which the form was filled in."))
        self._save_answers(day, answers)

    def _problem(self, number: int, text: str) -> str:
        try:
            read_answer(text, number, self._questions.choices)
        except InputError as error:
            return str(error)
        return ""

    def draw(self, canvas: Canvas) -> None:
        items, choices = self._questions.items, self._questions.choices
        typed = split_answers(self._field.text, choices)
        problems = [self._problem(number, text) for number, text in enumerate(typed, 1)]
        self.warning = next(filter(None, problems), "")
        if len(typed) > len(items):
            self.warning = _("There are more answers than items. Check them.")
        super().draw(canvas)
        # The item that the next key would answer.
        ahead = len(split_answers(self._field.before_caret + "0", choices)) - 1
        across = 10 if len(items) <= 50 else 20
        width, height = (self.width + 6) / across, min(84, 340 / -(-len(items) // across))
        for index in range(len(items)):
            corner = self.left + width * (index % across), 192 + height * (index // across)
            cell = FRect(corner, (width - 6, height - 6))
            wrong = index < len(typed) and bool(problems[index])
            edge = theme.CORAL if wrong else theme.GOLD if index == ahead else theme.RAISED
            canvas.panel(cell, theme.INK, radius=10, edge=edge, line=2)
            canvas.text(str(index + 1), (cell.left + 7, cell.top + 13), 13, theme.MUTED)
            if index < len(typed):
                at, ink = (cell.centerx, cell.centery + 7), theme.CORAL if wrong else theme.WHITE
                text = typed[index] or "-"
                canvas.text(text, at, height / 3, ink, bold=True, align="centre", width=cell.w)
        if ahead < len(items) and items[ahead]:
            text = f"{ahead + 1}. {items[ahead]}"
            canvas.text(text, (self.left, 560), 17, theme.MUTED, width=self.width, lines=2)

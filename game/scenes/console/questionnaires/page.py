"""A child's questionnaires, and the answers to one of them, item by item."""

from collections.abc import Callable
from functools import partial

from pygame import FRect

from bci.language import _, current_language, short_date
from game.clinic.scores import questionnaires
from game.clinic.scores.assessments import raters, timepoint_name
from game.clinic.scores.questionnaires import Questionnaire
from game.clinic.scores.wording import questions_of, wordings
from game.scenes.console.child.assess import AssessPage
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene
from game.scenes.console.questionnaires.new import NewQuestionnaireScene
from game.scenes.console.questionnaires.paper import WIDE_CARD
from game.scenes.console.questionnaires.words import score_words
from game.scenes.console.screen import Screen
from game.ui.table import Column, Table
from game.ui.text import long_date


def _occasion(one: Questionnaire) -> str:
    return ", ".join(filter(None, (raters().get(one.rater), timepoint_name(one.timepoint))))


def _scores(one: Questionnaire) -> str:
    return " · ".join(f"{one.title(key)} {score_words(r)}" for key, r in one.results.items())


class QuestionnairesScene(AssessPage):
    """Lists a child's questionnaires, newest first."""

    name = "console-questionnaires"

    @staticmethod
    def heading() -> str:
        return _("Questionnaires")

    def fill(self) -> None:
        columns: list[Column[Questionnaire]] = [
            Column(_("Date"), 1.9, lambda one: short_date(one.day)),
            Column(_("Scale"), 1.6, lambda one: one.scale.name),
            Column(_("Rater"), 3.4, _occasion),
            Column(_("Missing"), 1.75, lambda one: str(len(one.missing))),
            Column(_("Scores"), 7.45, _scores),
        ]
        rect, empty = FRect(self.left, 192, self.width, 396), _("No questionnaires yet")
        self.table = self.form.add(Table(rect, empty, columns, self._open, opens=True))
        self.table.show(questionnaires.list_questionnaires(self.saves, self.player.id)[::-1])
        self.footer(_("New questionnaire…"), self._new, "plus", primary=True)
        self.footer(_("See the answers"), self._open, "list").enabled = self.table.enabled

    def _new(self) -> None:
        self.stage.push(NewQuestionnaireScene(self.console, self.player, self._show))

    def _open(self) -> None:
        self._show(self.table.selected)

    def _show(self, one: Questionnaire | None) -> None:
        """Lists the questionnaires afresh, and opens this one."""
        self.reopen("")
        if one:
            removed = partial(self.reopen, _("The questionnaire is removed."))
            self.stage.push(AnswersScene(self.console, self.player.name, one, removed))


class AnswersScene(Screen):
    """Shows each subscale's score or why it has none, and each item's answer."""

    name = "console-answers"

    def __init__(
        self, console: Console, child: str, one: Questionnaire, removed: Callable[[], None]
    ) -> None:
        super().__init__(console, WIDE_CARD, f"{one.scale.name} · {child}")
        self._one, self._removed = one, removed
        how = _("Each score is the mean per item.")
        if one.scale.score == "sum":
            how = _("Each score is a sum, scaled up for any missing item.")
        self.note(
            " · ".join(filter(None, (long_date(one.day), _occasion(one), how))), self.left, 100
        )
        self._lay_out_scores()
        self._lay_out_items()
        self.warning = " ".join(questionnaires.warnings_about(self.saves, one))
        self.footer(_("Remove…"), self._ask_to_remove, "erase")
        self.button(FRect(self.left, 634, 130, 44), _("Back"), self.escape, "back")

    def _lay_out_scores(self) -> None:
        one, results = self._one, self._one.results
        aside = questionnaires.set_aside(self.saves, one)

        def remark(key: str) -> str:
            if key in aside:
                return _("Not in use: a conflict was settled for another score.")
            way = one.scale.subscales[key].better or one.scale.better
            ways = {"higher": _("Higher is better."), "lower": _("Lower is better.")}
            low, high = one.scale.limits(key)
            span = _("From {low} to {high}.").format(low=low, high=high)
            return results[key].why_not or f"{span} {ways[way]}"

        columns: list[Column[str]] = [
            Column(_("Subscale"), 3, one.title),
            Column(_("Score"), 1.6, lambda key: score_words(results[key])),
            Column(_("Missing"), 1.5, lambda key: str(len(results[key].missing))),
            Column("", 8, remark),
        ]
        self.form.add(Table(FRect(self.left, 156, self.width, 108), "", columns)).show([*results])

    def _lay_out_items(self) -> None:
        one, here = self._one, current_language()
        worded = wordings(self.saves, one.scale)
        language = here if here in worded else next(iter(worded), here)
        questions = questions_of(self.saves, one.scale, language)

        def answer(index: int) -> str:
            value = one.answers[index]
            return _("No answer") if value is None else f"{value}  {questions.choices[value]}"

        def wording(index: int) -> str:
            parts = (key for key, part in one.scale.subscales.items() if index + 1 in part.items)
            return questions.items[index] or ", ".join(map(one.title, parts))

        columns: list[Column[int]] = [
            Column(_("Item"), 0.9, lambda index: str(index + 1)),
            Column(_("Answer"), 3.7, answer),
            Column(_("Wording") if worded else _("Subscale"), 9.5, wording),
        ]
        rect = FRect(self.left, 306, self.width, 288)
        self.table = self.form.add(Table(rect, "", columns), focus=True)
        self.table.show(range(one.scale.items))
        # In full, since a row has room only for the start of a long item.
        self.note(lambda: questions.items[self.table.selected or 0], self.left + 150, 656, 600, 3)

    def _ask_to_remove(self) -> None:
        def remove() -> None:
            questionnaires.remove_questionnaire(self.saves, self._one.player_id, self._one.id)
            self._removed()

        title, text = _("Remove this questionnaire?"), questionnaires.removal_warning()
        self.stage.push(DialogScene(self.console, title, text, {_("Remove"): remove}))

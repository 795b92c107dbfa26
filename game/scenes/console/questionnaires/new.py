"""Setting a questionnaire: which scale, who answers, and how. Scales are loaded here too."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.language import LANGUAGES, Language, _
from game.clinic.children.players import Player
from game.clinic.scores.assessments import (
    BASELINE,
    END,
    Assessment,
    checked_occasion,
    raters,
    timepoint_name,
)
from game.clinic.scores.questionnaires import Questionnaire, add_questionnaire
from game.clinic.scores.scales import Answers, Scale, list_scales, remove_scale
from game.clinic.scores.wording import Questions, load_file, questions_of, wordings
from game.scenes.console.chooser import OpenScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene
from game.scenes.console.questionnaires.paper import WIDE_CARD, TypeInScene, save_form
from game.scenes.console.questionnaires.parent import ParentScene
from game.scenes.console.screen import Screen
from game.ui.table import Column, Table


def family_language(console: Console, player: Player) -> Language:
    """Gives the language that a child's parent is first offered: the child's, or the station's."""
    return player.settings.language or console.stage.station.preferences.language


class NewQuestionnaireScene(Screen):
    """`back` shows the child's record again, with the questionnaire that was saved, if any."""

    name = "console-new-questionnaire"

    def __init__(
        self, console: Console, player: Player, back: Callable[[Questionnaire | None], None]
    ) -> None:
        super().__init__(
            console, WIDE_CARD, _("A questionnaire about {name}").format(name=player.name)
        )
        self._player, self._back = player, back
        self._rater, self._language = "parent", family_language(console, player)
        self._saved: Questionnaire | None = None
        self._worded: dict[str, list[Language]] = {}
        columns: list[Column[Scale]] = [
            Column(_("Scale"), 4, lambda scale: scale.name),
            Column(_("Items"), 1.4, lambda scale: str(scale.items)),
            Column(_("Wording"), 4, self._wording_words),
        ]
        self.table = self.form.add(Table(FRect(self.left, 140, 680, 180), "", columns), focus=True)
        self.button(FRect(self.right - 240, 142, 240, 44), _("Load a file…"), self._choose, "file")
        rect = FRect(self.right - 240, 196, 240, 44)
        self.button(rect, _("Remove the scale"), self._ask_to_remove, "erase")
        text = _("Load a scale's TOML file, or a list of the chosen scale's items.")
        self.note(text, self.right - 238, 282, lines=3)
        self._lay_out_occasion()
        self.note(self._wording_note, self.left + 190, 546, lines=2)
        self.footer(_("Hand over the screen"), self._hand_over, "person", primary=True)
        self.footer(_("Type in…"), self._type_in, "keyboard")
        self.footer(_("Print…"), self._print, "file")
        self.button(FRect(self.left, 634, 130, 44), _("Back"), self.escape, "back")
        self._fill()

    def _lay_out_occasion(self) -> None:
        x = self.left + 190
        for y, text in ((366, _("Rater")), (426, _("Timepoint")), (486, _("Their language"))):
            self.label(text, self.left, y, 180)
        choose = partial(setattr, self, "_rater")
        self.pills(FRect(x, 348, 620, 36), raters(), lambda one: one == self._rater, choose)
        self.pills(
            FRect(x, 408, 305, 36),
            {name: name for name in map(timepoint_name, (BASELINE, END))},
            lambda name: name == self._timepoint.text,
            lambda name: self._timepoint.set("" if name == self._timepoint.text else name),
        )
        self._timepoint = self.field(FRect(x + 315, 408, 305, 36), _("Or a follow-up"))
        choose = partial(setattr, self, "_language")
        self.pills(FRect(x, 468, 305, 36), LANGUAGES, lambda one: one == self._language, choose)

    @property
    def _scale(self) -> Scale:
        assert self.table.selected  # a shipped scale is always listed
        return self.table.selected

    def _fill(self) -> None:
        scales = list_scales(self.saves)
        self._worded = {scale.name: [*wordings(self.saves, scale)] for scale in scales}
        self.table.show(scales)

    def _wording_words(self, scale: Scale) -> str:
        return ", ".join(LANGUAGES[key] for key in self._worded[scale.name]) or _("Not loaded")

    def _wording_note(self) -> str:
        if self._language in self._worded[self._scale.name]:
            return ""
        return _(
            "{scale} has no wording in {language}, so its items show only their numbers. Load "
            "your clinic's wording, or have its paper copy at hand."
        ).format(scale=self._scale.name, language=LANGUAGES[self._language])

    def _choose(self) -> None:
        title = _("A TOML file, or the items of {scale} in {language}").format(
            scale=self._scale.name, language=LANGUAGES[self._language]
        )
        suffixes = ".toml", ".txt", ".csv", ".xlsx"
        self.stage.push(OpenScene(self.console, title, suffixes, self.drop))

    def drop(self, path: Path) -> None:
        scale, notes = load_file(self.saves, path, self._scale, self._language)
        self._fill()
        self.table.select(scale)
        title = _("{scale} is loaded").format(scale=scale.name)
        if notes:
            self.stage.push(DialogScene(self.console, title, " ".join(notes)))
        self.say(title)

    def _ask_to_remove(self) -> None:
        def remove() -> None:
            remove_scale(self.saves, self._scale)
            self._fill()

        title = _("Remove this scale?")
        self.stage.push(DialogScene(self.console, title, self._scale.name, {_("Remove"): remove}))

    def _questions(self) -> Questions:
        return questions_of(self.saves, self._scale, self._language)

    def _checked_questions(self) -> Questions:
        """Refuses a bad timepoint now, and not when all the answers have been given."""
        about = self._timepoint.text, self._rater
        checked_occasion(self.saves, Assessment("", self._player.id, date.today(), "", 0, *about))
        return self._questions()

    def _save(self, day: date, answers: Answers) -> None:
        about = self._scale, answers, self._timepoint.text, self._rater
        self._saved = add_questionnaire(self.saves, self._player.id, day, *about)

    def _print(self) -> None:
        save_form(self.console, self._player, self._questions, self._language)

    def _type_in(self, answers: Answers = ()) -> None:
        def save(day: date, typed: Answers) -> None:
            self._save(day, typed)
            self._back(self._saved)

        questions = self._checked_questions()
        self.stage.push(TypeInScene(self.console, self._player, questions, save, answers))

    def _hand_over(self) -> None:
        def resume(unsaved: Answers | None) -> None:
            self._back(self._saved)
            if unsaved:
                self._type_in(unsaved)

        about = self._player.name, self._checked_questions(), self._language
        save = partial(self._save, date.today())
        ParentScene(self.console, *about, save, resume).hand_over()

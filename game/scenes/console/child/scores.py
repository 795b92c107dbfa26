"""A child's dated assessment scores."""

from datetime import date
from functools import partial

from pygame import FRect

from bci.errors import InputError
from bci.language import _, decimal
from game.clinic.scores import assessments
from game.clinic.scores.assessments import Assessment
from game.clinic.scores.questionnaires import removal_warning, remove_score
from game.clinic.trial.scores import too_late
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.dialog import DialogScene
from game.scenes.console.screen import ROW
from game.ui.form import read_date
from game.ui.table import Column, Table
from game.ui.text import long_date, read_number


def _figure(a: Assessment) -> str:
    return decimal(round(a.score, 2) if a.questionnaire else a.score)


class ScoresScene(ChildTab):
    name, group = "console-scores", "assess"

    @staticmethod
    def heading() -> str:
        return _("Scores")

    def lay_out(self) -> None:
        names = [assessments.scale_name(scale) for scale in assessments.KNOWN_SCALES]
        for y, row in ((156, names[:4]), (196, names[4:])):
            labels = {name: name for name in row}
            self.pills(FRect(self.left, y, self.width, 34), labels, self._is_chosen, self._choose)
        self.note(_("Timepoint in a study (optional)"), self.left + 2, 251, 440)
        self.note(_("Rater (optional)"), self.left + 472, 251)
        self._timepoint = self.field(FRect(self.left + 250, 266, 190, 36), _("Or a follow-up"))
        self.pills(
            FRect(self.left, 266, 240, 36),
            {
                name: name
                for name in map(assessments.timepoint_name, (assessments.BASELINE, assessments.END))
            },
            lambda name: name == self._timepoint.text,
            lambda name: self._timepoint.set("" if name == self._timepoint.text else name),
        )
        self._rater = ""
        self.pills(
            FRect(self.left + 470, 266, self.width - 470, 36),
            assessments.raters(),
            lambda rater: rater == self._rater,
            lambda rater: setattr(self, "_rater", "" if rater == self._rater else rater),
        )
        self._scale = self.field(
            FRect(self.left, 318, 320, ROW), _("Or type another scale"), submit=self._add
        )
        self._day = self.date_fields(self.left + 340, 318, date.today(), self._add)
        self._score = self.field(
            FRect(self.left + 690, 318, 120, ROW), _("Score"), limit=10, submit=self._add
        )
        self.button(FRect(self.right - 136, 317, 136, 44), _("Add"), self._add, "plus")
        columns: list[Column[Assessment]] = [
            Column(_("Date"), 3.6, lambda a: long_date(a.day)),
            Column(_("Scale"), 4, lambda a: assessments.scale_name(a.scale)),
            Column(_("Score"), 1.6, _figure),
            Column(_("Timepoint"), 2.6, lambda a: assessments.timepoint_name(a.timepoint)),
            Column(_("Rater"), 2.2, lambda a: assessments.raters().get(a.rater, "")),
        ]
        rect = FRect(self.left, 408, self.width, 180)
        self.table = self.form.add(Table(rect, _("No scores yet"), columns))
        self._remover = self.footer(_("Remove this score"), self._ask_to_remove, "erase")
        self._fill()

    @property
    def unsaved(self) -> bool:
        return bool(self._score.text)

    def _fill(self) -> None:
        self.table.show(assessments.list_assessments(self.saves, self.player.id)[::-1])
        self._remover.enabled = self.table.enabled

    def _is_chosen(self, scale: str) -> bool:
        return scale == self._scale.text

    def _choose(self, scale: str) -> None:
        self._scale.set(scale)
        self.form.focus = self._score

    def _add(self) -> None:
        day, score = read_date(self._day), read_number(self._score.text)
        if day is None or score is None or not self._scale.text.strip():
            raise InputError(_("Choose a scale, and give a date and a number as the score."))
        about = self._timepoint.text, self._rater
        added = assessments.add_assessment(
            self.saves, self.player.id, day, self._scale.text, score, *about
        )
        self._score.clear()
        self._fill()
        warning = too_late(self.saves, added)
        self.say(warning or _("Saved."), failed=bool(warning))

    def _ask_to_remove(self) -> None:
        if a := self.table.selected:
            text = f"{long_date(a.day)} · {assessments.scale_name(a.scale)} · {_figure(a)}"
            text += f". {removal_warning()}" if a.questionnaire else ""
            title, remove = _("Remove this score?"), partial(self._remove, a)
            self.stage.push(DialogScene(self.console, title, text, {_("Remove"): remove}))

    def _remove(self, assessment: Assessment) -> None:
        remove_score(self.saves, assessment)
        self._fill()

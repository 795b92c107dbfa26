"""The list of studies."""

from pygame import FRect

from bci.language import _
from game.clinic.trial.enrolments import everyone_randomised
from game.clinic.trial.studies import Study, list_studies
from game.scenes.console.console import Console
from game.scenes.console.new_study import NewStudyScene
from game.scenes.console.page import Page
from game.scenes.console.study import StudyScene
from game.scenes.console.words import blinding
from game.ui.table import Column, Table


class StudiesScene(Page):
    name, section, icon = "console-studies", "studies", "flask"

    @staticmethod
    def heading() -> str:
        return _("Studies")

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        studies = list_studies(self.saves)
        sizes = {study.id: len(everyone_randomised(self.saves, study.id)) for study in studies}
        about = _("A study deals each child at random into an arm, and the arm sets the mode.")
        self.note(about, self.left, 108)
        columns: list[Column[Study]] = [
            Column(_("Name"), 5, lambda study: study.name),
            Column(_("Arms"), 4, lambda study: ", ".join(arm.name for arm in study.arms)),
            Column(_("Children"), 2, lambda study: str(sizes[study.id])),
            Column(_("Blinding"), 3.4, blinding),
        ]
        rect = FRect(self.left, 188, self.width, 396)
        table = Table(rect, _("No studies yet"), columns, self._open, opens=True)
        self.table = self.form.add(table)
        table.show(studies)
        self.footer(_("New study"), self._new, "plus", primary=True)

    def _open(self) -> None:
        if study := self.table.selected:
            self.console.show(StudyScene(self.console, study))

    def _new(self) -> None:
        self.console.show(NewStudyScene(self.console))

"""Making a child's report."""

from functools import partial
from pathlib import Path

from pygame import FRect

from bci.language import _
from game.clinic.children.settings import LONGEST_SUMMARY
from game.clinic.storage.audit import change_setting
from game.clinic.storage.saves import Saves
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.job import Progress, make_report
from game.scenes.console.screen import Screen
from game.ui.compact import SmallToggle, TextArea


class ReportScene(Screen):
    """Takes the therapist's summary, which is kept for the next report, and writes the report."""

    name = "console-report"

    def __init__(self, tab: ChildTab) -> None:
        super().__init__(tab.console, FRect(190, 60, 900, 600), _("The report"))
        self._tab, self._clinic = tab, str(self.saves.setting("clinic", ""))
        self.label(_("The clinic's name"), self.left, 160, 220)
        rect = FRect(self.left + 230, 140, self.width - 230, 40)
        self._name = self.field(rect, _("The clinic's name"), self._clinic, limit=80)
        self.label(_("Your summary"), self.left, 216)
        rect, kept = FRect(self.left, 236, self.width, 240), tab.player.settings.summary
        self._summary = self.field(rect, _("Your summary"), kept, TextArea, limit=LONGEST_SUMMARY)
        self.form.focus = self._summary
        rect, label = FRect(self.left, 492, 520, 46), _("Add every session, as an appendix")
        self._appendix = self.form.add(SmallToggle(rect, label, False, lambda on: None))
        self.footer(_("Write it"), self._write_it, "file", primary=True)
        self.footer(_("Back"), self.escape, "back")

    def escape(self) -> None:
        with self.explained():
            self._keep()
            self.stage.pop()

    def _keep(self) -> None:
        if self._summary.text.strip() != self._tab.player.settings.summary:
            self._tab.set("summary", self._summary.text.strip())
        if self._name.text.strip() != self._clinic:
            change_setting(self.saves, "clinic", self._name.text.strip())

    def _write_it(self) -> None:
        self._keep()
        self.dismiss(partial(write_report, self._tab, self._appendix.on))


def write_report(tab: ChildTab, sessions: bool | None = None) -> None:
    """Asks where the report goes, and writes it with the summary as it stands."""

    def write(saves: Saves, path: Path, progress: Progress) -> None:
        from game.clinic.reports import write_player_report  # slow to import

        write_player_report(saves, tab.player, path, progress, sessions)

    make_report(tab.console, tab.player.name, write)


def report_button(tab: ChildTab) -> None:
    tab.footer(_("Make the report"), lambda: tab.stage.push(ReportScene(tab)), "file", primary=True)

"""A child's charts over sessions."""

from pathlib import Path

from pygame import FRect

from bci.language import _
from game.clinic.progress import player_progress, summarise_all
from game.clinic.saves import Saves
from game.clinic.sessions import list_sessions
from game.clinic.trend import Trend
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.job import JobScene, Progress
from game.scenes.console.report import make_report
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.table import Column, Table
from game.ui.trend_chart import trend_chart

_CHART = FRect(680, 214, 548, 280)


def report_button(tab: ChildTab) -> None:
    def write(saves: Saves, path: Path, progress: Progress) -> None:
        from game.clinic.reports import write_player_report  # slow to import

        write_player_report(saves, tab.player, path, progress)

    def make() -> None:
        make_report(tab.console, tab.player.name, write)

    tab.footer(_("Make the report"), make, "file", primary=True)


class ProgressScene(ChildTab):
    name = "console-progress"

    @staticmethod
    def heading() -> str:
        return _("Progress")

    def lay_out(self) -> None:
        progress = player_progress(self.saves, self.player)
        columns = [Column[Trend]("", 1, lambda trend: trend.title)]
        self.table = self.form.add(Table(FRect(self.left, 160, 340, 432), "", columns))
        self.table.show(progress.trends)
        report_button(self)
        self.footer(_("Handout"), self._make_handout, "person")
        if progress.unanalysed:
            self.footer(_("Add the theta/beta charts"), self._analyse, "noisy")
        self._control = sum(session.control for session in progress.sessions)

    def _make_handout(self) -> None:
        def write(saves: Saves, path: Path, progress: Progress) -> None:
            from game.clinic.reports import write_handout  # slow to import

            write_handout(saves, self.player, path, progress)

        make_report(self.console, f"{self.player.name[:30]} {_('Handout')}", write)

    def _analyse(self) -> None:
        def work(saves: Saves, progress: Progress) -> None:
            summarise_all(saves, list_sessions(saves, self.player.id), progress)

        title = _("Reading the EEG…")
        self.stage.push(JobScene(self.console, title, work, lambda __: self.open(ProgressScene)))

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        if (trend := self.table.selected) is None:
            x = self.card.centerx
            canvas.text(_("Nothing to chart yet"), (x, 330), bold=True, align="centre")
            why = _(
                "Charts use scores and complete sessions with a headset. Simulated, replayed and "
                "interrupted sessions and failed calibrations are left out."
            )
            canvas.text(why, (x, 386), 16, theme.MUTED, align="centre", width=620, lines=3)
            return
        title = f"{trend.title} ({trend.unit})" if trend.unit else trend.title
        canvas.text(title, (636, 180), 19, bold=True, width=592)
        trend_chart(canvas, _CHART, trend.points, trend.limits or ())
        note = f"{trend.direction} {trend.note}"
        canvas.text(note, (636, 556), 15, theme.MUTED, width=592, lines=3)
        if self._control:
            words = _("Sessions on sham or yoked: {count}.").format(count=self._control)
            canvas.text(words, (636, 600), 15, theme.CORAL, width=592)

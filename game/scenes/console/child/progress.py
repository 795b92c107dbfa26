"""A child's progress on one page: three answers, and a chart."""

from pathlib import Path

from pygame import FRect

from bci.language import _
from game.clinic.measures.course import Answer, Chart, Trained, course_of
from game.clinic.measures.progress import player_progress, summarise_all
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import shown_sessions
from game.scenes.console.chart import draw_chart
from game.scenes.console.child.report import report_button
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.job import JobScene, Progress, make_report
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.table import Column, Table

_CHART = FRect(596, 346, 632, 190)


class ProgressScene(ChildTab):
    name, group = "console-progress", "progress"

    @staticmethod
    def heading() -> str:
        return _("Progress")

    def lay_out(self) -> None:
        record = player_progress(self.saves, self.player)
        self._course = course = course_of(self.saves, self.player, record)
        columns = [Column[Chart]("", 1, lambda chart: chart.title)]
        self.table = self.form.add(Table(FRect(self.left, 300, 270, 292), "", columns))
        self.table.show(course.charts)
        self.table.visible = self.table.enabled
        report_button(self)
        self.footer(_("Handout"), self._make_handout, "person")
        if record.unanalysed:
            self.footer(_("Add the theta/beta charts"), self._analyse, "noisy")
        said = [_("Flown: {count}.").format(count=course.standing.count)]
        if control := len({session.number for session in record.sessions if session.control}):
            said.append(_("Sessions on sham or yoked: {count}.").format(count=control))
        self._counts = said

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        self._draw_answers(canvas)
        for row, text in enumerate(self._counts):
            at, colour = (self.left + 280 * row, 282), theme.CORAL if row else theme.MUTED
            canvas.text(text, at, 14, colour, width=400 if row else 270)
        if (chart := self.table.selected) is None:
            x = self.card.centerx
            canvas.text(_("Nothing to chart yet"), (x, 400), bold=True, align="centre")
            why = _(
                "Charts use scores, and sessions with a headset. Simulated and replayed sessions, "
                "those with too little flown and failed calibrations are left out."
            )
            canvas.text(why, (x, 456), 16, theme.MUTED, align="centre", width=620, lines=3)
            return
        canvas.text(chart.heading, (_CHART.left - 36, 310), 17, bold=True, width=_CHART.w)
        draw_chart(canvas, _CHART, chart, self._course.marks)
        canvas.text(
            chart.note, (_CHART.left - 36, 598), 13, theme.MUTED, width=_CHART.w + 36, lines=2
        )

    @property
    def _trained(self) -> Trained | None:
        """The protocol whose chart is chosen; or else the latest."""
        every = self._course.trained
        return next(
            (one for one in every if one.chart is self.table.selected), every[0] if every else None
        )

    def _draw_answers(self, canvas: Canvas) -> None:
        none = Answer(_("Too early to tell"), _("No flight yet."))
        one, lines = self._trained, self._course.assessed
        boxes = [FRect(self.left + x, 100, w, 166) for x, w in ((0, 290), (300, 260), (570, 386))]
        questions = (
            _("Is the child in control?"),
            _("Has the trained signal changed?"),
            _("What do the assessments say?"),
        )
        for box, question in zip(boxes, questions, strict=True):
            canvas.panel(box, theme.INK, radius=14, edge=theme.RAISED)
            canvas.text(question, (box.left + 14, box.top + 19), 14, theme.MUTED, width=box.w - 28)
        for box, answer in zip(
            boxes, (one.in_control, one.changed) if one else (none, none), strict=False
        ):
            colour, width = theme.TEAL if answer.good else theme.WHITE, box.w - 28
            canvas.text(
                answer.title, (box.left + 14, box.top + 46), 18, colour, bold=True, width=width
            )
            canvas.text(answer.text, (box.left + 14, box.top + 110), 13, width=width, lines=5)
        box, y = boxes[2], boxes[2].top + 34
        for line in lines or [_("Nothing has been assessed yet.")]:
            rows = 1 + (canvas.measure(line, 13) > box.w - 30)
            if y + 18 * rows > box.bottom - 4:
                canvas.text("…", (box.right - 12, box.bottom - 14), 15, bold=True, align="right")
                break
            canvas.text(line, (box.left + 14, y + 9 * rows), 13, width=box.w - 28, lines=rows)
            y += 18 * rows

    def _make_handout(self) -> None:
        def write(saves: Saves, path: Path, progress: Progress) -> None:
            from game.clinic.reports import write_handout  # slow to import

            write_handout(saves, self.player, path, progress)

        make_report(self.console, f"{self.player.name[:30]} {_('Handout')}", write)

    def _analyse(self) -> None:
        def work(saves: Saves, progress: Progress) -> None:
            summarise_all(saves, shown_sessions(saves, self.player.id), progress)

        title = _("Reading the EEG…")
        self.stage.push(JobScene(self.console, title, work, lambda __: self.open(ProgressScene)))

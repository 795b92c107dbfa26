"""A child's progress on one page: three answers, and a chart."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.language import _, short_date
from game.clinic.children.settings import LONGEST_SUMMARY
from game.clinic.measures.course import Answer, Chart, Trained, course_of
from game.clinic.measures.progress import player_progress, summarise_all
from game.clinic.measures.ticks import round_ticks
from game.clinic.storage.audit import change_setting
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import shown_sessions
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.job import JobScene, Progress, make_report
from game.scenes.console.screen import Screen
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.compact import SmallToggle, TextArea
from game.ui.raster import paint
from game.ui.table import Column, Table

_PAD = 10
_CHART = FRect(596, 346, 632, 190)
_LOOKS = (
    (theme.TEAL, ""),
    (theme.GOLD, "6 4"),
    (theme.CORAL, "2 4"),
    (theme.LILAC, "10 3 2 3"),
    (theme.WHITE, "12 6"),
)


def _stroke(index: int) -> str:
    colour, dashes = _LOOKS[index]
    return f'fill="none" stroke="{paint(colour)}" stroke-width="2" stroke-dasharray="{dashes}"'


def draw_chart(
    canvas: Canvas, rect: FRect, chart: Chart, marks: Sequence[tuple[date, str]]
) -> None:
    """Draws a chart over its dates, with its key below and those `marks` that fall among them."""
    days = [day for points in chart.lines.values() for day, __ in points]
    ticks, first, last = round_ticks(*chart.span, whole=bool(chart.limits)), min(days), max(days)
    low, high = ticks[0][0], ticks[-1][0]

    def x(day: date) -> float:
        return _PAD + (rect.w - 2 * _PAD) * (
            (day - first) / (last - first) if last > first else 0.5
        )

    def y(value: float) -> float:
        return _PAD + (rect.h - 2 * _PAD) * (high - value) / (high - low)

    shapes, free = "", rect.left
    for tick, text in ticks:
        shapes += f'<path d="M0 {y(tick):.1f} H{rect.w}" stroke="{paint(theme.RAISED)}"/>'
        canvas.text(text, (rect.left - 8, rect.top + y(tick)), 14, theme.MUTED, align="right")
    for day, text in sorted(mark for mark in marks if first <= mark[0] <= last):
        shapes += f'<path d="M{x(day):.1f} 0V{rect.h}" stroke="{paint(theme.MUTED)}" stroke-dasharray="3 3"/>'
        width = min(canvas.measure(text, 12), 150)
        if (left := min(rect.left + x(day), rect.right - width)) >= free:  # or it would overprint
            canvas.text(text, (left, rect.top - 8), 12, theme.MUTED, width=width + 2)
            free = left + width + 8
    key, room = rect.left, rect.w / len(chart.lines)
    for index, (name, points) in enumerate(chart.lines.items()):
        places = [(f"{x(day):.1f}", f"{y(value):.1f}") for day, value in points]
        shapes += f'<polyline points="{" ".join(map(",".join, places))}" {_stroke(index)}/>'
        ink = paint(_LOOKS[index][0])
        shapes += "".join(f'<circle cx="{a}" cy="{b}" r="3" fill="{ink}"/>' for a, b in places)
        if name:
            canvas.figure(
                FRect(key, rect.bottom + 28, 26, 8), f'<path d="M0 4H26" {_stroke(index)}/>'
            )
            canvas.text(name, (key + 32, rect.bottom + 32), 13, width=room - 40)
            key += min(canvas.measure(name, 13) + 52, room)
    canvas.figure(rect, shapes)
    below = rect.bottom + 8
    canvas.text(short_date(first), (rect.left + x(first) - _PAD, below), 13, theme.MUTED)
    if last > first:
        canvas.text(short_date(last), (rect.right, below), 13, theme.MUTED, align="right")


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
        player, appendix = self._tab.player, self._appendix.on

        def write(saves: Saves, path: Path, progress: Progress) -> None:
            from game.clinic.reports import write_player_report  # slow to import

            write_player_report(saves, player, path, progress, sessions=appendix)

        self.dismiss(partial(make_report, self.console, player.name, write))


def report_button(tab: ChildTab) -> None:
    tab.footer(_("Make the report"), lambda: tab.stage.push(ReportScene(tab)), "file", primary=True)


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
        if control := sum(session.control for session in record.sessions):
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

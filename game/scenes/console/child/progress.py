"""A child's charts over sessions."""

import math
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from pygame import FRect

from bci.language import _, decimal
from game.clinic.measures.control import control_of
from game.clinic.measures.figures import Trend
from game.clinic.measures.progress import player_progress, summarise_all
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import shown_sessions
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.job import JobScene, Progress, make_report
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.raster import paint
from game.ui.table import Column, Table
from game.ui.text import long_date

_PAD = 10
_CHART = FRect(680, 290, 548, 212)


def _ticks(low: float, high: float) -> list[float]:
    """Picks round numbers that span the values and zero, so that a small change looks small."""
    low, high = min(low, 0.0), max(high, 0.0)
    span = (high - low) or 1.0
    power = 10.0 ** math.floor(math.log10(span / 5))
    step = next(power * factor for factor in (1, 2, 5, 10) if span / (power * factor) <= 5)
    first = math.floor(low / step)
    return [step * index for index in range(first, max(math.ceil(high / step), first + 1) + 1)]


def trend_chart(
    canvas: Canvas, rect: FRect, points: Sequence[tuple[date, float]], limits: Sequence[float] = ()
) -> None:
    """Draws `points`, in order of date, on an axis that spans `limits` at least."""
    if not (points := [point for point in points if math.isfinite(point[1])]):
        return
    values = [*limits, *(value for __, value in points)]
    ticks, first, last = _ticks(min(values), max(values)), points[0][0], points[-1][0]
    days = (last - first).days

    def x(day: date) -> float:
        return _PAD + (rect.w - 2 * _PAD) * ((day - first).days / days if days else 0.5)

    def y(value: float) -> float:
        return _PAD + (rect.h - 2 * _PAD) * (ticks[-1] - value) / (ticks[-1] - ticks[0])

    shapes, teal = "", paint(theme.TEAL)
    for tick in ticks:
        shapes += f'<path d="M0 {y(tick):.1f} H{rect.w}" stroke="{paint(theme.RAISED)}"/>'
        at = (rect.left - 10, rect.top + y(tick))
        canvas.text(decimal(tick), at, 15, theme.MUTED, align="right")
    line = " L".join(f"{x(day):.1f} {y(value):.1f}" for day, value in points)
    shapes += f'<path d="M{line}" fill="none" stroke="{teal}" stroke-width="2"/>'
    for day, value in points:
        shapes += f'<circle cx="{x(day):.1f}" cy="{y(value):.1f}" r="4.5" fill="{teal}"/>'
    canvas.figure(rect, shapes)
    below = rect.bottom + 12
    if days:
        canvas.text(long_date(first), (rect.left, below), 15, theme.MUTED)
        canvas.text(long_date(last), (rect.right, below), 15, theme.MUTED, align="right")
    else:
        canvas.text(long_date(first), (rect.centerx, below), 15, theme.MUTED, align="centre")


def report_button(tab: ChildTab) -> None:
    def write(saves: Saves, path: Path, progress: Progress) -> None:
        from game.clinic.reports import write_player_report  # slow to import

        write_player_report(saves, tab.player, path, progress)

    def make() -> None:
        make_report(tab.console, tab.player.name, write)

    tab.footer(_("Make the report"), make, "file", primary=True)


class ProgressScene(ChildTab):
    name, group = "console-progress", "progress"

    @staticmethod
    def heading() -> str:
        return _("Progress")

    def lay_out(self) -> None:
        progress = player_progress(self.saves, self.player)
        columns = [Column[Trend]("", 1, lambda trend: trend.title)]
        self.table = self.form.add(Table(FRect(self.left, 244, 340, 348), "", columns))
        self.table.show(progress.trends)
        report_button(self)
        self.footer(_("Handout"), self._make_handout, "person")
        if progress.unanalysed:
            self.footer(_("Add the theta/beta charts"), self._analyse, "noisy")
        self.verdict = control_of(progress.sessions, self.study)
        self._control = sum(session.control for session in progress.sessions)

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

    def _draw_verdict(self, canvas: Canvas) -> None:
        verdict, box = self.verdict, FRect(self.left, 160, self.width, 74)
        canvas.panel(box, theme.INK, radius=14, edge=theme.RAISED)
        title = verdict.title if verdict else _("Control is hidden")
        text = f"{verdict.figures} {verdict.advice}" if verdict else _("The study is blinded.")
        colour = theme.TEAL if verdict and verdict.course.verdict == "controls" else theme.WHITE
        canvas.text(title, (box.left + 16, box.centery), 19, colour, bold=True, width=200, lines=2)
        at = (box.left + 226, box.centery)
        canvas.text(text, at, 15, theme.MUTED, width=box.w - 240, lines=3)

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        self._draw_verdict(canvas)
        if (trend := self.table.selected) is None:
            x = self.card.centerx
            canvas.text(_("Nothing to chart yet"), (x, 380), bold=True, align="centre")
            why = _(
                "Charts use scores and complete sessions with a headset. Simulated, replayed and "
                "interrupted sessions and failed calibrations are left out."
            )
            canvas.text(why, (x, 436), 16, theme.MUTED, align="centre", width=620, lines=3)
            return
        title = f"{trend.title} ({trend.unit})" if trend.unit else trend.title
        canvas.text(title, (636, 264), 19, bold=True, width=592)
        trend_chart(canvas, _CHART, trend.points, trend.limits or ())
        note = f"{trend.direction} {trend.note}"
        canvas.text(note, (636, 560), 15, theme.MUTED, width=592, lines=3)
        if self._control:
            words = _("Sessions on sham or yoked: {count}.").format(count=self._control)
            canvas.text(words, (636, 600), 15, theme.CORAL, width=592)

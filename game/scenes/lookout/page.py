"""Lookout's page of the console: start an attempt, and read the earlier ones."""

from functools import partial

from pygame import FRect

from bci.language import _
from game.clinic.recordings.sessions import NO_HEADSET
from game.clinic.scores.assessments import BASELINE, END, timepoint_name
from game.games import game_of
from game.lookout.attempts import Attempt, attempts_of
from game.lookout.words import caveat
from game.scenes.console.child.assess import AssessPage
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.text import long_date

_ROW = 26
_COLUMNS = (0, 222, 404, 684)  # the name, the score, and a change since each of two attempts


class LookoutPage(AssessPage):
    name = "console-lookout"

    @staticmethod
    def heading() -> str:
        return _("Lookout")

    def fill(self) -> None:
        self._attempts = attempts_of(self.saves, self.player.id)
        self._headset = False
        self.pills(
            FRect(self.left, 160, 380, 34),
            {False: _("No headset"), True: _("With the headset")},
            lambda wanted: wanted == self._headset,
            partial(setattr, self, "_headset"),
        )
        self._timepoint = self.field(FRect(self.right - 200, 159, 200, 36), _("Or a follow-up"))
        self.note(_("In a study:"), self.left + 406, 177, 100)
        self.pills(
            FRect(self.left + 510, 160, 236, 34),
            {name: name for name in map(timepoint_name, (BASELINE, END))},
            lambda name: name == self._timepoint.text,
            lambda name: self._timepoint.set("" if name == self._timepoint.text else name),
        )
        self.footer(_("Start Lookout"), self._start, "play", primary=True)
        self._later = self.footer(_("Later one"), partial(self._step, 1), "next")
        self._earlier = self.footer(_("Earlier one"), partial(self._step, -1), "back")
        self._index = len(self._attempts) - 1
        self._step(0)

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        canvas.panel(FRect(self.left, 207, self.width, 2), theme.RAISED, radius=1)
        if not self._attempts:
            x = self.card.centerx
            canvas.art("lookout-star", (x - 70, 330), 120)
            canvas.art("lookout-rock", (x + 70, 330), 120)
            about = _(
                "A go/no-go game of about five minutes: press for the star, and not for the rock. "
                "With the headset, it also tests whether the trained signal goes with lapses."
            )
            canvas.text(about, (x, 440), 18, align="centre", width=760, lines=3)
            canvas.text(caveat(), (x, 520), 15, theme.MUTED, align="centre", width=760, lines=2)
            return
        attempt = self._attempts[self._index]
        self._draw_title(canvas, attempt)
        cautions = " ".join(attempt.cautions)
        if not attempt.scored:
            canvas.text(cautions, (self.left, 330), 18, theme.CORAL, width=self.width, lines=3)
            return
        self._draw_scores(canvas, attempt)
        write = partial(canvas.text, size=14, width=self.width)
        write(attempt.details, (self.left, 438), colour=theme.MUTED, lines=2)
        box, (verdict, figures) = FRect(self.left, 469, self.width, 72), attempt.link
        canvas.panel(box, theme.INK, radius=12, edge=theme.RAISED)
        write(_("Trained signal and lapses"), (box.left + 14, 493), colour=theme.MUTED, width=200)
        write(verdict, (box.left + 14, 518), size=16, bold=True, width=200)
        write(figures, (box.left + 222, box.centery), width=box.w - 234, lines=3)
        if not self.message:  # which takes this place
            write(cautions, (self.left, 608), colour=theme.CORAL, lines=2)
        intervals = _(
            "Intervals are 95%, and 99% for a change. Days differ by more than they show."
        )
        write(f"{intervals} {caveat()}", (self.left, 570), colour=theme.MUTED, lines=2)

    def _draw_title(self, canvas: Canvas, attempt: Attempt) -> None:
        session = attempt.session
        count = _("Attempt {number} of {total}")
        about = (
            count.format(number=self._index + 1, total=len(self._attempts)),
            f"{long_date(session.started.date())} {session.started:%H:%M}",
            attempt.timepoint,
        )
        canvas.text(" · ".join(filter(None, about)), (self.left, 232), 17, bold=True, width=700)
        marks = {
            _("SIMULATED"): session.simulated,
            _("Replayed"): session.source == "replay",
            _("Excluded"): session.excluded,
        }
        text = " · ".join(mark for mark, applies in marks.items() if applies)
        canvas.text(text, (self.right, 232), 17, theme.CORAL, bold=True, align="right", width=250)

    def _draw_scores(self, canvas: Canvas, attempt: Attempt) -> None:
        name, score, *since = (self.left + x for x in _COLUMNS)
        canvas.text(_("This attempt"), (score, 266), 14, theme.MUTED, bold=True)
        for x, title in zip(since, attempt.headings, strict=False):
            canvas.text(title, (x, 266), 14, theme.MUTED, bold=True, width=270)
        for index, row in enumerate(attempt.rows):
            y = 292 + _ROW * index
            canvas.text(row.name, (name, y), 15, bold=True, width=216)
            canvas.text(row.score, (score, y), 15, width=178)
            for x, (figures, verdict, clear) in zip(since, row.changes, strict=False):
                colour = theme.GOLD if clear else theme.MUTED
                canvas.text(figures, (x, y), 14, width=174)
                canvas.text(verdict, (x + 174, y), 14, colour, bold=clear, width=102)

    def _step(self, by: int) -> None:
        self._index += by
        self._earlier.enabled = self._index > 0
        self._later.enabled = self._index < len(self._attempts) - 1

    def _start(self) -> None:
        source = self.stage.station.options.source if self._headset else NO_HEADSET
        planner = partial(game_of("lookout").plan, timepoint=self._timepoint.text)
        # The station's timings, if it has any, are a flight's.
        self.console.start(self.player, planner, source=source, protocol=None)

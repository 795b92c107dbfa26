"""One band training in microvolts: the baseline, and each run."""

from functools import partial

from pygame import FRect

from bci.bands.protocol import Band, BandProtocol
from bci.language import _, decimal
from game.clinic.measures.figures import Summary
from game.scenes.console.console import Console
from game.scenes.console.screen import Screen
from game.training.bands.results import Part, convention, parts_of
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.table import Column, Table
from game.ui.text import clock, long_date

_CARD = FRect(60, 50, 1160, 620)


def _percent(share: float | None) -> str:
    return "–" if share is None else f"{share:.0%}"


def _microvolts(band: Band, part: Part) -> str:
    if band.key not in part.amplitudes:
        return "–"
    return f"{decimal(part.amplitudes[band.key], '.2f')} µV"


class RunsScene(Screen):
    name = "console-runs"

    def __init__(self, console: Console, session: Summary, protocol: BandProtocol) -> None:
        super().__init__(
            console, _CARD, _("What session {number} trained").format(number=session.number)
        )
        simulated = _("SIMULATED") if "simulated" in session.marks else ""
        about = (protocol.title, ", ".join(protocol.site), long_date(session.day), simulated)
        self._about, self.title_width = " · ".join(filter(None, about)), self.width / 2
        columns: list[Column[Part]] = [
            Column("", 4.4, lambda part: part.title),
            Column(_("Length"), 2, lambda part: clock(part.seconds)),
            *(Column(b.title, 4.4, partial(_microvolts, b)) for b in protocol.bands),
            Column(_("Reward rate"), 3.8, lambda part: _percent(part.reward_rate)),
            Column(_("Withheld"), 2.4, lambda part: _percent(part.withheld)),
        ]
        rect = FRect(self.left, 166, self.width, 396)
        self.table = self.form.add(Table(rect, _("No baseline was completed."), columns))
        self.table.show(parts_of(session.results))
        hidden = _("The runs are hidden while the study is blinded.") if session.blinded else ""
        self.note(f"{convention()} {hidden}", self.left, 618, self.width - 190, lines=3)
        self.form.focus = self.footer(_("Close"), self.escape, "back")

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        at = (self.right, self.card.top + 42)
        canvas.text(self._about, at, 17, theme.LILAC, align="right", width=self.width / 2)

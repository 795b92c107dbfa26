"""What one flight rewarded: a scalp map for each band."""

from pygame import FRect

from bci.language import _
from bci.signal.channels import position
from game.clinic.sessions import SavedSession
from game.clinic.summary import Summary
from game.clinic.trained import Band, caution, explanation, trained
from game.scenes.console.child.runs import RunsScene
from game.scenes.console.console import Console
from game.scenes.console.screen import Screen
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.scalp import draw_scalp
from game.ui.text import long_date

_CARD = FRect(60, 70, 1160, 580)
_WIDEST = 260  # of one band's column


class TrainedScene(Screen):
    name = "console-trained"

    def __init__(self, console: Console, session: SavedSession) -> None:
        title = _("What session {number} trained").format(number=session.number)
        super().__init__(console, _CARD, title)
        self._trained, self._caution = trained(self.saves, session), caution(session)
        self._about = long_date(session.started.date())
        self._about += f" · {_('SIMULATED')}" if session.simulated else ""
        self.title_width = self.width - 380
        self.form.focus = self.footer(_("Close"), self.escape, "back")

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        canvas.text(self._about, (self.right, 112), 17, theme.LILAC, align="right", width=360)
        bands, middle = self._trained.bands, self.card.centerx
        if not bands:
            canvas.text(self._trained.problem, (middle, 340), align="centre", width=800, lines=2)
            return
        step = min(self.width / len(bands), _WIDEST)
        for index, band in enumerate(bands):
            self._draw_band(canvas, band, middle + step * (index - (len(bands) - 1) / 2), step - 12)
        placed = any(map(position, bands[0].values))
        note = (
            explanation()
            if placed
            else _("The electrodes' places are not known, so there is no map.")
        )
        canvas.text(note, (middle, 524), 15, theme.MUTED, align="centre", width=self.width, lines=2)
        canvas.text(self._caution, (self.left, 610), 16, theme.CORAL, width=self.width - 200)

    def _draw_band(self, canvas: Canvas, band: Band, x: float, width: float) -> None:
        share = _("{share:.0%} of the weight").format(share=band.share)
        lines = (
            (band.name, 176, 20, theme.WHITE, True),
            (band.hertz, 202, 16, theme.MUTED, False),
            (band.direction, 410, 16, theme.WHITE, True),
            (band.sites, 436, 16, theme.WHITE, False),
            (share, 462, 15, theme.MUTED, False),
        )
        for text, y, size, colour, bold in lines:
            canvas.text(text, (x, y), size, colour, bold=bold, align="centre", width=width)
        draw_scalp(canvas, (x, 310), 72, band.values)


def trained_screen(console: Console, session: SavedSession, summary: Summary) -> Screen:
    """A band training's runs, or a decoder's scalp maps."""
    if summary.training:
        return RunsScene(console, summary, summary.training)
    return TrainedScene(console, session)

"""Closer looks at an intake: its scalp maps, its change from another, and its alpha peak."""

from collections.abc import Callable, Sequence
from functools import partial

from pygame import FRect

from bci.bands.protocol import BandProtocol
from bci.language import _
from bci.resting.change import Change
from bci.resting.findings import Comparison
from game.intake import offer, words
from game.intake.saved import Saved, earlier
from game.scenes.console.child.trained import draw_scalp
from game.scenes.console.console import Console
from game.scenes.console.screen import Screen
from game.scenes.intake.plot import draw_spectra
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.text import long_date

_CARD = FRect(60, 40, 1160, 640)
_MOST_CHOICES = 5


def source_mark(intake: Saved) -> str:
    """Says that an intake is not of this child in a headset, or does not count; or gives ""."""
    session = intake.session
    if session.simulated:
        return _("SIMULATED")
    return _("Excluded") if session.excluded else "" if session.worn else _("Replayed")


class _IntakeScreen(Screen):
    def __init__(self, console: Console, intake: Saved, title: str) -> None:
        super().__init__(console, _CARD, title)
        about = long_date(intake.session.started.date()), source_mark(intake)
        self._about, self.title_width = " · ".join(filter(None, about)), self.width - 380

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        at = (self.right, self.card.top + 42)
        canvas.text(self._about, at, 17, theme.LILAC, align="right", width=360)


class MapsScene(_IntakeScreen):
    name = "console-intake-maps"

    def __init__(self, console: Console, intake: Saved, maps: Sequence[words.Map]) -> None:
        super().__init__(console, intake, _("Resting EEG over the scalp"))
        self._maps = maps
        self.note(words.map_key(), self.left, 530, lines=2)
        self.form.focus = self.footer(_("Close"), self.escape, "back")

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        step = self.width / 5
        for index, one in enumerate(self._maps):
            x = self.card.centerx + step * (index - (len(self._maps) - 1) / 2)
            canvas.text(
                one.title, (x, 190), 17, bold=True, align="centre", width=step - 12, lines=2
            )
            draw_scalp(canvas, (x, 325), 82, one.values)
            canvas.text(one.middle, (x, 440), 17, align="centre")


class ChangeScene(_IntakeScreen):
    """Lays an intake over an earlier one: the first, unless the therapist picks another."""

    name = "console-intake-change"

    def __init__(self, console: Console, intake: Saved) -> None:
        super().__init__(console, intake, _("What changed at rest"))
        self._intake, before = intake, earlier(intake)
        self._earlier = [before[0], *before[1:][1 - _MOST_CHOICES :]]
        days = {at: one.when for at, one in enumerate(self._earlier)}
        self.label(_("Since"), self.left, 132, 90)
        rect = FRect(self.left + 96, 114, 200 * len(days), 36)
        self.pills(rect, days, lambda at: at == self._chosen, self._choose)
        self.form.focus = self.footer(_("Close"), self.escape, "back")
        self._choose(0)

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        before, comparison = self._earlier[self._chosen], self._comparison
        if not (comparison and (change := comparison.change)):
            text = _("These two have no clean electrode in common with the eyes open.")
            canvas.text(text, (self.card.centerx, 340), align="centre", width=800, lines=2)
            return
        days = before.when, self._intake.when
        spectra = list(zip(days, comparison.spectra, strict=True))
        draw_spectra(
            canvas,
            FRect(self.left, 172, 560, 320),
            spectra,
            None,
            words.sites_text(comparison.sites),
        )
        self._draw_parts(canvas, change, self.left + 600)
        canvas.text(words.change_text(change), (self.left, 528), 17, width=self.width, lines=2)
        same = self._intake.same_headset(before)
        colour = theme.MUTED if same else theme.CORAL
        canvas.text(
            words.change_caveat(same), (self.left, 584), 15, colour, width=self.width, lines=2
        )

    def _draw_parts(self, canvas: Canvas, change: Change, left: float) -> None:
        """Draws each part's interval against no change. A clear one is gold, and bold."""
        rows = [(_("Theta/beta in all"), change.total, change.total.clear)]
        rows += [(words.part_name(p), one, p in change.named) for p, one in change.parts.items()]
        reach = max(max(-row[1].low, row[1].high) for row in rows)
        zero, scale = self.right - 130, 124 / reach
        canvas.text(_("Change in theta/beta"), (left, 180), 14, theme.MUTED, width=240)
        canvas.text("0", (zero, 180), 14, theme.MUTED, align="centre")
        canvas.panel(FRect(zero - 1, 196, 2, 286), theme.EDGE, radius=1)
        for row, (name, one, clear) in enumerate(rows):
            y, colour = 224 + 57 * row, theme.GOLD if clear else theme.MUTED
            canvas.text(name, (left, y - 10), 16, bold=clear, width=240)
            canvas.text(
                "{} ({})".format(*words.percent(one)), (left, y + 12), 14, colour, width=240
            )
            width = max(scale * (one.high - one.low), 4)
            canvas.panel(FRect(zero + scale * one.low, y - 2, width, 4), colour, radius=2)
            canvas.disc((zero + scale * one.value, y), 6, colour)

    def _choose(self, at: int) -> None:
        before, after = self._earlier[at].findings, self._intake.findings
        self._chosen, self._comparison = at, Comparison(before, after) if before and after else None


class AlphaScene(_IntakeScreen):
    """Shows the spectrum that a peak comes from, before any band is moved by it."""

    name = "console-intake-alpha"

    def __init__(
        self,
        console: Console,
        intake: Saved,
        protocol: BandProtocol,
        use: Callable[[BandProtocol], None],
    ) -> None:
        super().__init__(console, intake, _("Set from the alpha peak"))
        self._found, x = intake.findings, self.left + 700
        peak = self._found.peak if self._found else None
        if self._found:
            figure = words.figures_of(self._found)[0]
            self.label(f"{figure.title}: {figure.value}", x, 170)
            self.note(" · ".join(filter(None, [figure.interval, figure.where])), x, 196)
        if stays := offer.why_not_move(peak, protocol.alpha_hertz):
            self.label(stays, x, 290, lines=5)
        elif peak:
            moved = offer.moved(protocol, peak)
            for row, (old, new) in enumerate(zip(protocol.bands, moved.bands, strict=True)):
                self.label(new.title, x, 256 + 52 * row)
                self.note(_("Now {band}").format(band=old.hertz), x, 278 + 52 * row)
            move = partial(self.dismiss, partial(use, moved))
            self.footer(_("Move the bands"), move, "check", primary=True)
        self.form.focus = self.footer(_("Back"), self.escape, "back")

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        if found := self._found:
            spectra = list(
                zip((_("Eyes open"), _("Eyes closed")), found.alpha_spectra, strict=True)
            )
            draw_spectra(
                canvas,
                FRect(self.left, 140, 660, 430),
                spectra,
                found.peak,
                words.sites_text(found.alpha_sites),
            )

"""A child's intakes in the console: their spectra and figures, and the protocol that one offers."""

from pygame import FRect

from bci.language import _
from game.games import game_of
from game.intake import offer, words
from game.intake.saved import INTAKE, Saved, earlier, intakes
from game.scenes.console.child.assess import AssessPage
from game.scenes.console.dialog import DialogScene
from game.scenes.intake.details import ChangeScene, MapsScene, source_mark
from game.scenes.intake.plot import draw_spectra
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.table import Column, Table

_LIST, _PLOT = 240, 400  # widths


def _icon(intake: Saved) -> str:
    return "alert" if not intake.measured else "flask" if source_mark(intake) else "headset"


class IntakePage(AssessPage):
    name = "console-intake"
    _shown: Saved | None

    @staticmethod
    def heading() -> str:
        return _("Resting EEG")

    def fill(self) -> None:
        rect = FRect(self.left, 162, _LIST, 290)
        columns = [Column[Saved]("", 1, lambda one: one.when)]
        self.table = self.form.add(Table(rect, "", columns, icon=_icon))
        self.table.show(intakes(self.saves, self.player.id)[::-1])
        self.table.visible = self.table.enabled
        self.footer(_("Record"), self._record, "play", primary=True)
        self._accepter = self.footer(_("Accept"), self._ask_to_accept, "check")
        self._comparer = self.footer(_("Compare"), self._compare, "noisy")
        self._mapper = self.footer(_("Maps"), self._show_maps, "target")
        self._show(self.table.selected)

    def update(self, dt: float) -> None:
        super().update(dt)
        if self.table.selected is not self._shown:
            self._show(self.table.selected)

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        left = self.left + _LIST + 16
        if not self._shown:
            about = _(
                "No resting EEG yet. It takes about five minutes: the child sits still with their "
                "eyes open and then closed, led by voice. Record one before training, and again "
                "to see what has changed."
            )
            canvas.text(
                about, (self.card.centerx, 370), 19, theme.MUTED, align="centre", width=640, lines=5
            )
            return
        canvas.text(source_mark(self._shown), (self.left, 480), 17, theme.LILAC, width=_LIST)
        if (found := self._shown.findings) and (found.sites or found.alpha_sites):
            spectra = found.alpha_spectra if found.alpha_sites else found.central_spectra
            sites = words.sites_text(found.alpha_sites or found.sites)
            names = _("Eyes open"), _("Eyes closed")
            area = FRect(left, 160, _PLOT, 336)
            draw_spectra(canvas, area, list(zip(names, spectra, strict=True)), found.peak, sites)
            for row, figure in enumerate(self._figures):
                self._draw_figure(canvas, figure, area.right + 24, 176 + 82 * row)
            canvas.text(
                words.no_norms(), (self.left, 580), 13, theme.MUTED, width=self.width, lines=2
            )
        colour = theme.CORAL if self._problem else theme.WHITE
        at = (self.left, 532) if self._figures else (left + 20, 340)
        canvas.text(
            self._problem or self._advice, at, 15, colour, width=self.right - at[0], lines=3
        )

    def _draw_figure(self, canvas: Canvas, figure: words.Figure, x: float, y: float) -> None:
        canvas.text(figure.title, (x, y), 14, theme.MUTED, width=self.right - x)
        canvas.text(figure.value, (x, y + 29), 25, bold=True, width=104)
        canvas.text(figure.interval, (x + 110, y + 21), 14, width=self.right - x - 110)
        canvas.text(figure.where, (x + 110, y + 39), 13, theme.MUTED, width=self.right - x - 110)

    def _show(self, intake: Saved | None) -> None:
        self._shown, found = intake, intake.findings if intake else None
        usable = found and (found.sites or found.alpha_sites)
        self._figures = words.figures_of(found) if found and usable else []
        unreadable = _("This intake's EEG cannot be read. Restore it from a backup.")
        self._problem = " ".join(words.problems(found)) if found else unreadable
        self._offer = offer.offer_from(found) if found and intake and intake.measured else None
        self._advice = self._offer.reason if self._offer else ""
        if protocol := self._offer and self._offer.protocol:
            offered = _("Offered: {protocol}.").format(protocol=protocol.title)
            self._advice = f"{offered} {self._advice}"
        self._maps = words.maps_of(found) if found else []
        self._accepter.enabled = bool(protocol)
        self._mapper.enabled = bool(self._maps)
        self._comparer.enabled = bool(intake and intake.measured and found and earlier(intake))

    def _record(self) -> None:
        # The station's own timings, if it was started with any, are a flight's.
        self.console.start(self.player, game_of(INTAKE).plan, protocol=None)

    def _compare(self) -> None:
        if self._shown:
            self.stage.push(ChangeScene(self.console, self._shown))

    def _show_maps(self) -> None:
        if self._shown:
            self.stage.push(MapsScene(self.console, self._shown, self._maps))

    def _ask_to_accept(self) -> None:
        if not (self._offer and (protocol := self._offer.protocol)):
            return
        bands = "; ".join(band.title for band in protocol.bands)
        text = f"{', '.join(protocol.site)}: {bands}. {self._offer.reason} {self.fixed_note}"
        title = _("Train on {protocol}?").format(protocol=protocol.title)
        self.stage.push(DialogScene(self.console, title, text, {_("Accept"): self._accept}))

    def _accept(self) -> None:
        assert self._offer
        assert self._offer.protocol
        self.player = offer.accept(self.saves, self.player, self._offer.protocol)
        self.say(_("Saved."))

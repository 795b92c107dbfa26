"""What one flight rewarded: a scalp map for each band."""

from collections.abc import Mapping

import numpy as np
import pygame
from pygame import FRect, Surface

from bci.language import _
from bci.signal.channels import position
from game.clinic.measures.scalp_field import CLEAR, palette, shades
from game.clinic.recordings.sessions import SavedSession
from game.scenes.console.console import Console
from game.scenes.console.screen import Screen
from game.training.decoder.trained import Band, caution, explanation, trained
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.raster import paint
from game.ui.text import long_date
from game.ui.theme import Point

_PIXELS = 64  # the field is smooth, so it is painted small and stretched
_CARD = FRect(60, 70, 1160, 580)
_WIDEST = 260  # of one band's column


def _painted(known: list[tuple[float, float, float]], side: int) -> Surface:
    places = shades(known, _PIXELS).T
    colours = palette()[places]
    colours[places == CLEAR] = theme.RAISED
    field = pygame.transform.smoothscale(
        pygame.surfarray.make_surface(colours).convert_alpha(), (side, side)
    )
    axis = np.arange(side) + 0.5 - side / 2
    inside = np.clip(side / 2 - np.hypot(axis[:, None], axis), 0, 1)
    pygame.surfarray.pixels_alpha(field)[:] = 255 * inside
    return field


def draw_scalp(canvas: Canvas, at: Point, radius: float, values: Mapping[str, float]) -> None:
    """Draws `values`, -1 to 1, over the scalp. An electrode with no known place is left out."""
    known = [(xy[0], -xy[1], value) for name, value in values.items() if (xy := position(name))]
    area = canvas.area(FRect(at[0] - radius, at[1] - radius, 2 * radius, 2 * radius))
    if known:
        key = ("scalp", area.w, *known)
        if image := canvas.images.get_soon(key, lambda: _painted(known, area.w)):
            canvas.surface.blit(image, area)
    dots = "".join(f'<circle cx="{50 * x:.1f}" cy="{50 * y:.1f}" r="1.3"/>' for x, y, _ in known)
    head = (
        f'<g transform="scale({radius / 50}) translate(60 60)">'
        f'<g fill="none" stroke="{paint(theme.MUTED)}" stroke-width="1.5"><circle r="50"/>'
        '<path d="M-7-49.5 0-58 7-49.5M-49-9q-10 9 0 18M49-9q10 9 0 18"/></g>'
        f'<g fill="{paint(theme.INK)}">{dots}</g></g>'
    )
    reach = 1.2 * radius
    canvas.figure(FRect(at[0] - reach, at[1] - reach, 2 * reach, 2 * reach), head)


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

"""Where the live view's cards go, in a window or in a panel, and what they all draw with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pygame
from numpy.typing import NDArray
from pygame import FRect

from bci.arrays import Floats
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.compact import Pill
from game.ui.widgets import Widget


@dataclass(frozen=True)
class Layout:
    """The cards of one form of the live view, in logical units."""

    size: tuple[int, int]
    header: FRect
    traces: FRect  # if the spectrum has no card, this has tabs for it and for the bands
    bands: FRect | None
    spectrum: FRect | None
    gauges: FRect
    figures: FRect
    controls: FRect
    private: bool  # the child cannot see it
    text: float  # the size of its ordinary words
    lanes: int  # electrodes on a page

    def without_bands(self) -> "Layout":
        """Gives the room of the bands' traces to the electrodes'."""
        if not self.bands:
            return self
        return replace(self, traces=self.traces.union(self.bands), bands=None, lanes=12)

    @property
    def cards(self) -> list[FRect]:
        left = (self.header, self.traces, self.bands, self.spectrum)
        return [card for card in (*left, self.gauges, self.figures, self.controls) if card]


WINDOW = Layout(
    (1280, 720),
    header=FRect(12, 8, 1256, 60),
    traces=FRect(12, 76, 600, 308),
    bands=FRect(12, 392, 600, 176),
    spectrum=FRect(12, 576, 600, 136),
    gauges=FRect(620, 76, 648, 364),
    figures=FRect(620, 448, 648, 64),
    controls=FRect(620, 520, 648, 192),
    private=True,
    text=16,
    lanes=8,
)
PANEL = Layout(
    (440, 720),
    header=FRect(4, 4, 432, 48),
    traces=FRect(4, 56, 432, 170),
    bands=None,
    spectrum=None,
    gauges=FRect(4, 230, 432, 266),
    figures=FRect(4, 500, 432, 50),
    controls=FRect(4, 554, 432, 162),
    private=False,
    text=13,
    lanes=4,
)


class Chip(Pill):
    """One of several options, small enough for the top of a card."""

    radius = 8.0
    size = 13

    def draw(self, canvas: Canvas, focused: bool, pointer: theme.Point | None) -> None:
        rect, chosen = self.rect, self.chosen()
        fill = theme.LILAC if chosen else theme.RAISED if pointer else theme.INK
        canvas.panel(rect, fill, radius=self.radius)
        ink = theme.INK if chosen else theme.WHITE
        canvas.text(self.label, rect.center, self.size, ink, bold=chosen, align="centre")


def offer(widget: Widget, visible: bool, enabled: bool = True) -> None:
    """Shows or hides a widget. A hidden one takes no clicks."""
    widget.visible, widget.enabled = visible, visible and enabled


def wipe(canvas: Canvas, card: FRect) -> None:
    """Clears a card, all but its rim."""
    canvas.surface.fill(theme.PANEL, canvas.area(card.inflate(-9, -7)))


def draw_line(
    canvas: Canvas,
    rect: FRect,
    heights: Floats,
    inks: Sequence[theme.Colour],
    picks: NDArray[np.bool_] | None = None,
    thick: float = 1.0,
) -> None:
    """Draws evenly spaced `heights`, from 0 at the foot of `rect` to 1, with a gap for each NaN.

    The line has the first of the `inks`, or the second wherever `picks` is true.
    """
    left, foot = canvas.to_pixels(rect.bottomleft)
    across = np.linspace(left, left + rect.w * canvas.scale, heights.size)
    points = np.column_stack([across, foot - heights.clip(0, 1) * rect.h * canvas.scale]).tolist()
    kinds = np.where(np.isnan(heights), -1, 0 if picks is None else picks)
    for start, end in pairwise([0, *(np.flatnonzero(np.diff(kinds)) + 1).tolist(), heights.size]):
        if kinds[start] >= 0:
            joined = start > 0 and kinds[start - 1] >= 0
            run = points[start - joined : end]
            run = run if len(run) > 1 else run * 2
            pygame.draw.lines(canvas.surface, inks[kinds[start]], False, run, canvas.length(thick))

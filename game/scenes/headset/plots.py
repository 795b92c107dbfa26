"""The helmet check's pictures: the head map, the live traces and the spectrum."""

import math
from collections.abc import Sequence

import numpy as np
import pygame
from numpy.typing import NDArray
from pygame import FRect

from bci.feedback import Contact, Electrode
from bci.language import _
from game.scenes.headset.advice import MARKS
from game.ui import parts, theme
from game.ui.canvas import Canvas

_HEAD_RADIUS = 126
_TRACE_MICROVOLTS = 50  # at the edge of a row
_FEW = 2  # so few traces have room for twice that, which a child's slow waves need
_TRACE_POINTS = 125
_TOP_HERTZ, _DECIBELS = 65, (-20, 40)
_MOST_SPECTRA = 32


def _curve(
    canvas: Canvas,
    rect: FRect,
    heights: NDArray[np.float64],
    colour: theme.Colour,
    smooth: bool,
    line: float = 0.9,
) -> None:
    """Draws evenly spaced `heights`, from 0 at the foot of `rect` to 1 at its top."""
    left, foot = canvas.to_pixels(rect.bottomleft)
    across = left + np.arange(heights.size) * (rect.w * canvas.scale / (heights.size - 1))
    points = np.column_stack([across, foot - heights.clip(0, 1) * rect.h * canvas.scale]).tolist()
    if smooth and canvas.scale < 2:  # smooth lines are slow, and one pixel thin
        pygame.draw.aalines(canvas.surface, colour, False, points)
    else:
        pygame.draw.lines(canvas.surface, colour, False, points, canvas.length(line))


def draw_head(canvas: Canvas, centre: theme.Point, electrodes: Sequence[Electrode]) -> None:
    canvas.art("head", (centre[0], centre[1] - 6), 356)
    placed = [(one, one.position) for one in electrodes if one.position]
    roomy = len(placed) <= 24
    # The outermost ring of the 10-20 system is at 0.8; spread it out to make room for names.
    reach = _HEAD_RADIUS / max([0.86, *(math.hypot(*position) for __, position in placed)])
    for electrode, (x, y) in placed:
        at = (centre[0] + x * reach, centre[1] - y * reach)
        icon, colour = MARKS[electrode.contact]
        parts.token(canvas, icon, at, 13 if roomy else 9, colour)
        if roomy:
            below = (at[0], at[1] + 22)
            canvas.text(electrode.name, below, 12, bold=True, align="centre", width=56)
    if electrodes and not placed:
        unknown = _("The headset does not say where its sensors are.")
        canvas.text(unknown, centre, 18, align="centre", width=230, lines=3)


def trace_scale(electrodes: Sequence[Electrode]) -> str:
    """Gives the caption of `draw_traces`."""
    return f"2 s · ±{_TRACE_MICROVOLTS * _stretch(electrodes)} µV"


def _stretch(electrodes: Sequence[Electrode]) -> int:
    return 2 if len(electrodes) <= _FEW else 1


def draw_trace(
    canvas: Canvas, rect: FRect, electrode: Electrode, smooth: bool = True, stretch: int = 1
) -> None:
    trace = electrode.trace[:: max(electrode.trace.size // _TRACE_POINTS, 1)]
    if trace.size > 1:
        heights = 0.5 + trace / (2 * _TRACE_MICROVOLTS * stretch)
        _curve(canvas, rect, heights, MARKS[electrode.contact][1], smooth)


def draw_traces(
    canvas: Canvas, rect: FRect, electrodes: Sequence[Electrode], smooth: bool = True
) -> None:
    count = len(electrodes)
    columns = 1 if count <= 8 else 2 if count <= 24 else 3 if count <= 42 else 4
    columns = min(max(columns, math.ceil(count * 20 / rect.h)), 6)
    rows = math.ceil(count / columns)
    width, height = rect.w / columns, min(rect.h / rows, 110 * _stretch(electrodes))
    top = rect.centery - height * rows / 2
    size, label = (theme.SMALL, 88) if columns < 3 else (13, 68)
    for index, electrode in enumerate(electrodes):
        x, y = rect.left + width * (index // rows), top + height * (index % rows + 0.5)
        icon, colour = MARKS[electrode.contact]
        parts.token(canvas, icon, (x + 12, y), min(11, round(height * 0.4)), colour)
        canvas.text(electrode.name, (x + 29, y), size, bold=True, width=label - 30)
        row = FRect(x + label, y - height / 2, width - label - 14, height)
        draw_trace(canvas, row, electrode, smooth and count <= 8, _stretch(electrodes))


def draw_spectrum(
    canvas: Canvas, rect: FRect, electrodes: Sequence[Electrode], each: bool = True
) -> None:
    """Draws the good electrodes' median in white and, if asked, `each` in its state's colour."""
    plot, (low, high) = FRect(rect.left + 40, rect.top + 8, rect.w - 56, rect.h - 32), _DECIBELS

    def x_of(hertz: float) -> float:
        return plot.left + plot.w * (hertz - 1) / (_TOP_HERTZ - 1)

    def rule(start: theme.Point, end: theme.Point) -> None:
        pygame.draw.line(
            canvas.surface, theme.RAISED, canvas.to_pixels(start), canvas.to_pixels(end)
        )

    def curve(levels: NDArray[np.float64], colour: theme.Colour, line: float) -> None:
        span = FRect(plot.topleft, (x_of(levels.size) - plot.left, plot.h))
        _curve(canvas, span, (levels - low) / (high - low), colour, False, line)

    for hertz in range(10, _TOP_HERTZ, 10):
        rule((x_of(hertz), plot.top), (x_of(hertz), plot.bottom))
        canvas.text(f"{hertz} Hz", (x_of(hertz), plot.bottom + 14), 13, theme.MUTED, align="centre")
    for level in range(low, high + 1, 20):
        y = plot.bottom - plot.h * (level - low) / (high - low)
        rule((plot.left, y), (plot.right, y))
        canvas.text(str(level), (plot.left - 10, y), 13, theme.MUTED, align="right")
    spectra = [(one.contact, one.spectrum) for one in electrodes if one.spectrum is not None]
    spectra.sort(key=lambda pair: pair[0] is not Contact.GOOD)  # faults are drawn last, and always
    for contact, levels in spectra[-_MOST_SPECTRA:] if each else ():
        fade = 0.55 if contact is Contact.GOOD else 0.0
        curve(levels, theme.mix(MARKS[contact][1], theme.PANEL, fade), 0.9)
    if good := [levels for contact, levels in spectra if contact is Contact.GOOD]:
        curve(np.median(good, axis=0), theme.WHITE, 2.5)

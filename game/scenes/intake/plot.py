"""Resting spectra, drawn over one another."""

import math
from collections.abc import Sequence

import numpy as np
from pygame import FRect

from bci.language import _
from bci.resting.measures import BETA, THETA, Peak
from bci.resting.spectra import HERTZ, Spectrum
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.raster import paint

_LOOKS = ((theme.TEAL, ""), (theme.GOLD, ' stroke-dasharray="7 4"'))
_AXIS, _KEY = 34, 26  # room for the axes' numbers, and for the key


def draw_spectra(
    canvas: Canvas,
    area: FRect,
    spectra: Sequence[tuple[str, Spectrum | None]],
    peak: Peak | None,
    sites: str,
) -> None:
    """Draws up to two named spectra in decibels, with the bands and the peak's interval shaded."""
    lines = [
        (name, 10 * np.log10(one.power), *look)
        for (name, one), look in zip(spectra, _LOOKS, strict=False)
        if one
    ]
    if not lines:
        return
    rect = FRect(area.left + _AXIS, area.top + _KEY, area.w - _AXIS, area.h - _KEY - 22)
    low = 5 * math.floor(min(line[1].min() for line in lines) / 5)
    high = 5 * math.ceil(max(line[1].max() for line in lines) / 5 + 0.01)

    def across(hertz: float) -> float:
        return float(rect.w * hertz / HERTZ[-1])

    def up(level: float) -> float:
        return float(rect.h * (high - level) / (high - low))

    def shade(start: float, end: float, colour: theme.Colour, opacity: float) -> str:
        box = f'x="{across(start):.1f}" width="{across(end - start):.1f}" height="{rect.h}"'
        return f'<rect {box} fill="{paint(colour)}" fill-opacity="{opacity}"/>'

    canvas.panel(rect, theme.INK, radius=4)
    shapes = shade(*THETA, theme.RAISED, 0.4) + shade(*BETA, theme.RAISED, 0.4)
    shapes += shade(peak.low, peak.high, theme.LILAC, 0.45) if peak else ""
    for level in range(10 * math.ceil(low / 10), high + 1, 10):
        shapes += f'<path d="M0 {up(level):.1f}H{rect.w}" stroke="{paint(theme.RAISED)}"/>'
        text = str(level).replace("-", "\N{MINUS SIGN}")
        canvas.text(text, (rect.left - 6, rect.top + up(level)), 13, theme.MUTED, align="right")
    key = rect.left
    canvas.text("dB", (rect.left - 6, area.top + 8), 13, theme.MUTED, align="right")
    for name, levels, colour, dashes in lines:
        stroke = f'fill="none" stroke="{paint(colour)}" stroke-width="2.5"{dashes}'
        points = zip(HERTZ, levels, strict=True)
        path = " ".join(f"{across(hertz):.1f},{up(level):.1f}" for hertz, level in points)
        shapes += f'<polyline points="{path}" {stroke} stroke-linejoin="round"/>'
        canvas.figure(FRect(key + 8, area.top + 4, 26, 8), f'<path d="M0 4H26" {stroke}/>')
        canvas.text(name, (key + 40, area.top + 8), 14, width=rect.w / 2 - 50)
        key += min(canvas.measure(name, 14) + 56, rect.w / 2)
    canvas.figure(rect, shapes)
    canvas.text(sites, (rect.right - 10, rect.top + 16), 14, theme.MUTED, align="right", width=180)
    for name, band in ((_("theta"), THETA), (_("beta"), BETA)):
        at = (rect.left + across(sum(band) / 2), rect.bottom - 12)
        canvas.text(name, at, 12, theme.MUTED, align="centre")
    for hertz in (4, 8, 13, 21, 30):
        at = (rect.left + across(hertz), rect.bottom + 12)
        canvas.text(str(hertz), at, 13, theme.MUTED, align="centre")
    canvas.text("40 Hz", (rect.right, rect.bottom + 12), 13, theme.MUTED, align="right")

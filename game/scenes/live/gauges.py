"""Each band's microvolts, or the decoder's score, as a bar against its threshold."""

from collections.abc import Callable, Sequence
from functools import partial

import pygame
from pygame import FRect

from bci.bands.protocol import MOST_BANDS
from bci.feedback import Gauge
from bci.language import _, decimal
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.compact import SmallButton
from game.ui.form import Form

_STEP = 0.04  # of a band's threshold, or of the score's range
_TALLEST = 104


def _is_band(gauge: Gauge) -> bool:
    return gauge.key != "score"


def _title(gauge: Gauge) -> str:
    if not _is_band(gauge):
        return gauge.title
    return (_("Reward {band}") if gauge.above else _("Inhibit {band}")).format(band=gauge.title)


def _figures(gauge: Gauge) -> str:
    value = decimal(gauge.value, "z.1f") + " µV" * _is_band(gauge)
    if gauge.threshold is None:
        return value
    words = _("{value} · keep above {level}") if gauge.above else _("{value} · keep below {level}")
    return words.format(value=value, level=decimal(gauge.threshold, "z.2f"))


class Gauges:
    """A row for each, with buttons that lower and raise its threshold."""

    def __init__(
        self, form: Form, card: FRect, text: float, move: Callable[[str, float], None]
    ) -> None:
        self._room, self._text, self._move = card.inflate(-28, -16), text, move
        self._gauges: Sequence[Gauge] = ()
        self._ends: dict[str, float] = {}  # kept, so that a moved threshold is seen to move
        self._buttons = [
            [
                form.add(SmallButton(FRect(), "", press, icon=icon, icon_only=True))
                for icon, way in (("minus", -1), ("plus", 1))
                if (press := partial(self._nudge, row, way))
            ]
            for row in range(MOST_BANDS)
        ]
        self.show(())

    def show(self, gauges: Sequence[Gauge]) -> None:
        self._gauges = gauges
        for row, (lower, higher) in enumerate(self._buttons):
            gauge = gauges[row] if row < len(gauges) else None
            for button, right in ((lower, 46), (higher, 0)):
                button.visible, button.enabled = gauge is not None, bool(gauge and gauge.movable)
                if gauge:
                    line = self._line(row)
                    side = min(line.h - 8, 38)
                    button.rect = FRect(line.right - right - 38, line.centery - side / 2, 38, side)
            if gauge:
                lower.label = _("Lower {gauge}").format(gauge=gauge.title)
                higher.label = _("Raise {gauge}").format(gauge=gauge.title)

    def draw(self, canvas: Canvas) -> None:
        for row, gauge in enumerate(self._gauges):
            line, end = self._line(row), self._end(gauge)
            line.w -= 100
            thick = min(line.h * 0.28, 24)
            bar = FRect(line.left, line.centery + 3, line.w, thick)
            y = line.centery - self._text * 0.7
            canvas.text(_title(gauge), (line.left, y), self._text, bold=True, width=line.w * 0.46)
            canvas.text(_figures(gauge), (line.right, y), self._text - 1, align="right")
            start = 0.0 if _is_band(gauge) else -end
            value, level = (
                min(max((one - start) / (end - start), 0), 1)
                for one in (gauge.value, gauge.threshold or 0.0)
            )
            met = gauge.threshold is not None and (gauge.value > gauge.threshold) == gauge.above
            colour = theme.TEAL if met else theme.LILAC if gauge.threshold is None else theme.CORAL
            canvas.panel(bar, theme.INK, radius=5)
            canvas.panel(bar, colour, radius=5, share=value)
            if gauge.threshold is not None:
                mark = FRect(bar.left + bar.w * level - 1.5, bar.top - 3, 3, bar.h + 6)
                pygame.draw.rect(canvas.surface, theme.WHITE, canvas.area(mark))

    def _line(self, row: int) -> FRect:
        height = min(self._room.h / len(self._gauges), _TALLEST)
        top = self._room.centery - height * len(self._gauges) / 2
        return FRect(self._room.left, top + height * row, self._room.w, height)

    def _end(self, gauge: Gauge) -> float:
        end = self._ends.get(gauge.key, 0.0)
        if not _is_band(gauge):
            end = max(end, 1.0, min(abs(gauge.value), 8.0))
        elif gauge.threshold is None:
            return max(2.0 ** round(gauge.value + 1).bit_length(), 16.0)
        elif not 0.1 * end < gauge.threshold < 0.85 * end:
            end = gauge.threshold * (3.0 if gauge.above else 1.6)
        self._ends[gauge.key] = end
        return end

    def _nudge(self, row: int, way: int) -> None:
        gauge = self._gauges[row]
        if gauge.threshold is not None:
            step = _STEP * (gauge.threshold if _is_band(gauge) else self._end(gauge))
            self._move(gauge.key, gauge.threshold + way * max(step, 0.01))

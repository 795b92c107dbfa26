"""Each band's microvolts, or the decoder's score, over time and against its threshold."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pygame
from pygame import FRect
from pygame.event import Event

from bci.arrays import Floats
from bci.bands.protocol import MOST_BANDS
from bci.errors import InputError
from bci.feedback import Gauge, GaugeHistory, Signal, Vitals
from bci.language import _, decimal
from bci.scope import HISTORY_SPANS
from game.scenes.live.layout import Chip, Layout, draw_line, offer
from game.scenes.live.signals import Viewing
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.compact import Field, SmallButton
from game.ui.form import Form
from game.ui.text import read_number

if TYPE_CHECKING:
    from game.training.mission import Mission

_STEP = 0.04  # of a band's threshold, or of the score's range
_ROOMY = 70  # the height of a row that has room for Hand back under its threshold


def _is_band(gauge: Gauge) -> bool:
    return gauge.key != "score"


def _title(gauge: Gauge) -> str:
    if not _is_band(gauge):
        return gauge.title
    return (_("Reward {band}") if gauge.above else _("Inhibit {band}")).format(band=gauge.title)


def _limits(gauge: Gauge) -> tuple[float, float]:
    """Gives the lowest and the highest threshold that can be set."""
    return (0.01, 1000.0) if _is_band(gauge) else (-8.0, 8.0)


def _typed_level(gauge: Gauge, typed: str) -> float:
    """Reads a threshold as it was typed. Raises InputError if it will not do."""
    low, high = _limits(gauge)
    level = read_number(typed.replace("µV", "").replace("uV", ""))
    if level is None or not low <= level <= high:
        message = _(
            "“{typed}” cannot be the threshold, so it has not moved. Type a number from {low:g} "
            "to {high:g}, and press Enter."
        )
        raise InputError(message.format(typed=typed, low=low, high=high))
    return level


class _Level(Field):
    """A threshold's box. It follows the threshold until it is typed in, and typing replaces it."""

    radius, margins = 8.0, (7.0, 3)
    _level = ""

    @property
    def edited(self) -> bool:
        return self.text != self._level

    def follow(self, level: str, keep_typing: bool) -> None:
        if self.text != level and not (keep_typing and self.edited):
            self.text = level
        self._level = level

    def key(self, event: Event) -> bool:
        if event.type == pygame.TEXTINPUT and not self.edited and self.before_caret == self.text:
            self.text = ""
        return super().key(event)

    def press(self, at: theme.Point, clicks: int = 1, shift: bool = False) -> None:
        super().press(at, clicks if self.edited else 3, shift)  # three clicks select it all

    def _draw_label(self, canvas: Canvas, box: FRect) -> None:
        """Draws nothing: its row names it."""


class _Row:
    """One gauge's controls: lower, type, raise, and hand back."""

    def __init__(self, form: Form, size: float, act: Callable[[str], None]) -> None:
        def button(name: str, icon: str) -> SmallButton:
            return SmallButton(FRect(), "", partial(act, name), icon=icon, icon_only=True)

        self.lower = form.add(button("lower", "minus"))
        self.box = form.add(_Level(FRect(), "", limit=10, submit=partial(act, "type")))
        self.higher = form.add(button("raise", "plus"))
        self.back = form.add(_HandBack(FRect(), "", partial(act, "hand back")))
        for widget in (self.lower, self.box, self.higher, self.back):
            widget.size, widget.radius = round(size) - 1, 8

    def place(self, gauge: Gauge | None, line: FRect) -> None:
        known = gauge is not None and gauge.threshold is not None
        for widget in (self.lower, self.box, self.higher):
            offer(widget, known, bool(gauge and gauge.movable))
        offer(self.back, bool(known and gauge and gauge.held))
        if not gauge:
            return
        side, box, roomy = min(line.h - 8, 30), 4.2 * self.box.size, line.h >= _ROOMY
        top = line.top + 5 if roomy else line.centery - side / 2
        self.higher.rect = FRect(line.right - 28, top, 28, side)
        self.box.rect = FRect(line.right - 31 - box, top, box, side)
        self.lower.rect = FRect(line.right - 62 - box, top, 28, side)
        self.back.rect = FRect(self.lower.rect.left, top + side + 5, box + 62, 28)
        if not roomy:
            self.back.rect = self.lower.rect.move(-32, 0)
        self.lower.label = _("Lower {gauge}").format(gauge=gauge.title)
        self.higher.label = _("Raise {gauge}").format(gauge=gauge.title)
        self.box.label = _("Threshold of {gauge}").format(gauge=gauge.title)
        self.back.label = _("Hand back {gauge}").format(gauge=gauge.title)


class _HandBack(SmallButton):
    """Says "Hand back" where there is room, and else shows the lock that it would open."""

    def draw(self, canvas: Canvas, focused: bool, pointer: theme.Point | None) -> None:
        self._plate(canvas, pointer is not None)
        rect, y = self.rect, self.rect.centery - 2
        canvas.icon("lock", (rect.left + 14, y), 14, theme.GOLD)
        if rect.w > 2 * rect.h:
            at = (rect.centerx + 9, y)
            canvas.text(_("Hand back"), at, self.size - 1, bold=True, align="centre")


class Gauges:
    """A row for each gauge: its history, its share of time met, and its threshold's controls."""

    def __init__(
        self,
        form: Form,
        layout: Layout,
        mission: "Mission",
        viewing: Viewing,
        say: Callable[[str], None],
    ) -> None:
        self._form, self._mission, self._viewing, self._say = form, mission, viewing, say
        card, self._text = layout.gauges, layout.text
        self._room = FRect(card.left + 14, card.top + 38, card.w - 28, card.h - 46)
        self._gauges: Sequence[Gauge] = ()
        self._ends: dict[str, float] = {}  # kept, so that a moved threshold is seen to move
        self._spans = [
            form.add(Chip(FRect(card.right - 183 + 58 * n, card.top + 10, 55, 24), *self._span(s)))
            for n, s in enumerate(HISTORY_SPANS)
        ]
        self._rows = [_Row(form, layout.text, partial(self._act, n)) for n in range(MOST_BANDS)]
        self.show(())

    def show(self, gauges: Sequence[Gauge]) -> None:
        self._gauges = gauges
        for chip in self._spans:
            offer(chip, bool(gauges))
        for index, row in enumerate(self._rows):
            gauge = gauges[index] if index < len(gauges) else None
            row.place(gauge, self._line(index))
            if gauge and gauge.threshold is not None:
                row.box.follow(decimal(gauge.threshold, "z.2f"), self._form.focus is row.box)

    def draw(self, canvas: Canvas, vitals: Vitals) -> None:
        if not self._gauges:
            return
        at = (self._room.left + 2, self._room.top - 16)
        canvas.text(_("History and thresholds"), at, 14, bold=True)
        history = self._mission.history(self._viewing.history_seconds)
        current = vitals.measuring and vitals.signal is Signal.GOOD
        controls = (one for row in self._rows for one in (row.back, row.lower) if one.visible)
        right = min((one.rect.left - 10 for one in controls), default=self._room.right)
        for index, gauge in enumerate(self._gauges):
            line = self._line(index)
            line.w = right - line.left
            share = gauge.met if _is_band(gauge) else vitals.reward_rate
            self._draw_words(canvas, line, gauge, current, share)
            top = line.top + self._text + 7
            plot = FRect(line.left, top, line.w - 14, line.bottom - top - 4)
            canvas.surface.fill(theme.INK, canvas.area(plot))
            if past := history.get(gauge.key):
                self._draw_history(canvas, plot, gauge, past, vitals.measuring)
            self._draw_bar(canvas, FRect(plot.right + 4, plot.top, 10, plot.h), gauge, current)

    def _draw_words(
        self, canvas: Canvas, line: FRect, gauge: Gauge, current: bool, share: float | None
    ) -> None:
        size, y = self._text - 1, line.top + self._text / 2 + 3
        title, held = _title(gauge), _("held") * gauge.held
        left = line.left + canvas.measure(title, size, bold=True) + 6
        canvas.text(title, (line.left, y), size, bold=True)
        canvas.text(held, (left, y), size - 1, theme.GOLD, bold=True)
        met = _("met {share:.0%}")
        right = line.right
        if share is not None:
            canvas.text(met.format(share=share), (right, y), size, align="right")
            right -= canvas.measure(met.format(share=1), size) + 4
        # The value is the first to go when a row is narrow, since the bar shows it too.
        if right - left - canvas.measure(held, size - 1, bold=True) > 3.3 * size:
            value = decimal(gauge.value, "z.1f") + " µV" * _is_band(gauge) if current else "–"
            canvas.text(value, (right, y), size - 1, theme.MUTED, align="right")

    def _draw_history(
        self, canvas: Canvas, plot: FRect, gauge: Gauge, past: GaugeHistory, measuring: bool
    ) -> None:
        area, step = canvas.area(plot), plot.w * canvas.scale / past.withheld.size
        for index in np.flatnonzero(past.withheld).tolist():
            column = (area.left + int(index * step), area.top, int(step) + 1, area.h)
            canvas.surface.fill(theme.RAISED, area.clip(column))
        plot, values = plot.inflate(-2, -3), self._height(gauge, past.values)
        draw_line(canvas, plot, self._height(gauge, past.thresholds), [theme.WHITE])
        judged = np.isfinite(past.thresholds)
        draw_line(canvas, plot, np.where(judged, np.nan, values), [theme.LILAC], thick=1.4)
        inks = (theme.CORAL, theme.TEAL) if measuring else (theme.MUTED, theme.MUTED)
        met = (past.values > past.thresholds) == gauge.above
        draw_line(canvas, plot, np.where(judged, values, np.nan), inks, met, 1.4)

    def _draw_bar(self, canvas: Canvas, bar: FRect, gauge: Gauge, current: bool) -> None:
        """Draws the value of this moment. It is empty when there is none."""
        canvas.surface.fill(theme.INK, canvas.area(bar))
        pair = np.array([gauge.value, gauge.threshold or 0.0])
        value, level = (bar.h * self._height(gauge, pair).clip(0, 1)).tolist()
        if current:
            met = gauge.threshold is not None and (gauge.value > gauge.threshold) == gauge.above
            colour = theme.TEAL if met else theme.LILAC if gauge.threshold is None else theme.CORAL
            canvas.surface.fill(colour, canvas.area(FRect(bar.x, bar.bottom - value, bar.w, value)))
        if gauge.threshold is not None:
            mark = FRect(bar.x - 2, bar.bottom - level - 1, bar.w + 4, 2)
            canvas.surface.fill(theme.WHITE, canvas.area(mark))

    def _span(self, seconds: int) -> tuple[str, Callable[[], None], Callable[[], bool]]:
        viewing = self._viewing
        label = f"{seconds} s" if seconds < 60 else f"{seconds // 60} min"
        choose = partial(setattr, viewing, "history_seconds", seconds)
        return label, choose, lambda: viewing.history_seconds == seconds

    def _line(self, row: int) -> FRect:
        height = self._room.h / max(len(self._gauges), 1)
        return FRect(self._room.left, self._room.top + height * row, self._room.w, height)

    def _height(self, gauge: Gauge, values: Floats) -> Floats:
        end = self._end(gauge)
        return values / end if _is_band(gauge) else 0.5 + values / (2 * end)

    def _end(self, gauge: Gauge) -> float:
        """Gives the value at the top of a gauge. A score's foot is as far below 0."""
        end = self._ends.get(gauge.key, 0.0)
        if not _is_band(gauge):
            end = max(end, 1.0, min(abs(gauge.value), 8.0), 1.2 * abs(gauge.threshold or 0.0))
        elif gauge.threshold is None:
            return max(2.0 ** round(gauge.value + 1).bit_length(), 16.0)
        elif not 0.1 * end < gauge.threshold < 0.85 * end:
            end = gauge.threshold * (4.0 if gauge.above else 1.6)
        self._ends[gauge.key] = end
        return end

    def _act(self, row: int, action: str) -> None:
        gauge, box = self._gauges[row], self._rows[row].box
        if action == "hand back":
            self._mission.hand_back(gauge.key)
            self._say(_("{gauge} is set automatically again.").format(gauge=gauge.title))
            return
        if action == "type":
            level = _typed_level(gauge, box.text)
        else:
            now, (low, high) = gauge.threshold or 0.0, _limits(gauge)
            step = max(_STEP * (now if _is_band(gauge) else self._end(gauge)), 0.01)
            level = min(max(now + step if action == "raise" else now - step, low), high)
        self._mission.move_threshold(gauge.key, level)
        box.follow(shown := decimal(level, "z.2f"), keep_typing=False)
        self._say(_("{gauge} stays at {level}.").format(gauge=gauge.title, level=shown))

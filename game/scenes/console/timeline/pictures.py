"""Paints a timeline's lanes. They are kept in narrow tiles, so that scrolling only copies them."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from time import perf_counter

import numpy as np
import pygame
from pygame import FRect, Rect, Surface

from bci.arrays import Floats
from bci.feedback import Signal
from game.clinic.measures.figures import Trace
from game.clinic.recordings.rejections import Stretch
from game.clinic.review.timeline import Span, Timeline
from game.scenes.console.timeline.view import View
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.theme import Colour

COLOURS: dict[str, Colour] = {
    "measure": (84, 72, 160),
    "rest": (58, 52, 124),
    "feedback": (24, 110, 116),
    "probe": (140, 104, 30),
    "idle": (44, 46, 78),
    Signal.MUSCLE: theme.CORAL,
    Signal.MOVEMENT: theme.GOLD,
    Signal.EYES: theme.LILAC,
    Signal.CONTACT: (255, 130, 200),
    Signal.LINK: (130, 190, 255),
    Signal.LOST: theme.MUTED,
}
DECIBELS = (-15, 25)  # the ends of the spectrogram's colours; fixed, so that sessions compare
_HEAT = np.array([theme.INK, (60, 44, 140), (170, 70, 140), theme.CORAL, (255, 246, 190)])
PALETTE = np.transpose(
    [np.interp(np.linspace(0, len(_HEAT) - 1, 256), range(len(_HEAT)), part) for part in _HEAT.T]
).astype(np.uint8)
_WAVE, _GRID = (214, 218, 250), theme.mix(theme.INK, theme.RAISED, 0.45)
_REJECTED, _HATCH = (52, 14, 10), theme.mix(theme.INK, theme.CORAL, 0.4)
_TILE, _STRIPE = 96, 16  # pixels
_SECONDS_A_FRAME = 0.001  # after which no further tile is begun
_TICKS = {2: 0.5, 5: 1, 10: 1, 20: 2, 30: 5, 60: 5, 120: 10, 300: 30}


def tick_seconds(span: int) -> float:
    """Gives the time between the ruler's marks."""
    return _TICKS[span]


@dataclass(frozen=True)
class Lanes:
    """Where each lane lies on the screen."""

    whole: FRect
    phases: FRect
    withheld: FRect
    eeg: FRect
    spectrogram: FRect
    traces: FRect  # of no height, for a session that has none

    @classmethod
    def within(cls, rect: FRect, traces: bool) -> "Lanes":
        below = 126 * traces
        tops = [0, 22, 42, rect.h - below - 62, rect.h - below, rect.h + 3]
        lanes = (FRect(rect.x, rect.y + a, rect.w, max(b - a - 3, 0)) for a, b in pairwise(tops))
        return cls(rect, *lanes)

    def of_trace(self, index: int, count: int) -> FRect:
        step = (self.traces.h + 3) / count
        return FRect(self.traces.x, self.traces.y + index * step, self.traces.w, step - 3)


@dataclass(frozen=True)
class Strip:
    """A surface that stands for a stretch of time."""

    surface: Surface
    start: float
    per_second: float  # pixels

    @property
    def end(self) -> float:
        return self.start + self.surface.width / self.per_second

    def area(self, start: float, end: float, lane: Rect) -> Rect:
        left, right = (round((time - self.start) * self.per_second) for time in (start, end))
        return Rect(left, lane.top, max(right - left, 1), lane.h).clip(lane)

    def spans(self, spans: Sequence[Span], lane: Rect, parted: bool = False) -> None:
        """Paints each in its colour. If they are `parted`, a line shows where each begins."""
        start, end = self.start, self.end
        for span in (one for one in spans if one.end > start and one.start < end):
            self.surface.fill(COLOURS[span.kind], self.area(span.start, span.end, lane))
            if parted and span.start >= start:
                self.surface.fill(theme.INK, self.area(span.start, span.start, lane))

    def spectrogram(self, timeline: Timeline, row: int, lane: Rect, every: int) -> None:
        """Paints a column for each `every` pixels."""
        times = self.start + (np.arange(0, lane.w, every) + every / 2) / self.per_second
        levels = np.nan_to_num(timeline.spectrogram(times, row), nan=DECIBELS[0])
        colours = PALETTE[np.interp(levels[:, ::-1], DECIBELS, (0, 255)).astype(int)]
        size = len(times) * every, lane.h
        self.surface.blit(
            pygame.transform.scale(pygame.surfarray.make_surface(colours), size), lane
        )

    def rejected(self, stretches: Sequence[Stretch]) -> None:
        """Tints and hatches these stretches, since colour alone must not carry a meaning."""
        surface, height = self.surface, self.surface.height
        for start, end in (one for one in stretches if one[1] > self.start and one[0] < self.end):
            surface.set_clip(area := self.area(start, end, surface.get_rect()))
            surface.fill(_REJECTED, area, pygame.BLEND_RGB_ADD)
            for x in range(area.left // _STRIPE * _STRIPE, area.right + height, _STRIPE):
                pygame.draw.line(surface, _HATCH, (x, 0), (x - height, height))
        surface.set_clip(None)

    def waves(self, timeline: Timeline, view: View, lane: Rect) -> None:
        """Paints the EEG, positive upwards. A pixel of many samples shows their whole range."""
        rate, step = timeline.session.rate, lane.h / view.count
        first = math.floor((self.start - 2 / self.per_second) * rate)
        count = math.ceil((self.end + 2 / self.per_second) * rate) - first + 1
        eeg = timeline.waves(first, count, view.rows, view.smooth)
        xs = ((first + np.arange(count)) / rate - self.start) * self.per_second
        if dense := rate > 2 * self.per_second:
            columns, edges = np.unique(np.floor(xs), return_index=True)
            ends = [reduce.reduceat(eeg, edges, axis=1) for reduce in (np.fmin, np.fmax)]
            xs, eeg = columns.repeat(2), np.stack(ends, axis=2).reshape(len(eeg), -1)
        middles = lane.top + step * (np.arange(len(eeg))[:, None] + 0.5)
        ys = middles - step * np.clip(eeg / view.scale, -1.5, 1.5)
        self.surface.set_clip(lane)
        for row, heights in enumerate(ys, view.first_row):
            colour = theme.TEAL if row == view.row and view.count > 1 else _WAVE
            self._line(xs, heights, colour, smooth=not dense and view.count <= 8)
        self.surface.set_clip(None)

    def trace(self, trace: Trace, limits: tuple[float, float], lane: Rect) -> None:
        """Paints a trace over its threshold: bright where that was met, and dim if withheld."""
        first, last = np.searchsorted(trace.times, (self.start, self.end)).tolist()
        rows = slice(max(first - 1, 0), last + 1)
        times, values, levels = trace.times[rows], trace.values[rows], trace.thresholds[rows]
        xs, heights = (times - self.start) * self.per_second, (lane.bottom - 2, lane.top + 1)
        joined = np.abs(np.diff(times)) < 0.15
        met = values > levels if trace.reward else values < levels
        points = np.column_stack([xs, np.interp(values, limits, heights)]).tolist()
        states = np.where(trace.clean[rows], met, 2).tolist()
        for at in np.flatnonzero(joined & np.isfinite(values[1:] + values[:-1])).tolist():
            colour = (theme.MUTED, theme.TEAL, theme.RAISED)[states[at + 1]]
            pygame.draw.aaline(self.surface, colour, points[at], points[at + 1])
        ys = np.interp(levels, limits, heights)
        ys[1:][~joined] = np.nan
        self._line(xs, ys, theme.GOLD)

    def _line(self, xs: Floats, ys: Floats, colour: Colour, smooth: bool = False) -> None:
        """Joins the points, and leaves a gap at each NaN."""
        points, draw = (
            np.column_stack([xs, ys]),
            pygame.draw.aalines if smooth else pygame.draw.lines,
        )
        gaps = np.isnan(ys)
        edges = np.flatnonzero(np.diff(np.r_[True, gaps, True])) if gaps.any() else [0, len(ys)]
        for first, end in zip(edges[::2], edges[1::2], strict=True):
            if end - first > 1:
                draw(
                    self.surface, colour, False, [*zip(*points[first:end].T.tolist(), strict=True)]
                )


def limits_of(trace: Trace) -> tuple[float, float]:
    """Gives the values at the foot and the top of a trace's lane, for the whole session."""
    values = trace.values[trace.clean & np.isfinite(trace.values)]
    levels = trace.thresholds[np.isfinite(trace.thresholds)]
    usual = np.percentile(values, (0.5, 99.5)) if len(values) else [1.0]
    ends = np.concatenate([[0.0], usual, 1.15 * levels])
    return float(math.floor(ends.min())), float(max(math.ceil(ends.max()), 1))


class Tiles:
    """The lanes around the view, painted a few tiles in each frame."""

    def __init__(self, timeline: Timeline, view: View, lanes: Lanes) -> None:
        self._timeline, self._view, self._lanes = timeline, view, lanes
        self.traces: list[tuple[Trace, tuple[float, float]]] = []  # each with its limits
        self.rejected: list[Stretch] = []
        self.missing = 0  # tiles that the last frame had no time for
        self._look: Hashable = None
        self._left, self._back = 0, False  # the last frame's place, and the way that it last moved
        self._tiles: dict[int, Surface] = {}

    def draw(self, canvas: Canvas) -> None:
        view, area = self._view, canvas.area(self._lanes.whole)
        look = view.span, view.scale, view.first_row, view.count, view.row, view.smooth
        if (whole := (*look, area.size, len(self.traces), *self.rejected)) != self._look:
            self._look, self._tiles = whole, {}
        left = round(view.start * area.w / view.span)
        seen = range(left // _TILE, (left + area.w) // _TILE + 1)
        # A screenful on each side is painted in spare time, so that turning a page shows no gap.
        later = range(seen.stop, seen.stop + len(seen))
        earlier = range(seen.start - 1, seen.start - 1 - len(seen), -1)
        self._back, self._left = left < self._left or (self._back and left == self._left), left
        near = [*seen, *earlier, *later] if self._back else [*seen, *later, *earlier]
        self._tiles = {index: self._tiles[index] for index in near if index in self._tiles}
        began = perf_counter()
        for index in (index for index in near if index >= 0 and index not in self._tiles):
            self._tiles[index] = self._paint(canvas, area, index)
            if canvas.images.hurried and perf_counter() - began > _SECONDS_A_FRAME:
                break
            if not canvas.images.hurried and index not in seen:
                break
        self.missing = sum(index not in self._tiles for index in seen)
        canvas.surface.set_clip(area)
        for index in seen:
            at = Rect(area.left + index * _TILE - left, area.top, _TILE, area.h)
            if tile := self._tiles.get(index):
                canvas.surface.blit(tile, at)
            else:
                canvas.surface.fill(theme.INK, at)
        canvas.surface.set_clip(None)

    def _paint(self, canvas: Canvas, area: Rect, index: int) -> Surface:
        timeline, view, lanes = self._timeline, self._view, self._lanes
        surface, per_second = Surface((_TILE, area.h), 0, canvas.surface), area.w / view.span
        strip, tick = Strip(surface, index * _TILE / per_second, per_second), _TICKS[view.span]

        def lane(rect: FRect) -> Rect:
            surface.fill(theme.INK, found := canvas.area(rect).move(-area.x, -area.y))
            return found.clip(surface.get_rect())

        surface.fill(theme.PANEL)
        strip.spans(timeline.phases, lane(lanes.phases), parted=True)
        strip.spans(timeline.withheld, lane(lanes.withheld))
        eeg = lane(lanes.eeg)
        for mark in range(math.floor(strip.start / tick), math.ceil(strip.end / tick) + 1):
            surface.fill(_GRID, strip.area(mark * tick, mark * tick, eeg))
        strip.waves(timeline, view, eeg)
        strip.spectrogram(timeline, view.row, lane(lanes.spectrogram), 4 if view.span > 20 else 8)
        for row, (trace, limits) in enumerate(self.traces):
            strip.trace(trace, limits, lane(lanes.of_trace(row, len(self.traces))))
        strip.rejected(self.rejected)
        return surface

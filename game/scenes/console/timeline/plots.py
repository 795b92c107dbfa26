"""The two widgets of a review: the whole session in small, and the lanes that scroll."""

import math
from collections.abc import Callable, Hashable

import pygame
from pygame import FRect, Rect, Surface
from pygame.event import Event

from bci.feedback import Signal
from bci.language import _, decimal
from game.clinic.recordings.changes import session_clock
from game.clinic.review.timeline import SPECTROGRAM_HERTZ, Span, Timeline
from game.scenes.console.timeline.pictures import Lanes, Strip, Tiles, tick_seconds
from game.scenes.console.timeline.view import View
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.shortcuts import commanding, shifted
from game.ui.theme import Colour, Point
from game.ui.widgets import Widget

GUTTER = 124  # for the lanes' names
_SIZE = 13
_RULER = 20
_LEAST_ROW = 10  # a channel's height, for its name to be read
_LEAST_DRAG = 4  # a hand shakes this much in a click
_ZOOM_KEYS = dict.fromkeys((pygame.K_PLUS, pygame.K_EQUALS, pygame.K_KP_PLUS), -1)
_ZOOM_KEYS |= dict.fromkeys((pygame.K_MINUS, pygame.K_KP_MINUS), 1)


def causes() -> dict[str, str]:
    """Gives the translated name of each cause for which feedback is withheld."""
    return {
        Signal.MUSCLE: _("Muscle"),
        Signal.MOVEMENT: _("Movement"),
        Signal.EYES: _("Eyes"),
        Signal.CONTACT: _("Loose electrode"),
        Signal.LINK: _("Radio link"),
        Signal.LOST: _("No signal"),
    }


def _name(canvas: Canvas, text: str, lane: FRect, y: float, colour: Colour = theme.MUTED) -> None:
    canvas.text(text, (lane.left - 8, y), _SIZE, colour, align="right", width=GUTTER - 10)


class Overview(Widget):
    """The whole session, with a frame around the part in view. A press or a drag goes there."""

    takes_focus = False

    def __init__(self, rect: FRect, timeline: Timeline, view: View, tiles: Tiles) -> None:
        super().__init__(rect, _("Whole session"))
        self._timeline, self._view, self._tiles = timeline, view, tiles
        self._row = view.row  # it stays, since another channel would take a pass over the file
        self._plain = self._picture = Surface((0, 0))
        self._look: Hashable = None

    def press(self, at: Point, clicks: int = 1, shift: bool = False) -> None:
        self.drag(at)

    def drag(self, at: Point) -> None:
        self._view.centre(self._view.seconds * (at[0] - self.rect.left) / self.rect.w)

    def scroll(self, steps: int) -> None:
        self._view.scroll(-steps * self._view.span)

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        area, view, rect = canvas.area(self.rect), self._view, self.rect
        per_second = area.w / view.seconds
        if self._plain.size != area.size:
            self._plain = self._paint(Strip(Surface(area.size, 0, canvas.surface), 0, per_second))
        if self._look != (look := (area.size, *self._tiles.rejected)):
            self._look, self._picture = look, self._plain.copy()
            Strip(self._picture, 0, per_second).rejected(self._tiles.rejected)
        canvas.surface.blit(self._picture, area)
        left, width = area.left + view.start * per_second, min(view.span * per_second, area.w)
        frame = Rect(left, area.top, width, area.h).inflate(4, 6)
        pygame.draw.rect(canvas.surface, theme.WHITE, frame, canvas.length(2))
        _name(canvas, self.label, rect, rect.centery - 9)
        _name(canvas, session_clock(self._timeline.seconds), rect, rect.centery + 9)

    def _paint(self, strip: Strip) -> Surface:
        timeline, (width, height) = self._timeline, strip.surface.size
        edge = height // 4
        strip.surface.fill(theme.INK)
        strip.spans(timeline.phases, Rect(0, 0, width, edge))
        strip.spectrogram(timeline, self._row, Rect(0, edge, width, height - 2 * edge), 2)
        strip.spans(timeline.withheld, Rect(0, height - edge + 1, width, edge))
        for change in timeline.changes:
            mark = strip.area(change.time, change.time, strip.surface.get_rect())
            strip.surface.fill(theme.WHITE, mark.inflate(1, 0))
        return strip.surface


class Plot(Widget):
    """The lanes, under a ruler and beside their names. `submit` is called on Enter or Delete."""

    ringed = False  # it draws its own, since blending a plate this large is slow

    def __init__(
        self, rect: FRect, timeline: Timeline, view: View, submit: Callable[[], None]
    ) -> None:
        super().__init__(rect, _("Timeline"))
        inner = FRect(rect.x + GUTTER, rect.y + _RULER, rect.w - GUTTER, rect.h - _RULER)
        self.lanes = Lanes.within(inner, timeline.has_traces)
        self.tiles = Tiles(timeline, view, self.lanes)
        self.waiting_for = ""  # what to say in place of the traces
        self._timeline, self._view, self._submit = timeline, view, submit
        self._pointer: Point = inner.center
        self._pressed_at: float | None = None

    def x_of(self, time: float) -> float:
        """Gives the place on the screen of a time on the session's clock."""
        whole = self.lanes.whole
        return whole.left + whole.w * (time - self._view.start) / self._view.span

    def activate(self) -> None:
        self._submit()

    def press(self, at: Point, clicks: int = 1, shift: bool = False) -> None:
        view, eeg = self._view, self.lanes.eeg
        self._pressed_at = at[0] if at[0] >= eeg.left else None
        if self._pressed_at is not None:
            view.point(self._time_at(at[0]), shift)
        elif eeg.top <= at[1] < eeg.bottom:
            view.choose_row(view.first_row + int(view.count * (at[1] - eeg.top) / eeg.h))

    def drag(self, at: Point) -> None:
        view = self._view
        if self._pressed_at and (view.selection or abs(at[0] - self._pressed_at) > _LEAST_DRAG):
            view.point(self._time_at(at[0]), extend=True)

    def click(self, at: Point) -> None:
        """Does nothing, since the press has placed the cursor."""

    def scroll(self, steps: int) -> None:
        view, held = self._view, Event(pygame.MOUSEWHEEL, mod=pygame.key.get_mods())
        if self._pointer[0] < self.lanes.whole.left:
            view.scroll_rows(-steps)
        elif commanding(held):
            view.zoom(-steps, self._time_at(self._pointer[0]))
        else:
            view.scroll(-steps * view.span / 10)

    def key(self, event: Event) -> bool:
        if event.type != pygame.KEYDOWN:
            return False
        view, key = self._view, event.key
        pages = {pygame.K_PAGEUP: -view.span, pygame.K_PAGEDOWN: view.span}
        pages |= {pygame.K_HOME: -math.ceil(view.seconds), pygame.K_END: math.ceil(view.seconds)}
        steps = {pygame.K_LEFT: -view.span / 20, pygame.K_RIGHT: view.span / 20}
        if key in pages or key in steps:
            if not (view.start <= view.cursor <= view.end or shifted(event)):
                view.point(view.start + view.span / 2)  # the mouse has scrolled away from it
            view.scroll(pages.get(key, 0))
            view.point(view.cursor + (steps | pages)[key], shifted(event))
        elif key in (pygame.K_UP, pygame.K_DOWN):
            way = 1 if key == pygame.K_DOWN else -1
            view.rescale(way) if shifted(event) else view.choose_row(view.row + way)
        elif key in _ZOOM_KEYS:
            view.zoom(_ZOOM_KEYS[key])
        elif key == pygame.K_DELETE:
            self._submit()
        else:
            return False
        return True

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        self._pointer = pointer or self._pointer
        if focused:
            ring = canvas.area(self.rect.inflate(12, 12))
            pygame.draw.rect(canvas.surface, theme.WHITE, ring, canvas.length(2))
        self.tiles.draw(canvas)
        self._draw_ruler(canvas)
        self._draw_names(canvas)
        self._draw_words(canvas)
        self._draw_changes(canvas)
        view, whole = self._view, self.lanes.whole
        for time in {view.anchor, view.cursor}:
            self._upright(canvas, time, theme.WHITE, 2)
        if selection := view.selection:
            left, right = (min(max(self.x_of(t), whole.left), whole.right) for t in selection)
            for y in (whole.top - 3, whole.bottom - 2) if right > left else ():
                canvas.surface.fill(theme.WHITE, canvas.area(FRect(left, y, right - left, 4)))

    def _time_at(self, x: float) -> float:
        whole = self.lanes.whole
        return self._view.start + self._view.span * (x - whole.left) / whole.w

    def _upright(self, canvas: Canvas, time: float, colour: Colour, width: float) -> None:
        if self._view.start <= time <= self._view.end:
            whole = self.lanes.whole
            line = FRect(self.x_of(time) - width / 2, whole.top, width, whole.h)
            canvas.surface.fill(colour, canvas.area(line))

    def _draw_ruler(self, canvas: Canvas) -> None:
        view, tick = self._view, tick_seconds(self._view.span)
        for mark in range(math.ceil(view.start / tick), math.floor(view.end / tick) + 1):
            if (x := self.x_of(mark * tick)) < self.rect.right - 16:
                text, at = session_clock(mark * tick, tick < 1), (x, self.rect.top + 8)
                canvas.text(text, at, _SIZE, theme.MUTED, align="centre")

    def _draw_names(self, canvas: Canvas) -> None:
        view, lanes, channels = self._view, self.lanes, self._timeline.session.channels
        _name(canvas, _("Phase"), lanes.phases, lanes.phases.centery)
        if self._timeline.has_decisions:
            _name(canvas, _("Withheld"), lanes.withheld, lanes.withheld.centery)
        step = lanes.eeg.h / view.count
        every = math.ceil(_LEAST_ROW / step)  # of many channels, there is room to name only some
        for place, row in enumerate(range(len(channels))[view.rows]):
            if (row - view.row) % every == 0:
                colour = theme.TEAL if row == view.row else theme.MUTED
                at = lanes.eeg.left - 8, lanes.eeg.top + step * (place + 0.5)
                size = min(_SIZE, round(every * step) + 1)
                canvas.text(channels[row], at, size, colour, align="right", width=GUTTER - 10)
        lane, (low, high) = lanes.spectrogram, SPECTROGRAM_HERTZ
        _name(canvas, f"{high:g} Hz", lane, lane.top + 8)
        _name(canvas, channels[view.row], lane, lane.centery, theme.TEAL)
        _name(canvas, f"{low:g} Hz", lane, lane.bottom - 8)
        for index, (trace, (low, high)) in enumerate(self.tiles.traces):
            lane = lanes.of_trace(index, len(self.tiles.traces))
            aim = _("{name}: above") if trace.reward else _("{name}: below")
            roomy = lane.h > 30
            _name(canvas, aim.format(name=trace.title), lane, lane.centery - 8 * roomy, theme.WHITE)
            if roomy:
                ends = _("{low} to {high}").format(low=decimal(low), high=decimal(high))
                _name(canvas, f"{ends} {trace.unit}".strip(), lane, lane.centery + 8)

    def _draw_words(self, canvas: Canvas) -> None:
        """Names the phases and spells that have room for it, and says why a lane is empty."""
        timeline, lanes, view, names = self._timeline, self.lanes, self._view, causes()
        start, end = view.start, view.end
        for span in (one for one in timeline.phases if one.end > start and one.start < end):
            self._label(canvas, span, span.title, lanes.phases, theme.WHITE)
        for span in (one for one in timeline.withheld if one.end > start and one.start < end):
            self._label(canvas, span, names[span.kind], lanes.withheld, theme.INK)
        if not timeline.has_eeg:
            self._label(canvas, Span(start, end, ""), _("No EEG to show"), lanes.eeg, theme.MUTED)
        elif timeline.hidden_from < min(end, view.seconds):
            text = _("Hidden while the study is blinded. You can still reject a stretch.")
            self._label(canvas, Span(timeline.hidden_from, end, ""), text, lanes.eeg, theme.LILAC)
        if self.waiting_for:
            self._label(canvas, Span(start, end, ""), self.waiting_for, lanes.traces, theme.MUTED)

    def _label(self, canvas: Canvas, span: Span, text: str, lane: FRect, colour: Colour) -> None:
        left, right = max(self.x_of(span.start), lane.left), min(self.x_of(span.end), lane.right)
        size = _SIZE if lane.h < 30 else theme.SMALL
        if right - left > 24 and right - left > canvas.measure(text, size) + 6:
            canvas.text(text, ((left + right) / 2, lane.centery), size, colour, align="centre")

    def _draw_changes(self, canvas: Canvas) -> None:
        """Draws a line at each mark, note and change, with its words where no other's are."""
        view, eeg = self._view, self.lanes.eeg
        free = eeg.left - 1
        for change in (one for one in self._timeline.changes if view.start <= one.time <= view.end):
            self._upright(canvas, change.time, theme.GOLD, 1)
            width = min(canvas.measure(change.words, _SIZE), 380) + 12
            if (x := min(self.x_of(change.time), eeg.right - width)) > free:
                canvas.surface.fill(theme.GOLD, canvas.area(FRect(x, eeg.top, width, 18)))
                canvas.text(change.words, (x + 5, eeg.top + 9), _SIZE, theme.INK, width=382)
                free = x + width

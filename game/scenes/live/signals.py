"""The live view's cards of EEG: every electrode's trace, each trained band's, and the spectrum."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from pygame import FRect

from bci.arrays import Floats
from bci.feedback import Contact, Electrode
from bci.language import _
from bci.scope import TRACE_SPANS
from game.scenes.headset import plots
from game.scenes.headset.advice import MARKS
from game.scenes.live.cards import draw_contacts, draw_words
from game.scenes.live.layout import Chip, Layout, draw_line, offer, wipe
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.compact import SmallButton
from game.ui.form import Form

if TYPE_CHECKING:
    from game.training.mission import Mission

_EEG, _BANDS, _SPECTRUM = range(3)
_MICROVOLTS = (5, 10, 20, 50, 100, 200, 500)  # the scales, at the edge of a lane
_BAR = 38  # the height of a card's top row


@dataclass
class Viewing:
    """What the therapist has chosen to look at. It outlasts a flight."""

    trace_seconds: int = 5
    history_seconds: int = 30
    page: int = 0  # of the electrodes
    tab: int = _EEG  # in the panel


class Signals:
    """Draws the EEG. For a blinded child it draws each electrode's contact, and no more."""

    def __init__(self, form: Form, layout: Layout, mission: "Mission", viewing: Viewing) -> None:
        self._form, self._layout, self._mission, self._viewing = form, layout, mission, viewing
        self.contacts: dict[str, Contact | None] = {}
        self._electrodes: tuple[Electrode, ...] = ()
        self._scales: dict[str, int] = {}
        card = layout.traces
        left, top = card.left + 12, card.top + 10
        tabs = () if layout.spectrum else ((_("EEG"), 38), (_("Bands"), 56), (_("Spectrum"), 70))
        self._tabs = []
        for tab, (label, width) in enumerate(tabs):
            self._tabs.append(self._chip(FRect(left, top, width, 24), label, "tab", tab))
            left += width + 3
        self._spans = [
            self._chip(FRect(card.right - 129 + 40 * n, top, 37, 24), f"{s} s", "trace_seconds", s)
            for n, s in enumerate(TRACE_SPANS)
        ]
        turns = (
            (-1, "back", _("Previous electrodes"), 250),
            (1, "next", _("Next electrodes"), 162),
        )
        self._turns = [
            SmallButton(rect, label, partial(self._turn, way), icon=icon, icon_only=True)
            for way, icon, label, x in turns
            if (rect := FRect(card.right - x, top, 26, 26))
        ]
        for button in self._turns:
            form.add(button).radius = 8

    @property
    def jobs(self) -> list[Callable[[Canvas], None]]:
        """Its work, in pieces that are each short enough for a frame."""
        layout = self._layout
        jobs: list[Callable[[Canvas], None]] = [self._measure, self._draw_first]
        for draw, card in (
            (self._draw_bands, layout.bands),
            (self._draw_spectrum, layout.spectrum),
        ):
            jobs += [partial(self._draw_alone, draw, card)] if card else []
        return jobs

    def _chip(self, rect: FRect, label: str, key: str, value: int) -> Chip:
        choose = partial(setattr, self._viewing, key, value)
        return self._form.add(Chip(rect, label, choose, lambda: self._shown(key) == value))

    def _shown(self, key: str) -> int:
        """Gives a choice as it applies now: the helmet check has only its last 2 s."""
        brief = key == "trace_seconds" and self._mission.session_id is None
        return min(TRACE_SPANS) if brief else int(getattr(self._viewing, key))

    @property
    def _pages(self) -> int:
        return max(math.ceil(len(self.contacts) / self._layout.lanes), 1)

    def _turn(self, way: int) -> None:
        self._viewing.page = (self._viewing.page + way) % self._pages

    def _measure(self, canvas: Canvas) -> None:
        self.contacts, self._electrodes = self._mission.contacts(), self._mission.electrodes()

    def _draw_first(self, canvas: Canvas) -> None:
        card, open_ = self._layout.traces, not self._mission.blinded
        tab = self._viewing.tab if self._tabs else _EEG
        for chip in self._tabs:
            offer(chip, open_)
        for chip in self._spans:
            offer(chip, open_ and tab != _SPECTRUM, self._mission.session_id is not None)
        for button in self._turns:
            offer(button, open_ and tab == _EEG and self._pages > 1)
        wipe(canvas, card)
        self._form.draw(canvas, within=card)
        if not open_:
            draw_contacts(canvas, card, self.contacts)
            return
        if not self._tabs:
            canvas.text(_("EEG, 1–30 Hz"), (card.left + 16, card.top + 22), 14, bold=True)
        room = FRect(card.left, card.top + _BAR - 6, card.w, card.h - _BAR + 6)
        (self._draw_eeg, self._draw_bands, self._draw_spectrum)[tab](canvas, room)

    def _draw_alone(
        self, draw: Callable[[Canvas, FRect], None], card: FRect, canvas: Canvas
    ) -> None:
        wipe(canvas, card)
        if not self._mission.blinded:
            draw(canvas, card)
        else:
            words = _("Traces and spectrum are hidden, as they could be set against the rocket.")
            draw_words(canvas, card, self._layout.text, words)

    def _draw_eeg(self, canvas: Canvas, room: FRect) -> None:
        lanes, count = self._layout.lanes, len(self.contacts)
        first = lanes * (self._viewing.page % self._pages)
        names = list(self.contacts)[first : first + lanes]
        if self._pages > 1:
            at = ((self._turns[0].rect.right + self._turns[1].rect.left) / 2, room.top - 10)
            last = f"–{first + len(names)}" * (len(names) > 1)
            canvas.text(f"{first + 1}{last}/{count}", at, 12, theme.MUTED, align="centre")
        traces = self._mission.traces(names, self._shown("trace_seconds"))
        scale = 100 if room.h > 50 * len(names) else 50  # fixed, so that a bad lead looks it
        self._draw_lanes(canvas, room, {name: (traces.get(name), scale) for name in names})

    def _draw_bands(self, canvas: Canvas, room: FRect) -> None:
        if traces := self._mission.band_traces(self._shown("trace_seconds")):
            lanes = {name: (trace, self._scale(name, trace)) for name, trace in traces.items()}
            self._draw_lanes(canvas, room, lanes)
        else:
            words = _("The bands' filtered traces show once band training has begun.")
            draw_words(canvas, room, self._layout.text, words)

    def _draw_spectrum(self, canvas: Canvas, room: FRect) -> None:
        known = self._electrodes if any(self.contacts.values()) else ()
        plots.draw_spectrum(canvas, room.inflate(-8, -12), known, each=len(known) <= 2)
        at = (room.right - 24, room.top + 24)
        canvas.text(_("Power in dB"), at, 12, theme.MUTED, align="right")

    def _scale(self, name: str, trace: Floats) -> int:
        """Gives a band's scale. It changes only once it is far out, so that it can be read."""
        usual = 3 * float(np.nanmedian(np.abs(trace)))
        if not 0.2 < usual / self._scales.get(name, math.inf) < 1.2:
            self._scales[name] = next((uv for uv in _MICROVOLTS if uv > usual), _MICROVOLTS[-1])
        return self._scales[name]

    def _draw_lanes(
        self, canvas: Canvas, room: FRect, lanes: Mapping[str, tuple[Floats | None, int]]
    ) -> None:
        room, flowing = room.inflate(-28, -16), any(self.contacts.values())
        for index, (name, (trace, scale)) in enumerate(lanes.items()):
            height = room.h / len(lanes)
            lane = FRect(room.left + 88, room.top + height * index, room.w - 138, height)
            x, ink = room.left, theme.LILAC if flowing else theme.MUTED
            if name in self.contacts:
                (icon, ink), x = MARKS[self.contacts[name]], x + 22
                parts.token(canvas, icon, (room.left + 9, lane.centery), 9, ink)
            canvas.text(name, (x, lane.centery), 13, bold=True, width=lane.left - x)
            canvas.text(f"±{scale} µV", (room.right, lane.centery), 11, theme.MUTED, align="right")
            if trace is not None:
                draw_line(canvas, lane, 0.5 + trace / (2 * scale), [ink], thick=0.9)

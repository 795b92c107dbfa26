"""The live view of one flight: it puts its cards together, and draws them in turn."""

from collections.abc import Callable
from itertools import cycle
from typing import TYPE_CHECKING, cast

from pygame import FRect
from pygame.event import Event

from bci.errors import InputError
from bci.feedback import Phase, Vitals
from bci.language import _
from game.scenes.headset.advice import advice
from game.scenes.live import cards
from game.scenes.live.controls import Controls
from game.scenes.live.gauges import Gauges
from game.scenes.live.layout import PANEL, WINDOW, Layout, wipe
from game.scenes.live.signals import Signals, Viewing
from game.scenes.stage import Stage, Step, Visit
from game.scenes.ways_on import explanation, ways_on
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.compact import SmallButton
from game.ui.form import Form

if TYPE_CHECKING:
    from game.training.mission import Mission

__all__ = ["PANEL", "WINDOW", "Layout", "LiveView"]

_MOST_WAYS = 4


class LiveView:
    """The therapist's view. It redraws one card in each frame, so that no frame is slow."""

    def __init__(
        self, stage: Stage, visit: Visit, layout: Layout, last: "LiveView | None" = None
    ) -> None:
        """It keeps the `last` view's time spans and, for the same child, its note."""
        self.visit, self.layout, self.form = visit, layout, Form()
        self._stage, self._mission = stage, cast("Mission", visit.mission)
        banded = Phase.BASELINE in self._mission.phases and not self._mission.blinded
        self._cards = layout if banded else layout.without_bands()
        self._vitals = Vitals()
        self._viewing: Viewing = last._viewing if last else Viewing()
        same_child = last is not None and last._mission.player.id == self._mission.player.id
        if last and same_child:
            self._mission.draft = last._mission.draft  # empty, if its session has saved it
        else:
            self._viewing.page = 0
        self._stale = True  # the controls have changed since they were drawn
        self.controls: Controls = Controls(self.form, layout, stage, visit)
        if last and same_child and last.form.focus is last.controls.note:
            self.form.focus = self.controls.note
        self._gauges = Gauges(self.form, layout, self._mission, self._viewing, self.controls.say)
        self._signals = Signals(self.form, self._cards, self._mission, self._viewing)
        self._ways: list[SmallButton] = []
        self._jobs: list[Callable[[Canvas], None]] = [
            *self._signals.jobs,
            self._draw_gauges,
            self._draw_header,
            self._draw_figures,
            self._draw_controls,
        ]
        self._next = cycle(self._jobs)

    def handle(self, event: Event) -> None:
        """Handles an event, with mouse positions in logical units."""
        self._offer()
        try:
            self.form.handle(event)
        except InputError as error:
            self.controls.say(str(error), theme.CORAL)
        self._stale = True

    def update(self, dt: float) -> None:
        self.controls.update(dt)

    def draw_next(self, canvas: Canvas) -> None:
        if self._stale:
            self._draw_controls(canvas)
        next(self._next)(canvas)

    def draw(self, canvas: Canvas) -> None:
        """Draws every card."""
        canvas.surface.fill(theme.INK)
        for card in self._cards.cards:
            canvas.panel(card, radius=14)
        for job in self._jobs:
            job(canvas)

    def _offer(self) -> None:
        mission = self._mission
        self._vitals = mission.vitals()
        self.controls.offer(self._vitals)
        reviewing = mission.feedback.phase is Phase.REVIEW and not mission.error
        self._gauges.show(() if reviewing or mission.error else self._vitals.gauges)
        if (choosing := reviewing and self.layout.private) != bool(self._ways):
            self.form.widgets = [one for one in self.form.widgets if one not in self._ways]
            self.form.focus = None if self.form.focus in self._ways else self.form.focus
            self._ways = self._add_ways() if choosing else []

    def _add_ways(self) -> list[SmallButton]:
        card, buttons = self.layout.gauges, []
        width = (card.w - 60) / 2
        for index, way in enumerate(ways_on(self._stage, self._mission)[:_MOST_WAYS]):
            row, column = divmod(index, 2)
            x, y = card.left + 24 + (width + 12) * column, card.bottom - 128 + 58 * row
            buttons.append(SmallButton(FRect(x, y, width, 48), way.label, way.take, icon=way.icon))
        return [self.form.add(button) for button in buttons]

    def _trouble(self) -> tuple[str, str, str] | None:
        """Gives what keeps the session from going on: a title, its cause, and any figures."""
        mission = self._mission
        if mission.error:
            return _("The mission had to stop"), mission.error, ""
        if self.visit.step is Step.HELMET and (lines := advice(mission.helmet)):
            return _("Helmet check"), " ".join(line.text for line in lines), ""
        # A child can see the panel, and is not to read there that they failed a calibration.
        if mission.feedback.phase is Phase.REVIEW and (self._ways or not mission.validation):
            return explanation(mission)
        return None

    def _draw_header(self, canvas: Canvas) -> None:
        wipe(canvas, self.layout.header)
        cards.draw_header(canvas, self.layout.header, self.layout.text, self._mission)

    def _draw_gauges(self, canvas: Canvas) -> None:
        self._offer()
        card, size = self.layout.gauges, self.layout.text
        wipe(canvas, card)
        if trouble := self._trouble():
            cards.draw_trouble(canvas, card, size, *trouble)
        elif self._mission.blinded:
            words = _("This child is in a blinded study, so only the signal's quality is shown.")
            cards.draw_words(canvas, card, size, words)
        elif not self._vitals.gauges:
            cards.draw_words(canvas, card, size, _("The gauges show while there is feedback."))
        self._gauges.draw(canvas, self._vitals)
        self.form.draw(canvas, within=card)

    def _draw_figures(self, canvas: Canvas) -> None:
        card, vitals = self.layout.figures, self._vitals
        wipe(canvas, card)
        state = cards.signal_state(self._mission, vitals, self._signals.contacts)
        cards.draw_figures(canvas, card, self.layout.text, vitals, state)

    def _draw_controls(self, canvas: Canvas) -> None:
        self._offer()
        self.controls.draw(canvas)
        self._stale = False

"""The stack of scenes, and what every scene has in common."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING

import pygame

from bci.language import Language, current_language, retranslate
from game.ui.form import Form
from game.ui.sound import Sound

if TYPE_CHECKING:
    from collections.abc import Sequence

    from pygame.event import Event

    from bci.sources.feed import Origin
    from game.clinic.children.players import Player
    from game.session.activity import Activity
    from game.station import Station
    from game.ui.canvas import Canvas


_USE = (pygame.KEYUP, pygame.TEXTINPUT, pygame.MOUSEMOTION, pygame.MOUSEWHEEL, pygame.MOUSEBUTTONUP)


class IdleTimer:
    def __init__(self) -> None:
        self._action: Callable[[], None] | None = None
        self._limit = self._idle = 0.0

    def start(self, seconds: float, action: Callable[[], None]) -> None:
        """Arranges for `action` to run once, after `seconds` with no `touch`."""
        self._action, self._limit, self._idle = action, seconds, 0.0

    def stop(self) -> None:
        self._action = None

    def touch(self) -> None:
        self._idle = 0.0

    def update(self, dt: float) -> None:
        self._idle += dt
        if (action := self._action) and self._idle >= self._limit:
            self.stop()
            action()


class Step(Enum):
    HELMET = auto()
    PROTOCOL = auto()
    RESULTS = auto()


@dataclass
class Visit:
    """A mission on screen, from the helmet check until the player leaves its results."""

    mission: Activity
    floor: int  # how many scenes lie under its own
    step: Step = Step.HELMET
    answered: Origin | None = None  # the other sender that was last asked about
    guided: bool = False  # at home, the guide to fitting the headset has been passed
    landed: bool = False  # the end of a whole flight has been shown
    watching: bool = False  # the child has been told of the film, and has gone to it

    @property
    def trouble(self) -> str:
        """Why the session cannot go on, if it cannot."""
        problem = self.mission.helmet.problem if self.step is Step.HELMET else ""
        return self.mission.error or problem


class Stage:
    """The stack of scenes. Only the top one is live, and the game ends when there is none."""

    first_screen: Callable[[Stage], Scene]  # the frame loop supplies it

    def __init__(self, station: Station) -> None:
        self.station = station
        self.sound = Sound()
        self.scenes: list[Scene] = []
        self.visit: Visit | None = None
        self.trouble = ""  # what the last visit ended on
        self.idle = IdleTimer()
        self.clicked: Form | None = None  # what was showing at the last click

    @property
    def child(self) -> Player | None:
        return visit.mission.player if (visit := self.visit) else self.station.player

    @property
    def language(self) -> Language:
        child = self.child
        return (child and child.settings.language) or self.station.preferences.language

    def prefer(self, key: str, value: object) -> None:
        """Changes one of the station's preferences. Raises InputError if it cannot be saved."""
        self.station.preferences = self.station.preferences.model_copy(update={key: value})

    def push(self, scene: Scene) -> None:
        self.scenes.append(scene)

    def pop(self) -> None:
        self.scenes.pop()

    def start_again(self) -> None:
        """Goes back to the first screen, after the saves have become a home's or ceased to be."""
        self.station.read_again()
        self.scenes[:] = [self.first_screen(self)]

    def enter(self, mission: Activity) -> None:
        """Starts a session's screens. Afterwards the player is back at the first scene."""
        del self.scenes[1:]
        self.visit = Visit(mission, floor=len(self.scenes))
        if not mission.needs_helmet:
            mission.begin()
            self.visit.step = Step.PROTOCOL

    def finish(self) -> None:
        """Ends the mission, early or not, and shows its results if it ever began."""
        if self.visit and self.visit.step is Step.PROTOCOL:
            self.station.end_mission()
            self.visit.step = Step.RESULTS
        else:
            self.leave()

    def leave(self) -> None:
        if self.visit:
            self.station.end_mission()
            self.trouble = self.visit.trouble
            del self.scenes[self.visit.floor :]
            self.visit = None

    def quit(self) -> None:
        self.leave()
        self.scenes.clear()


class Scene:
    name = ""  # of its screenshot
    for_children = True  # its buttons chime, and say their labels if those are `spoken`
    sharp = False  # it is for reading, so it is never drawn smaller to save time
    searches = False  # it looks for streams until it is left by `escape`
    covers_sky = False  # it paints the whole window, so no time is spent on the sky
    music = True  # whatever this says, there is none in a calibration
    every_refresh = False  # it flickers, so it needs a frame for each refresh, and true times
    speaker_at: tuple[float, float] | None = (24, 638)  # the corner of the button that repeats

    def __init__(self, stage: Stage) -> None:
        self.stage = stage
        self.form = Form()
        self.time = 0.0
        self._worded_in = current_language()

    @property
    def sway(self) -> float:
        """The time, for ornaments: it stands still under reduced motion."""
        return 0.0 if self.stage.station.preferences.reduced_motion else self.time

    @property
    def drift(self) -> float:
        """How fast the sky behind it moves, from 0 to 1."""
        return 0.05

    @property
    def in_trial(self) -> bool:
        """Whether EEG is being measured against this picture, which must then keep its size."""
        return False

    @property
    def portrait(self) -> str | None:
        """The name for a screenshot, if this moment shows the screen well."""
        return self.name

    @property
    def speech(self) -> Sequence[str]:
        """The lines to say now, each from `spoken`. They are said whenever they change."""
        return ()

    def follow_language(self) -> None:
        if self._worded_in != current_language():
            for widget in self.form.widgets:
                widget.label = retranslate(widget.label, self._worded_in)
            self._worded_in = current_language()
            self.relabel()

    def relabel(self) -> None:
        """Renews any text that is kept, other than fixed labels, when the language changes."""

    def intercept(self, event: Event) -> bool:
        """Sees an event before the game's own keys do. True keeps it from them."""
        return False

    def handle(self, event: Event) -> None:
        """Handles an event, with mouse positions in logical units."""
        if event.type == pygame.MOUSEBUTTONDOWN:
            if self.is_stray(event):
                return
            self.stage.clicked = self.form
        if event.type in _USE:
            self.stage.idle.touch()
        self.form.handle(event)

    def is_stray(self, event: Event) -> bool:
        """Knows a double click's second half, which must not press what the first brought up."""
        return getattr(event, "clicks", 1) > 1 and self.stage.clicked is not self.form

    def update(self, dt: float) -> None:
        self.time += dt
        self.stage.idle.update(dt)

    def draw(self, canvas: Canvas) -> None:
        """Draws what lies between the sky and the form."""

    def flipped(self) -> None:
        """Hears that what it drew has just been sent to the screen."""

    def escape(self) -> None:
        self.stage.pop()

    def go_on(self) -> None:
        """Answers this screen's prompt when nobody is there to."""

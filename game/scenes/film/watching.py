"""A film's baseline, runs, probes and rests, as the small bar over the film shows them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pygame import FRect
from pygame.event import Event

from bci.feedback import Cue, Feedback, Phase
from bci.language import _, spoken
from game.scenes.baseline import transfer_stars
from game.scenes.cues import WORD_SECONDS, Plates, cue_words
from game.scenes.session import SessionScene
from game.scenes.signal_cue import SignalCue
from game.scenes.stage import Stage, Visit
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.text import clock
from game.ui.widgets import Button

BAR = 1280, 120  # its logical size
# A film never stops, so the next run begins by itself: after the baseline, and after a rest.
_READY_SECONDS, _REST_SECONDS = 8.0, 20.0
_TOLD_SECONDS = 5.0
_PLATE, _RIM = FRect(8, 8, 954, 104), 0.06
_TEXT_LEFT, _TITLE_Y, _NOTE_Y = 132, 41, 86
_GO, _PAUSE, _STOP = FRect(0, 16, 244, 90), FRect(974, 16, 90, 90), FRect(1076, 16, 190, 90)


class _Words(NamedTuple):
    title: str  # which is also said
    note: str
    picture: str = "computer"
    stars: int = 0


def _draw_cue(canvas: Canvas, cue: Cue | None) -> None:
    word, line = cue_words(cue)
    attending = cue is Cue.ATTENTION
    canvas.art("mission/target" if attending else "moon", (68, 60), 88)
    canvas.text(word, (_TEXT_LEFT, 60), 54, bold=True, width=270)
    line = _("Watch as closely as you can") if attending else line
    canvas.text(line, (410, 60), 29, width=510, lines=2)


class FilmScene(SessionScene):
    """The bar. It has no music and no engine, and shows nothing that follows the speed."""

    music, speaker_at = False, None

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        visit.watching = True
        self._signal, self._plates = SignalCue(), Plates(_PLATE, _RIM, 24, _draw_cue)
        self._moment, self._age, self._probed = self._moment_of(self.mission.feedback), 0.0, False
        self._go = Button(_GO, spoken("Start"), self.go_on, icon="play", primary=True)
        self._pause = Button(_PAUSE, spoken("Pause"), self.escape, icon="pause", icon_only=True)
        stop = Button(_STOP, spoken("Stop"), stage.finish, icon="stop")
        for button in (self._go, self._pause, stop):
            self.form.add(button)
            button.size, button.radius, button.takes_focus = 30, 24, False  # keys are the film's
        self._offer()

    @property
    def portrait(self) -> None:
        return None

    @property
    def speech(self) -> Sequence[str]:
        if cue := self._cue:
            return [cue_words(cue)[0]] if self._age < WORD_SECONDS else []
        return [title] if (title := self._words().title) else []

    @property
    def look(self) -> object:
        """What changes whenever the bar must be drawn again."""
        return self._cue or self._words(), self._go.label, self._go.visible, self.form.hovered

    def update(self, dt: float) -> None:
        super().update(dt)
        feedback = self.mission.feedback
        self._signal.update(dt, feedback.signal)
        self._age += 0.0 if self.mission.paused else dt
        if (moment := self._moment_of(feedback)) != self._moment:
            self._probed, self._moment, self._age = self._moment[0], moment, 0.0
            if feedback.probing or feedback.waiting:
                self.stage.sound.play(f"cue-{feedback.cue}" if feedback.cue else "cue")
        if self._seconds_to_go == 0:
            self.mission.proceed()
        self._offer()

    def draw(self, canvas: Canvas) -> None:
        if (cue := self._cue) and self._plates.match(canvas):
            self._plates.draw(canvas, cue)
            return
        words = self._words()
        canvas.art(words.picture, (68, 60), 88)
        width = (self._go if self._go.visible else self._pause).rect.left - 12 - _TEXT_LEFT
        for index in range(words.stars):
            canvas.art("star", (_TEXT_LEFT + 20 + 44 * index, _NOTE_Y), 38)
        canvas.text(words.title, (_TEXT_LEFT, _TITLE_Y), 30, bold=True, width=width)
        indent = 44 * words.stars + 8 * bool(words.stars)
        at = _TEXT_LEFT + indent, _NOTE_Y if words.title else BAR[1] / 2
        canvas.text(words.note, at, 26, theme.MUTED, width=width - indent)

    def is_stray(self, event: Event) -> bool:
        """Knows a double click's second half, since Pause and Start take each other's place."""
        return getattr(event, "clicks", 1) > 1

    def escape(self) -> None:
        self.mission.paused = not self.mission.paused

    def go_on(self) -> None:
        if self.mission.paused:
            self.mission.paused = False
        else:
            self.mission.proceed()

    @staticmethod
    def _moment_of(feedback: Feedback) -> tuple[bool, Cue | None, Phase, bool]:
        return feedback.probing, feedback.cue, feedback.phase, feedback.waiting

    @property
    def _cue(self) -> Cue | None:
        return None if self.mission.paused else self.mission.feedback.cue

    @property
    def _seconds_to_go(self) -> int | None:
        """The seconds until the next run begins by itself, if one is waiting to."""
        feedback = self.mission.feedback
        if not (feedback.waiting and feedback.phase is Phase.FLIGHT) or self.mission.paused:
            return None
        length = _REST_SECONDS if feedback.progress else _READY_SECONDS
        return max(math.ceil(length - self._age), 0)

    def _offer(self) -> None:
        paused, waiting = self.mission.paused, self.mission.feedback.waiting
        self._go.visible = self._go.enabled = paused or waiting
        self._go.label = spoken("Go on") if paused else spoken("Start")
        counting = self._seconds_to_go is not None
        self._pause.visible = self._pause.enabled = counting or not self._go.visible
        self._go.rect = _GO.move_to(right=(_PAUSE if self._pause.visible else _STOP).left - 12)

    def _words(self) -> _Words:
        mission, feedback = self.mission, self.mission.feedback
        if mission.paused:
            return _Words(spoken("Paused. Take your time."), self._labelled(""))
        if (seconds := self._seconds_to_go) is not None:
            note = self._labelled(_("Next run in {seconds} s").format(seconds=seconds))
            if (speed := mission.transfer_speed) is not None:
                earned = spoken("This is what your focus earned.")
                return _Words(earned, note, stars=transfer_stars(speed))
            if feedback.progress:
                return _Words(spoken("Time for a rest"), note, "rest-stretch")
            return _Words(spoken("Get ready to focus!"), note, "face-concentrated")
        if feedback.waiting:
            note = self._labelled(_("Then press the yellow button"))
            return _Words(spoken("Get your film playing"), note, "film")
        part = _("Tuning") if feedback.phase is Phase.BASELINE else _("Run {number} of {runs}")
        part = part.format(number=feedback.cycle, runs=feedback.cycles)
        return _Words(self._line(), self._labelled(f"{part} · {clock(feedback.seconds_left)}"))

    def _line(self) -> str:
        """Gives what the ship's computer says in a baseline or a run; mostly nothing."""
        feedback = self.mission.feedback
        if feedback.probing:
            return spoken("A quick check is coming!")
        if advice := self._signal.speech:
            return advice[0]
        if self._age > _TOLD_SECONDS:
            return ""
        if feedback.phase is Phase.BASELINE:
            return spoken("Just watch, and sit still")
        if feedback.transfer:
            return spoken("The light stays the same. Keep your focus")
        return spoken("Well done! Back to your film") if self._probed else spoken("Keep it bright!")

    def _labelled(self, note: str) -> str:
        """Adds that this is nobody's live EEG, as the badge does on the game's own screens."""
        mission = self.mission
        label = _("SIMULATED") if mission.simulated else _("REPLAY") if mission.replayed else ""
        return " · ".join(filter(None, (note, label)))

"""The headphone check. Swapped ears would turn every yes into a no."""

import random
from functools import partial

from pygame import FRect

from bci.language import _, spoken
from game.quiz.view import LEFT, RIGHT
from game.scenes.quiz.base import QuizScene
from game.scenes.quiz.pictures import draw_listener
from game.scenes.stage import Stage, Visit
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

_BOTH, _NOTHING = 2, 3


class EarsScene(QuizScene):
    name = "quiz-ears"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._ears = random.sample((LEFT, RIGHT), 2)  # those still to be named
        self._mistake: int | None = None
        self._played = False
        self._changes = self.mission.sound_changes
        for rect, heard, label, icon in (
            (FRect(100, 250, 280, 110), LEFT, spoken("Left ear"), "back"),
            (FRect(900, 250, 280, 110), RIGHT, spoken("Right ear"), "next"),
            (FRect(180, 550, 290, 64), _BOTH, spoken("Both ears"), "headset"),
            (FRect(810, 550, 290, 64), _NOTHING, spoken("No sound"), "cross"),
        ):
            self.form.add(Button(rect, label, partial(self._answer, heard), icon=icon))
        rect = FRect(495, 546, 290, 72)
        listen = Button(rect, spoken("Listen"), self._sample, icon="play", primary=True)
        self.form.add(listen, focus=True)

    @property
    def speech(self) -> tuple[str, ...]:
        if self._mistake == _BOTH:
            return (spoken("The sound is mono. Turn off mono audio, or use stereo headphones."),)
        if self._mistake == _NOTHING:
            return (spoken("Check the plug and the computer's volume, and listen again."),)
        if self._mistake is not None:
            return (spoken("The headphones may be the wrong way round. Swap them, and try again."),)
        if len(self._ears) == 1:
            return (spoken("Good. And which ear is it in now?"),)
        if self.mission.view.again:
            return (spoken("The sound device has changed. Which ear is the sound in now?"),)
        return (spoken("I will play a sound. Which ear is it in?"),)

    def update(self, dt: float) -> None:
        super().update(dt)
        if self._changes != self.mission.sound_changes:  # an ear that was named proves nothing
            self._changes, self._played = self.mission.sound_changes, False
            self._mistake, self._ears = None, random.sample((LEFT, RIGHT), 2)
        if not self._played and self.quiet_for(0.3):
            self._sample()

    def draw(self, canvas: Canvas) -> None:
        note = _("Carer: if the player cannot answer, wear the headphones for this check.")
        self.draw_heading(canvas, _("Headphone check"), note)
        draw_listener(canvas, 300, (LEFT, RIGHT) if self.playing else (), self.sway)
        ink = theme.WHITE if self._mistake is None else theme.GOLD
        at = (theme.MIDDLE, 484)
        canvas.text(self.speech[0], at, 25, ink, bold=True, align="centre", width=1100, lines=2)

    def _sample(self) -> None:
        self._played = True
        self.play(self.mission.sounds.sample(self._ears[0], apart=True))

    def _answer(self, heard: int) -> None:
        silent_demo = self.mission.simulated and not self.stage.sound.audible
        if not (self._played or silent_demo):
            self._sample()  # there is nothing to name yet
            return
        self.hush()
        self._played = False
        if heard != self._ears[0] and not silent_demo:
            self._mistake, self._ears = heard, random.sample((LEFT, RIGHT), 2)
        elif len(self._ears) == 1:
            self.go_on()
        else:
            self._mistake, self._ears = None, self._ears[1:]

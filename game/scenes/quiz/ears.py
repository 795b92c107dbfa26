"""The quiz's sound checks: the volume, which ear is which, and each sound alone."""

import random
from functools import partial

from pygame import FRect

from bci.language import _, spoken
from game.quiz.view import LEFT, RIGHT
from game.scenes.quiz.base import QuizScene
from game.scenes.quiz.pictures import draw_listener, draw_sides
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.settings_widgets import Volume
from game.ui.widgets import Button, PictureButton, Toggle

_TURNS = (LEFT, RIGHT, None)
_BOTH, _NOTHING = 2, 3


class MeetScene(QuizScene):
    name = "quiz-meet"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._turn, self._played = 0, False
        self.form.add(
            Button(FRect(100, 636, 280, 60), spoken("Once more"), self._again, icon="retry")
        )
        self.add_main_button(spoken("Let's go!"), self.go_on, "play")

    @property
    def speech(self) -> tuple[str, ...]:
        lines = (
            spoken("This sound, in your left ear, means no. Listen for its little beeps."),
            spoken("This sound, in your right ear, means yes. It has little beeps too."),
            spoken("They play together. To answer, follow one sound and count its beeps."),
        )
        if not self.mission.sounds.beeps:
            lines = (
                spoken("This sound, in your left ear, means no."),
                spoken("This sound, in your right ear, means yes."),
                spoken("They play together. To answer, listen to just one of them."),
            )
        return (lines[self._turn],)

    def update(self, dt: float) -> None:
        super().update(dt)
        if not self._played and self.quiet_for(0.3):
            self._played = True
            self.play(self.mission.sounds.sample(_TURNS[self._turn], epochs=3))
        elif self._played and not self.playing and self._turn + 1 < len(_TURNS):
            self._turn, self._played = self._turn + 1, False
        elif self._played and not self.playing and self.quiet_for(4):
            self.go_on()  # by itself, as the player may be unable to press anything

    def draw(self, canvas: Canvas) -> None:
        ear = _TURNS[self._turn]
        self.draw_heading(canvas, _("Meet the sounds"), _("You can play with your eyes closed."))
        draw_listener(canvas, 316, (LEFT, RIGHT) if ear is None else (ear,), self.sway)
        draw_sides(canvas, 316, self.mission.sounds.mix.carrier, ear, dim=ear is not None)
        at = (theme.MIDDLE, 536)
        canvas.text(self.speech[0], at, 25, bold=True, align="centre", width=1100, lines=2)

    def _again(self) -> None:
        self.hush()
        self._turn, self._played = 0, False


class VolumeScene(QuizScene):
    name = "quiz-volume"

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        add, mix = self.form.add, self.mission.sounds.mix
        names = {
            "music": spoken("Music"),
            "nature": spoken("Nature"),
            "tones": spoken("Tones"),
        }
        self._carriers = {}
        for index, (carrier, label) in enumerate(names.items()):
            rect, choose = FRect(292 + 240 * index, 156, 216, 226), partial(self._choose, carrier)
            self._carriers[carrier] = add(PictureButton(rect, label, choose, f"quiz-{carrier}"))
        rect, look = FRect(292, 408, 696, 76), ("speaker", theme.GOLD)
        self._volume = add(Volume(rect, spoken("Volume"), look, mix.volume, self._set_volume))
        rect, label = FRect(292, 500, 430, 64), spoken("Sounds around me")
        add(Toggle(rect, label, mix.spatial, self._set_spatial))
        add(Button(FRect(738, 500, 250, 64), spoken("Listen"), self._sample, icon="play"))
        self.add_main_button(spoken("It feels good"), self.go_on, "check")

    @property
    def speech(self) -> tuple[str, ...]:
        return (
            spoken("Put on your headphones, and pick the sounds that you like."),
            spoken("Make them easy to hear, but never loud."),
        )

    def draw(self, canvas: Canvas) -> None:
        self.draw_heading(canvas, _("Your sounds"), self.speech[1])
        parts.card(canvas, FRect(260, 128, 760, 462))
        chosen = self._carriers[self.mission.sounds.mix.carrier].rect
        canvas.panel(chosen.inflate(14, 14), theme.TEAL, radius=38)
        note = _("Carer: listen first. The game caps its volume, but cannot measure it at the ear.")
        canvas.text(note, (110, 660), 18, theme.MUTED, width=790, lines=2)

    def _choose(self, carrier: str) -> None:
        self.mission.sounds.set_carrier(carrier)
        self._sample()

    def _set_volume(self, percent: int) -> None:
        sounds = self.mission.sounds
        sounds.set_volume(min(percent, sounds.mix.volume + 20))  # a stray click must not blast
        self._volume.percent = sounds.mix.volume
        self._sample()

    def _set_spatial(self, on: bool) -> None:
        self.mission.sounds.set_spatial(on)
        self._sample()

    def _sample(self) -> None:
        self.play(self.mission.sounds.sample(None))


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

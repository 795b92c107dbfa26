"""Choosing the sounds, and a comfortable volume."""

from functools import partial

from pygame import FRect

from bci.language import _, spoken
from game.scenes.quiz.base import QuizScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.settings_widgets import Volume
from game.ui.widgets import Button, PictureButton, Toggle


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

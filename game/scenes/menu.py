"""The first screen."""

import math
from collections.abc import Sequence
from functools import partial

from pygame import FRect

from bci.errors import InputError
from bci.language import _, spoken
from game.scenes.controls import ControlsScene
from game.scenes.headset.picker import PickerScene
from game.scenes.minigames import MinigamesScene
from game.scenes.notice import NoticeScene, launch
from game.scenes.roster import open_roster
from game.scenes.settings import SettingsScene
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.rocket import draw_rocket
from game.ui.settings_widgets import LanguageSwitch
from game.ui.widgets import Button
from game.version import VERSION


class MenuScene(Scene):
    name = "menu"

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        play, demo = spoken("Play with the headset"), spoken("Demo with the simulated pilot")
        add = self.form.add
        start = Button(FRect(100, 352, 460, 84), play, self._play, icon="play", primary=True)
        start.size, start.radius = 29, 42
        add(start, focus=True)
        add(Button(FRect(100, 448, 460, 60), demo, self._demo, icon="eye"))
        add(Button(FRect(100, 520, 460, 60), spoken("Minigames"), self._minigames, icon="star"))
        add(Button(FRect(100, 592, 220, 64), spoken("Therapist"), self._console, icon="lock"))
        small = (
            (spoken("Settings"), self._settings, "settings"),
            (spoken("Keys"), self._controls, "keyboard"),
            (spoken("Quit"), stage.quit, "power"),
        )
        for index, (label, action, icon) in enumerate(small):
            rect = FRect(336 + 80 * index, 592, 64, 64)
            self._quit = add(Button(rect, label, action, icon=icon, icon_only=True))
        add(
            Button(
                FRect(24, 24, 56, 58), spoken("Headset"), self._pick, icon="headset", icon_only=True
            )
        )
        add(LanguageSwitch(FRect(956, 24, 300, 52), partial(stage.prefer, "language")))

    @property
    def drift(self) -> float:
        return 0.2

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Hello, pilot! Press the yellow button to play."),)

    def draw(self, canvas: Canvas) -> None:
        time = self.sway
        canvas.art("planet-ringed", (1066, 566), 200)
        canvas.art("moon", (716, 150), 64)
        canvas.art("logo", (336, 172), 230)
        motto = _("Fly a rocket with your attention")
        canvas.text(motto, (330, 318), 23, align="centre", width=560)
        # The stars lead on from the rocket's nose, as they do in a flight.
        for index, (x, y, size) in enumerate(((1104, 228, 58), (1172, 180, 44), (1224, 134, 32))):
            canvas.art("star", (x, y + parts.bob(time + index)), size)
        at, thrust = (912, 340 + parts.bob(time, 9)), 0.38 + 0.06 * math.sin(time)
        draw_rocket(canvas, at, 220, thrust=thrust, time=time, angle=30, mood="joy")
        note = _("A training and research tool. It is not a medical device.")
        parts.caption(canvas, note, 686)
        canvas.text(f"v{VERSION}", (1256, 686), 15, theme.MUTED, align="right")

    def escape(self) -> None:
        self.form.focus = self._quit

    def go_on(self) -> None:
        self.stage.quit()

    def _play(self) -> None:
        open_roster(self.stage)

    def _demo(self) -> None:
        launch(self.stage, self.stage.station.start_demo)

    def _minigames(self) -> None:
        self.stage.push(MinigamesScene(self.stage))

    def _console(self) -> None:
        from game.scenes.console.contents import open_console  # the menu must open fast

        try:
            open_console(self.stage)
        except InputError as error:
            self.stage.push(NoticeScene(self.stage, str(error)))

    def _pick(self) -> None:
        self.stage.push(PickerScene(self.stage))

    def _controls(self) -> None:
        self.stage.push(ControlsScene(self.stage))

    def _settings(self) -> None:
        self.stage.push(SettingsScene(self.stage))

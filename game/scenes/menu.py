"""The first screen, and its pages of controls and minigames."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pygame
from pygame import FRect
from pygame.event import Event

from bci.errors import InputError
from bci.language import _, spoken
from game.clinic.children.players import Player
from game.clinic.home.envelope import PLAN_SUFFIX
from game.games.base import Card, Game
from game.scenes.game_cards import GameCardsScene
from game.scenes.headset.picker import PickerScene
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


class MinigamesScene(GameCardsScene):
    """The cards of the minigames. With no `player`, it asks who is playing."""

    def __init__(self, stage: Stage, player: Player | None = None) -> None:
        super().__init__(stage, player)

    def _choose(self, game: Game, card: Card) -> None:
        if self._player:
            super()._choose(game, card)
        else:
            open_roster(self.stage, partial(self._play, game, card))


class ControlsScene(Scene):
    name = "controls"

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.form.add(
            Button(FRect(510, 570, 260, 68), spoken("Back"), stage.pop, icon="back", primary=True),
            focus=True,
        )

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("You can play with only the mouse, or only the keys."),)

    def draw(self, canvas: Canvas) -> None:
        parts.heading(canvas, _("Keys"), 110)
        parts.card(canvas, FRect(280, 170, 720, 356))
        keys = (
            (("Tab", "back", "next"), _("Move between buttons")),
            (("Enter",), _("Press a button")),
            (("Esc", "P"), _("Pause")),
            (("F11",), _("Full screen")),
        )
        for row, (caps, meaning) in enumerate(keys):
            right, y = 590.0, 231 + 78 * row
            for cap in reversed(caps):
                right -= _draw_cap(canvas, cap, right, y) + 12
            canvas.text(meaning, (622, y), bold=True, width=350)


def _draw_cap(canvas: Canvas, cap: str, right: float, y: float) -> float:
    """Draws a key, with a name or (in lower case) an icon on it, and gives its width."""
    width = 56 if cap.islower() else 42 + 14 * len(cap)
    rect = FRect(right - width, y - 28, width, 56)
    canvas.panel(rect, theme.mix(theme.MUTED, theme.INK, 0.35), radius=13)
    canvas.panel(FRect(rect.topleft, (width, 49)), theme.WHITE, radius=13)
    if cap.islower():
        canvas.icon(cap, (rect.centerx, y - 3), 24, theme.INK)
    else:
        canvas.text(cap, (rect.centerx, y - 3), 20, theme.INK, bold=True, align="centre")
    return width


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
        rect, label = FRect(24, 94, 56, 58), _("I have a plan for home")
        self._plan = add(Button(rect, label, self._open_plan, icon="file", icon_only=True))
        self._offer_plan()

    def update(self, dt: float) -> None:
        super().update(dt)
        self._offer_plan()

    def handle(self, event: Event) -> None:
        if event.type == pygame.DROPFILE and event.file.lower().endswith(PLAN_SUFFIX):
            self._open_plan(Path(event.file))
        else:
            super().handle(event)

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

    def _offer_plan(self) -> None:
        """Shows the way to a home station for as long as no child has been added."""
        if self._plan.visible:
            self._plan.visible = self._plan.enabled = not self.stage.station.players()

    def _open_plan(self, file: Path | None = None) -> None:
        from game.scenes.home.files import open_plan  # the menu must open fast

        open_plan(self.stage, file)

    def _pick(self) -> None:
        self.stage.push(PickerScene(self.stage))

    def _controls(self) -> None:
        self.stage.push(ControlsScene(self.stage))

    def _settings(self) -> None:
        self.stage.push(SettingsScene(self.stage))

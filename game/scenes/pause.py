"""The pause, over any screen of a session."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pygame import FRect

from bci.language import _, spoken
from game.scenes.settings import SettingsScene
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.session.activity import Activity


class PauseScene(Scene):
    name = "pause"

    def __init__(self, stage: Stage, mission: Activity) -> None:
        super().__init__(stage)
        self._mission = mission
        mission.paused = True
        add = self.form.add
        add(
            Button(
                FRect(470, 286, 340, 68),
                spoken("Keep going"),
                self.escape,
                icon="play",
                primary=True,
            ),
            focus=True,
        )
        add(Button(FRect(470, 372, 340, 60), spoken("Settings"), self._settings, icon="settings"))
        add(Button(FRect(470, 448, 340, 60), spoken("End the session"), stage.finish, icon="flag"))
        add(Button(FRect(470, 524, 340, 60), spoken("Quit the game"), stage.quit, icon="power"))

    @property
    def drift(self) -> float:
        return 0.0

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Paused. Take your time."),)

    def draw(self, canvas: Canvas) -> None:
        parts.card(canvas, FRect(420, 140, 440, 508))
        canvas.art("computer", (theme.MIDDLE, 124 + parts.bob(self.sway, 4)), 160)
        parts.heading(canvas, _("Paused"), 238, 400)
        note = _("What has been recorded is kept.")
        canvas.text(note, (theme.MIDDLE, 615), theme.SMALL, theme.MUTED, align="centre", width=400)

    def escape(self) -> None:
        self._mission.paused = False
        self.stage.pop()

    def go_on(self) -> None:
        self.escape()

    def _settings(self) -> None:
        self.stage.push(SettingsScene(self.stage))

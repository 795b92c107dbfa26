"""The lights have been stopped. Only its button brings them back, however many keys are hit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pygame
from pygame import FRect
from pygame.event import Event

from bci.language import _, spoken
from game.scenes.pause import PauseScene
from game.scenes.stage import Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas

if TYPE_CHECKING:
    from game.session.activity import Activity

_DEAF_SECONDS = 1.0  # a hand on the keyboard, or a double click, must not press anything


class LightsOffScene(PauseScene):
    name = "rover-stopped"

    def __init__(self, stage: Stage, mission: Activity, reason: str = "") -> None:
        super().__init__(stage, mission)
        self._reason = reason
        self.form.focus = None

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("The lights are off. If you feel unwell, tell your therapist."),)

    def intercept(self, event: Event) -> bool:
        if event.type == pygame.KEYDOWN and event.key in (pygame.K_ESCAPE, pygame.K_p):
            return True
        return self.time < _DEAF_SECONDS and event.type in (pygame.KEYDOWN, pygame.MOUSEBUTTONDOWN)

    def draw(self, canvas: Canvas) -> None:
        parts.card(canvas, FRect(340, 110, 600, 504))
        canvas.art("computer", (theme.MIDDLE, 90 + parts.bob(self.sway, 4)), 130)
        parts.heading(canvas, _("The lights are off"), 184, 560)
        note = self._reason or _("If you feel unwell, do not go on. Tell your therapist.")
        canvas.text(note, (theme.MIDDLE, 240), 18, theme.GOLD, align="centre", width=550, lines=2)

"""What the screens of a session share: the pause button, the badge and the Space hint."""

from typing import TYPE_CHECKING

from pygame import FRect

from bci.feedback import Phase
from bci.language import _, spoken
from game.scenes.headset.advice import draw_alert
from game.scenes.pause import PauseScene
from game.scenes.stage import Scene, Stage, Step, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.training.mission import Mission


class ActivityScene(Scene):
    """A screen of any game's session."""

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage)
        self.visit = visit
        self.mission = visit.mission

    def add_pause_button(self) -> None:
        rect = FRect(1200, 24, 56, 58)
        self.form.add(Button(rect, spoken("Pause"), self.escape, icon="pause", icon_only=True))

    def escape(self) -> None:
        self.stage.push(PauseScene(self.stage, self.mission))


class SessionScene(ActivityScene):
    """A screen of the attention flight."""

    mission: "Mission"

    @property
    def in_trial(self) -> bool:
        feedback = self.mission.feedback
        cued = feedback.phase in (Phase.CALIBRATION, Phase.BASELINE) or feedback.probing
        return cued and not feedback.waiting

    def draw_space_hint(self, canvas: Canvas) -> None:
        if self.mission.simulated and not self.mission.live:
            hint = _("Hold Space to make the simulated pilot pay attention")
            # Space would spoil its rests.
            if self.mission.feedback.phase in (Phase.CALIBRATION, Phase.BASELINE):
                hint = _("Just watch: the simulated pilot does this part alone")
            parts.caption(canvas, hint, 699)


def draw_badge(canvas: Canvas, visit: Visit) -> None:
    """Says, over every screen, that this is nobody's live EEG, or that its stream has a fault."""
    asking = visit.mission.headset.connection.offer and not visit.answered
    if visit.step is Step.PROTOCOL and not asking and (alert := visit.mission.helmet.alert):
        draw_alert(canvas, alert)
    if visit.mission.simulated:
        parts.chip(canvas, _("SIMULATED"), (24, 52), theme.LILAC, "settings")
    elif visit.mission.replayed:
        parts.chip(canvas, _("REPLAY"), (24, 52), theme.LILAC, "retry")

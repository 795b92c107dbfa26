"""Says each screen's instruction and the button that a child points at, and runs the mixer."""

from pygame import FRect

from bci.language import _, current_language
from game.content.voices import shipped_speech
from game.scenes.stage import Scene, Stage, Step
from game.ui.form import Form
from game.ui.widgets import Button, Widget

_DWELL_SECONDS = 0.25  # a mouse on its way elsewhere says nothing


class _Speaker(Button):
    """Says the instruction again."""


class Narrator:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._form: Form | None = None
        self._lines: tuple[str, ...] = ()
        self._instructing = False
        self._focus: Widget | None = None
        self._hovered: Widget | None = None
        self._dwelt: float | None = None  # None once the hovered widget has had its say
        self._presses = 0

    def update(self, scene: Scene, dt: float) -> None:
        stage, form, lines = self._stage, scene.form, tuple(scene.speech)
        if self._form and self._form.presses != self._presses and scene.for_children:
            stage.sound.play("press")
        fresh = form is not self._form
        if fresh or (lines and lines != self._lines):
            self._instruct(lines)
        self._form, self._lines, self._presses = form, lines, form.presses
        if fresh:
            self._focus, self._hovered, self._dwelt = form.focus, form.hovered, None
        self._offer_speaker(scene)
        if scene.for_children:
            self._name_widgets(form, dt)
        percent = stage.child.settings.volume if stage.child else 100
        music = scene.music and not self._calibrating
        stage.sound.update(dt, stage.station.preferences, percent, music=music)
        if stage.visit:
            volumes = stage.station.preferences
            loudest = max(volumes.effects, volumes.engine, volumes.music)
            stage.visit.mission.sounding = bool(stage.sound.audible and percent and loudest)

    @property
    def _calibrating(self) -> bool:
        visit = self._stage.visit
        if visit is None or visit.step is not Step.PROTOCOL:
            return False
        return visit.mission.needs_quiet

    def _instruct(self, lines: tuple[str, ...]) -> None:
        self._stage.sound.say(lines)
        self._instructing = bool(lines)

    def _offer_speaker(self, scene: Scene) -> None:
        widgets = scene.form.widgets
        speaker = next((one for one in widgets if isinstance(one, _Speaker)), None)
        if speaker is None and self._lines and scene.speaker_at:
            rect, label = FRect(scene.speaker_at, (56, 58)), _("Say it again")
            again = _Speaker(
                rect, label, lambda: self._instruct(self._lines), icon="speaker", icon_only=True
            )
            scene.form.add(again)
        elif speaker:
            speaker.visible = speaker.enabled = bool(self._lines and scene.speaker_at)

    def _name_widgets(self, form: Form, dt: float) -> None:
        self._instructing &= self._stage.sound.speaking
        if form.focus is not self._focus and form.focus is not form.hovered:
            self._stage.sound.play("move")
            self._name(form.focus)
        if form.hovered is not self._hovered:
            self._dwelt = 0.0
        elif self._dwelt is not None:
            self._dwelt += dt
            # A nudged mouse must not cut the instruction short.
            if self._dwelt >= _DWELL_SECONDS and not self._instructing:
                self._dwelt = None
                self._name(form.hovered)
        self._focus, self._hovered = form.focus, form.hovered

    def _name(self, widget: Widget | None) -> None:
        if widget and shipped_speech(widget.label, current_language()).is_file():
            self._stage.sound.say([widget.label])
            self._instructing = False

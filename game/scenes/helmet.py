"""The helmet check: where each electrode is, what it reads, and what to do about it."""

from collections.abc import Sequence
from functools import partial

from pygame import FRect

from bci.language import _, spoken
from game.clinic.station.pin import has_pin
from game.scenes.headset import plots
from game.scenes.headset.advice import advice, draw_advice
from game.scenes.headset.montage import MontageScene
from game.scenes.headset.picker import PickerScene
from game.scenes.session import ActivityScene
from game.scenes.stage import Stage, Step, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.compact import Pill, SmallButton
from game.ui.text import long_date
from game.ui.widgets import Button

_HEAD, _SIGNALS = FRect(40, 112, 400, 420), FRect(460, 112, 780, 584)
_LEAST_PLOT = 90
_PATIENCE = 12  # seconds, before a parent is told aloud what to try


class HelmetScene(ActivityScene):
    speaker_at = (1130, 24)

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        add, rect = self.form.add, FRect(226, 624, 214, 72)
        self._ready = add(Button(rect, spoken("Ready"), self.go_on, icon="check", primary=True))
        self._anyway = add(Button(rect, spoken("Fly anyway"), self._ask_to_overrule))
        self.form.focus, self._ready.enabled = self._ready, False
        self._settled = False  # stays so, or a wavering contact would keep the voice talking
        self._spectrum, self._home = False, stage.station.home
        self._struggling = False  # it stays so too
        back = partial(setattr, visit, "guided", False) if self._home else stage.leave
        add(Button(FRect(40, 630, 170, 60), spoken("Back"), back, icon="back"))
        rect, label = FRect(40, 552, 170, 52), spoken("Headset")
        pick = add(SmallButton(rect, label, self._pick, icon="headset"))
        pick.visible = pick.enabled = self.mission.live and not self.mission.simulated
        rect, label = FRect(226, 552, 214, 52), spoken("Place sensors")
        self._place = add(SmallButton(rect, label, self._open_montage, icon="target"))
        self._views = [
            add(Pill(FRect(x, 126, 130, 34), name, partial(self._view, on), partial(self._is, on)))
            for x, name, on in ((480, _("Traces"), False), (618, _("Spectrum"), True))
        ]
        self.add_pause_button()
        self._offer()

    @property
    def portrait(self) -> str | None:
        return "helmet" if self.mission.helmet.ready else None

    def update(self, dt: float) -> None:
        super().update(dt)
        self._offer()
        if self._ready.enabled and not self._settled:
            self._settled = True
            self.stage.sound.play("check")
        self._struggling |= (
            self._home and self.time > _PATIENCE and bool(self.mission.helmet.electrodes)
        )

    @property
    def speech(self) -> Sequence[str]:
        if self._settled:
            return (spoken("Your helmet is working. Ready when you are!"),)
        if self._struggling:
            return (spoken("The signal is not clear yet. Press each sensor gently onto the skin."),)
        return (spoken("Let's check your helmet. Sit still for a moment."),)

    def draw(self, canvas: Canvas) -> None:
        mission, helmet = self.mission, self.mission.helmet
        parts.heading(canvas, _("Helmet check"), 42)
        name = mission.nickname
        name, day = name if len(name) <= 40 else name[:39] + "…", long_date(mission.day)
        who = f"{name} · {day}"  # an assessment has no number
        if number := mission.number:
            who = _("{name} · Session {number} · {date}").format(name=name, number=number, date=day)
        canvas.text(who, (theme.MIDDLE, 86), 18, theme.MUTED, align="centre", width=900)
        parts.card(canvas, _HEAD)
        plots.draw_head(canvas, (_HEAD.centerx, 306), helmet.electrodes)
        known = "" if helmet.device in helmet.stream else helmet.device
        source = " · ".join(filter(None, [known, helmet.stream]))
        canvas.text(source, (_HEAD.centerx, 504), 15, theme.MUTED, align="centre", width=360)
        # The advice takes all the room that it needs; the plots have what is left.
        top = draw_advice(canvas, advice(helmet, self._home), _SIGNALS)
        card = FRect(_SIGNALS.topleft, (_SIGNALS.w, top - _SIGNALS.top - 16))
        if card.h > 60:
            parts.card(canvas, card)
            self._draw_signals(canvas, card)

    def go_on(self) -> None:
        if self.mission.helmet.ready:
            self.mission.begin()
            self.visit.step = Step.PROTOCOL

    def _draw_signals(self, canvas: Canvas, card: FRect) -> None:
        helmet, room = self.mission.helmet, FRect(card.left + 20, 172, card.w - 32, card.h - 72)
        if not helmet.electrodes:
            canvas.art("computer", (card.centerx, card.centery - 40 + parts.bob(self.sway)), 190)
            if helmet.stream:
                words = _("No signal yet") if helmet.problem else _("Listening to your headset…")
            else:
                words = _("No headset in use") if helmet.problem else _("Looking for your headset…")
            at = (card.centerx, card.centery + 110)
            canvas.text(words, at, theme.LARGE, bold=True, align="centre", width=700)
        elif room.h >= _LEAST_PLOT:
            scale = plots.trace_scale(helmet.electrodes)
            scale = _("Power in dB; white is the median") if self._spectrum else scale
            canvas.text(scale, (card.right - 24, 143), 14, theme.MUTED, align="right")
            draw = plots.draw_spectrum if self._spectrum else plots.draw_traces
            draw(canvas, room, helmet.electrodes)

    def _offer(self) -> None:
        helmet = self.mission.helmet
        self._ready.enabled = helmet.ready
        overrulable = helmet.no_head and bool(helmet.problem) and not self._home
        self._anyway.visible = self._anyway.enabled = overrulable
        self._ready.visible = not self._anyway.visible
        self._place.visible = self._place.enabled = helmet.placeable
        for view in self._views:
            view.visible = view.enabled = bool(helmet.electrodes)

    def _ask_to_overrule(self) -> None:
        from game.scenes.console.lock import behind_pin  # the menu must open fast

        if has_pin(self.stage.station.saves):
            behind_pin(self.stage, self._overrule)
        else:
            self._overrule()

    def _overrule(self) -> None:
        self.mission.overrule()
        self.visit.step = Step.PROTOCOL

    def _view(self, spectrum: bool) -> None:
        self._spectrum = spectrum

    def _is(self, spectrum: bool) -> bool:
        return self._spectrum == spectrum

    def _pick(self) -> None:
        self.stage.push(PickerScene(self.stage, self.mission.headset))

    def _open_montage(self) -> None:
        self.stage.push(MontageScene(self.stage, self.visit))

"""Pictures and speech that lead a parent through fitting the headset."""

from collections.abc import Sequence
from functools import partial

from pygame import FRect

from bci.language import _, spoken
from bci.signal.channels import position
from game.scenes.session import SessionScene
from game.scenes.stage import Stage, Visit
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.compact import Pill
from game.ui.widgets import Button

_PICTURE, _WORDS = FRect(60, 132, 460, 452), FRect(540, 132, 680, 452)
_HEAD, _REACH = 380, 172  # the height of the head's picture, and where a site at 1.0 lies


def _steps() -> list[tuple[str, str, str]]:
    """Gives each step's picture, title and instruction."""
    return [
        (
            "fit-switch",
            _("Switch on"),
            spoken("Switch the headset on, and start its program if it has one."),
        ),
        (
            "fit-hair",
            _("Hair"),
            spoken(
                "Part the hair where each sensor goes. Add gel or water if your sensors need it."
            ),
        ),
        (
            "head",
            _("Sensors"),
            spoken("Put the headset on, snug and level. Each sensor must touch the skin."),
        ),
        (
            "fit-ear",
            _("Ears"),
            spoken("If it has ear clips or sensors behind the ears, put those on bare skin too."),
        ),
        (
            "fit-sit",
            _("Sit"),
            spoken("Sit comfortably, away from chargers and cables. A grown-up stays nearby."),
        ),
    ]


class HeadsetGuideScene(SessionScene):
    """Comes before the helmet check, while the headset connects. A practised family skips it."""

    name = "home-guide"
    speaker_at = (1164, 24)

    def __init__(self, stage: Stage, visit: Visit) -> None:
        super().__init__(stage, visit)
        self._steps, self._step, add = _steps(), 0, self.form.add
        width = (_WORDS.w - 40) / len(self._steps)
        for index, (__, title, __) in enumerate(self._steps):
            rect = FRect(_WORDS.left + 24 + width * index, _WORDS.top + 24, width - 8, 44)
            add(Pill(rect, title, partial(setattr, self, "_step", index), partial(self._is, index)))
        rect = FRect(940, 612, 280, 72)
        add(Button(rect, spoken("Next"), self._next, icon="next", primary=True), focus=True)
        add(Button(FRect(540, 618, 380, 60), spoken("Check the signal"), self.go_on, icon="signal"))
        add(Button(FRect(60, 618, 170, 60), spoken("Back"), self.escape, icon="back"))

    @property
    def speech(self) -> Sequence[str]:
        return (self._steps[self._step][2],)

    def draw(self, canvas: Canvas) -> None:
        picture, __, instruction = self._steps[self._step]
        parts.heading(canvas, _("Fitting the headset"), 66)
        parts.card(canvas, _PICTURE)
        parts.card(canvas, _WORDS)
        canvas.art(picture, _PICTURE.center, _HEAD)
        left, width = _WORDS.left + 36, _WORDS.w - 72
        canvas.text(instruction, (left, 340), 30, bold=True, width=width, lines=5)
        if picture == "head":
            self._draw_sites(canvas)
            if sites := ", ".join(self.mission.kind.sites):
                words = _("Today's training needs the yellow ones most: {sites}.")
                at = (left, 500)
                canvas.text(words.format(sites=sites), at, 20, theme.GOLD, width=width, lines=3)

    def go_on(self) -> None:
        self.visit.guided = True

    def escape(self) -> None:
        self.stage.leave()

    def _is(self, step: int) -> bool:
        return self._step == step

    def _next(self) -> None:
        if self._step + 1 < len(self._steps):
            self._step += 1
        else:
            self.go_on()

    def _draw_sites(self, canvas: Canvas) -> None:
        """Draws the headset's sensors, once it has said where they are, and the trained sites."""
        x, y = _PICTURE.centerx, _PICTURE.centery + 6
        for words, at in (
            (_("Nose"), (x, _PICTURE.top + 22)),
            (_("Left side"), (_PICTURE.left + 70, _PICTURE.bottom - 26)),
            (_("Right side"), (_PICTURE.right - 70, _PICTURE.bottom - 26)),
        ):
            canvas.text(words, at, 16, theme.MUTED, align="centre")
        for place in filter(None, (one.position for one in self.mission.helmet.electrodes)):
            canvas.disc((x + _REACH * place[0], y - _REACH * place[1]), 8, theme.MUTED)
        for site in (name for one in self.mission.kind.sites for name in one.split("-")):
            if spot := position(site):
                at = x + _REACH * spot[0], y - _REACH * spot[1]
                canvas.disc(at, 24, theme.GOLD)
                canvas.text(site, at, 16, theme.INK, bold=True, align="centre")

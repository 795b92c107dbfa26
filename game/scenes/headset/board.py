"""A BrainFlow board's serial port or address."""

from collections.abc import Callable, Sequence

from pygame import FRect

from bci.devices import Board
from bci.language import _, spoken
from game.scenes.console.keyboard import KeyboardScene
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.compact import Field
from game.ui.widgets import Button


class BoardScene(Scene):
    name = "headset-board"

    def __init__(
        self, stage: Stage, board: Board, last: str, choose: Callable[[str], None]
    ) -> None:
        super().__init__(stage)
        self._board, self._choose = board, choose
        self._spec = f"brainflow:{board.id}"
        spec, __, address = last.partition("@")
        label = _("Serial port") if board.port else _("Address")
        text = address if spec == self._spec else ""
        field = Field(FRect(404, 380, 692, 40), label, text=text, submit=self._done)
        field.keyboard = lambda: stage.push(KeyboardScene(stage, field))
        self._field = self.form.add(field, focus=True)
        label, rect = spoken("Use this headset"), FRect(780, 520, 360, 68)
        self._use = self.form.add(Button(rect, label, self._done, icon="check", primary=True))
        self.form.add(Button(FRect(360, 524, 220, 60), spoken("Back"), stage.pop, icon="back"))

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Switch the headset on, and tell me where it is."),)

    def update(self, dt: float) -> None:
        super().update(dt)
        self._use.enabled = self._complete

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 160, 780, 320), self.sway)
        parts.token(canvas, "headset", (426, 220), 22, theme.LILAC)
        canvas.text(self._board.title, (464, 220), theme.LARGE, bold=True, width=640)
        if self._board.port:
            about = _(
                "Type the serial port of its USB dongle, such as COM3 or /dev/ttyUSB0. On Windows,"
                " Device Manager lists it under Ports."
            )
        else:
            about = _(
                "Leave this empty to use the first one found. Type its Bluetooth address or serial "
                "number to keep to one headset, which then reconnects by itself."
            )
        canvas.text(about, (404, 308), 19, width=692, lines=3)

    @property
    def _complete(self) -> bool:
        return bool(self._field.text.strip()) or not self._board.port

    def _done(self) -> None:
        if self._complete:
            self.stage.pop()
            self._choose("@".join(filter(None, [self._spec, self._field.text.strip()])))

"""What must be typed about a headset: a board's address, and a stream's unit."""

from collections.abc import Callable, Sequence

from pygame import FRect

from bci.devices import Board
from bci.errors import InputError
from bci.language import _, spoken
from bci.signal.units import given_scale
from bci.sources.boards import address_kind, address_problem
from game.scenes.console.keyboard import KeyboardScene
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.compact import Field
from game.ui.widgets import Button


class _Question(Scene):
    """Asks for one line of text, and says at once what is wrong with it."""

    def __init__(self, stage: Stage, title: str, label: str, text: str, button: str) -> None:
        super().__init__(stage)
        self._title = title
        field = Field(FRect(404, 360, 692, 40), label, text=text, submit=self._done)
        field.keyboard = lambda: stage.push(KeyboardScene(stage, field))
        self._field = self.form.add(field, focus=True)
        rect = FRect(780, 540, 360, 68)
        self._use = self.form.add(Button(rect, button, self._done, icon="check", primary=True))
        self.form.add(Button(FRect(360, 544, 220, 60), spoken("Back"), stage.pop, icon="back"))

    def update(self, dt: float) -> None:
        super().update(dt)
        self._use.enabled = self._complete

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 130, 780, 370), self.sway)
        parts.token(canvas, "headset", (426, 186), 22, theme.LILAC)
        canvas.text(self._title, (464, 186), theme.LARGE, bold=True, width=640)
        canvas.text(self._about(), (404, 282), 19, width=692, lines=4)
        canvas.text(self._problem(), (404, 446), 17, theme.CORAL, width=692, lines=2)

    @property
    def _text(self) -> str:
        return self._field.text.strip()

    @property
    def _complete(self) -> bool:
        return not self._problem()

    def _done(self) -> None:
        if self._complete:
            self.stage.pop()
            self._keep()

    def _about(self) -> str:
        raise NotImplementedError

    def _problem(self) -> str:
        raise NotImplementedError

    def _keep(self) -> None:
        raise NotImplementedError


class BoardScene(_Question):
    """Asks for whatever BrainFlow finds this board by."""

    name = "headset-board"

    def __init__(
        self, stage: Stage, board: Board, last: str, choose: Callable[[str], None]
    ) -> None:
        self._board, self._choose, self._spec = board, choose, f"brainflow:{board.id}"
        spec, __, address = last.partition("@")
        text = address if spec == self._spec else ""
        super().__init__(stage, board.title, address_kind(board), text, spoken("Use this headset"))

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Switch the headset on, and tell me where it is."),)

    @property
    def _complete(self) -> bool:
        given = bool(self._text or not self._board.port)
        return given and not address_problem(self._board, self._text)

    def _about(self) -> str:
        if self._board.port:
            return _(
                "Type the serial port of its USB dongle, such as COM3 or /dev/ttyUSB0. On Windows,"
                " Device Manager lists it under Ports."
            )
        if "mac_address" in self._board.reads:
            wanted = _("Type its Bluetooth address, or the name that Bluetooth lists it by.")
        else:
            wanted = _("Type the serial number on its label. It cannot be found by an address.")
        why = _(
            "The game then keeps to that headset, and reconnects by itself. Left empty, it takes "
            "the first one found, which may be another child's."
        )
        return f"{wanted} {why}"

    def _problem(self) -> str:
        # A port is not judged until its number has been reached.
        typing = self._board.port and any(
            start.lower().startswith(self._text.lower()) for start in ("COM", "/dev/")
        )
        return address_problem(self._board, "" if typing else self._text)

    def _keep(self) -> None:
        self._choose("@".join(filter(None, [self._spec, self._text])))


class UnitScene(_Question):
    """Asks what one of a stream's numbers is worth."""

    name = "headset-unit"

    def __init__(self, stage: Stage, stream: str, unit: str, keep: Callable[[str], None]) -> None:
        super().__init__(stage, stream, _("Unit"), unit, spoken("Done"))
        self._kept = keep

    def _about(self) -> str:
        return _(
            "Leave this empty, and the game finds the unit. If the headset sends counts, type the "
            "microvolts in one count, from its manual. Or type uV, mV, V or nV. Amplitudes from "
            "before a change cannot be compared with those after it."
        )

    def _problem(self) -> str:
        try:
            given_scale(self._text or "uV")
        except InputError as error:
            return str(error)
        return ""

    def _keep(self) -> None:
        self._kept(self._text)

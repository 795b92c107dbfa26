"""The headset picker: the streams that are there now, and the boards that BrainFlow reads."""

from collections.abc import Callable, Sequence
from functools import partial

from pygame import FRect

from bci.devices import Board, boards, devices
from bci.headset import Headset
from bci.language import _, current_language, decimal, ngettext, spoken
from bci.sources.brainflow import brainflow_problem
from bci.sources.feed import Origin
from bci.sources.scanner import Sighting
from game.scenes.console.keyboard import KeyboardScene
from game.scenes.stage import Scene, Stage
from game.session.headsets import ANY, Headsets
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.compact import Field, Pill, SmallButton
from game.ui.widgets import Button

_STREAMS, _BOARDS = FRect(40, 104, 800, 508), FRect(860, 104, 380, 508)
_ROWS = 6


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


class _Row(Button):
    radius = 18.0

    def __init__(self, rect: FRect, action: Callable[[], None]) -> None:
        super().__init__(rect, "", action)
        self.sighting: Sighting | None = None
        self.chosen = False
        self.twin = ""  # what tells it from others of its name

    def draw(self, canvas: Canvas, focused: bool, pointer: theme.Point | None) -> None:
        if not (seen := self.sighting):
            return
        self._plate(canvas, pointer is not None)
        x, y = self.rect.left, self.rect.centery - 2
        icon, colour = ("check", theme.TEAL) if self.chosen else ("headset", theme.LILAC)
        parts.token(canvas, icon, (x + 34, y), 18, colour)
        title = seen.name if self.twin else seen.device or _("Other EEG stream")
        canvas.text(title, (x + 66, y - 11), 19, bold=True, width=470)
        ink = theme.GOLD if self.twin else theme.MUTED
        canvas.text(self.twin or seen.name, (x + 66, y + 13), 15, ink, width=470)
        figures = ngettext("{count} channel", "{count} channels", seen.channels)
        figures = figures.format(count=seen.channels) + f" · {decimal(seen.rate)} Hz" * bool(
            seen.rate
        )
        canvas.text(figures, (self.rect.right - 22, y), theme.SMALL, align="right")


class PickerScene(Scene):
    """Lists the headsets to choose from. `in_use` is that of a helmet check under way."""

    name = "headsets"
    speaker_at = (1184, 24)

    def __init__(self, stage: Stage, in_use: Headset | None = None) -> None:
        super().__init__(stage)
        self._headsets, self._in_use = Headsets(stage.station.saves), in_use
        self._chosen, self._origin = self._headsets.chosen, self._headsets.origin
        self._scanner = self._headsets.scan()
        self._found: list[Sighting] = []
        self._page, self._helping = 0, False
        self._no_brainflow = bool(brainflow_problem())
        add = self.form.add
        self._rows = [
            add(_Row(FRect(64, 170 + 72 * row, 752, 64), partial(self._choose_row, row)))
            for row in range(_ROWS)
        ]
        rect = FRect(668, 116, 148, 42)
        self._more = add(SmallButton(rect, spoken("Next page"), self._turn))
        for row, board in enumerate(boards()):
            rect, opened = FRect(884, 194 + 45 * row, 332, 39), partial(self._open_board, board)
            lit = partial(self._chosen.partition("@")[0].__eq__, f"brainflow:{board.id}")
            add(Pill(rect, board.title, opened, lit)).enabled = not self._no_brainflow
        label, rect = spoken("What to start"), FRect(280, 634, 270, 56)
        self._help = add(Button(rect, label, self._toggle_help, icon="list"))
        label, rect = spoken("Use any headset"), FRect(570, 634, 330, 56)
        add(Button(rect, label, partial(self._choose, ANY), icon="signal"))
        add(Button(FRect(40, 634, 220, 56), spoken("Back"), self.escape, icon="back"), focus=True)
        self._list()

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Choose your headset. A grown-up can help."),)

    def update(self, dt: float) -> None:
        super().update(dt)
        # A row keeps its place, so that a new stream cannot slip in under the pointer.
        now = self._scanner.found
        found = [one for one in self._found if one in now]
        found += [one for one in now if one not in found]
        if found != self._found:
            self._found = found
            self._list()

    def draw(self, canvas: Canvas) -> None:
        parts.heading(canvas, _("Choose a headset"))
        parts.card(canvas, _STREAMS)
        parts.card(canvas, _BOARDS)
        if self._found and not self._helping:
            title = _("Streaming now")
            if any(row.twin for row in self._rows):
                title = _("Same name? Choose one, and check it with a blink.")
        else:
            title = _("What to start") if self._found else _("No stream yet. Start its program:")
            self._draw_help(canvas)
        parts.token(canvas, "signal", (82, 137), 17, theme.TEAL if self._found else theme.MUTED)
        canvas.text(title, (110, 137), bold=True, width=550)
        parts.token(canvas, "bolt", (902, 137), 17, theme.LILAC)
        canvas.text(_("Direct, with BrainFlow"), (930, 137), bold=True, width=296)
        about = _("Needs no other program.")
        if self._no_brainflow:
            about = _("Not installed. See Station, in the console.")
        canvas.text(about, (884, 174), 15, theme.MUTED, width=332)
        if self._chosen != ANY:
            kept = _("Remembered: {name}").format(name=self._chosen.partition(":")[2])
            canvas.text(kept, (1240, 660), 15, theme.MUTED, align="right", width=320, lines=2)

    def escape(self) -> None:
        self._scanner.close()
        self.stage.pop()

    def go_on(self) -> None:
        self.escape()

    def _draw_help(self, canvas: Canvas) -> None:
        known = devices()
        for row, device in enumerate(known):
            step = 405 / len(known)
            y = 164 + step * (row + 0.5)
            canvas.panel(FRect(64, y - step / 2 + 1.5, 752, step - 3), theme.INK, radius=12)
            canvas.text(device.title, (80, y), 17, bold=True, width=160)
            canvas.text(device.start[current_language()], (250, y), 14, width=556, lines=2)
        note = _("On another computer? Turn on the network search: Therapist, then Station.")
        canvas.text(self._scanner.problem or note, (64, 588), 15, theme.MUTED, width=752, lines=2)

    def _list(self) -> None:
        self._page = self._page if self._page * _ROWS < len(self._found) else 0
        shown = [] if self._helping else self._found[self._page * _ROWS :]
        for index, row in enumerate(self._rows):
            row.sighting = shown[index] if index < len(shown) else None
            row.twin = self._telling_apart(row.sighting) if row.sighting else ""
            row.label = f"{row.sighting.name} {row.twin}".strip() if row.sighting else ""
            row.chosen = row.sighting is not None and self._is_chosen(row.sighting)
            row.visible = row.enabled = row.sighting is not None
        self._more.visible = self._more.enabled = len(self._found) > _ROWS and not self._helping
        self._help.enabled = bool(self._found)

    def _telling_apart(self, seen: Sighting) -> str:
        twins = [one for one in self._found if one.name == seen.name]
        if len(twins) == 1:
            return ""
        alike = [one for one in twins if one.origin.headset == seen.origin.headset]
        return f"{seen.origin} · {alike.index(seen) + 1}" if len(alike) > 1 else str(seen.origin)

    def _is_chosen(self, seen: Sighting) -> bool:
        named = [one.origin for one in self._found if self._chosen == f"lsl:{one.name}"]
        if self._origin in named:
            return seen.origin == self._origin
        meant = [o for o in named if not self._origin or o.headset == self._origin.headset]
        return meant == [seen.origin]

    def _turn(self) -> None:
        self._page += 1
        self._list()

    def _toggle_help(self) -> None:
        self._helping = not self._helping
        self._list()

    def _choose_row(self, row: int) -> None:
        if seen := self._rows[row].sighting:
            self._choose(f"lsl:{seen.name}", seen.origin)

    def _open_board(self, board: Board) -> None:
        self.stage.push(BoardScene(self.stage, board, self._chosen, self._choose))

    def _choose(self, spec: str, origin: Origin | None = None) -> None:
        self._headsets.choose(spec, self._in_use, origin)
        self.escape()

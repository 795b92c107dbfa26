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
from game.clinic.station.pin import has_pin
from game.scenes.headset.typed import BoardScene, UnitScene
from game.scenes.stage import Scene, Stage
from game.session.headsets import ANY, Headsets
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.compact import Pill, SmallButton
from game.ui.widgets import Button

_STREAMS, _BOARDS = FRect(40, 104, 800, 508), FRect(860, 104, 380, 508)
_ROWS = 6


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
        canvas.text(title, (x + 66, y - 11), 19, bold=True, width=340)
        ink = theme.GOLD if self.twin else theme.MUTED
        canvas.text(self.twin or seen.name, (x + 66, y + 13), 15, ink, width=340)
        figures = ngettext("{count} channel", "{count} channels", seen.channels)
        figures = figures.format(count=seen.channels) + f" · {decimal(seen.rate)} Hz" * bool(
            seen.rate
        )
        canvas.text(figures, (self.rect.right - 22, y), theme.SMALL, align="right")


def _unit_label(unit: str) -> str:
    if not unit:
        return _("Unit")
    return unit if unit.isalpha() else f"{unit} µV"


class PickerScene(Scene):
    """Lists the headsets to choose from. `in_use` is that of a helmet check under way.

    It is `unlocked` if the therapist has already given the PIN.
    """

    name = "headsets"
    searches = True
    speaker_at = (1184, 24)

    def __init__(self, stage: Stage, in_use: Headset | None = None, unlocked: bool = False) -> None:
        super().__init__(stage)
        self._unlocked = unlocked
        self._headsets, self._in_use = Headsets(stage.station.saves), in_use
        self._chosen, self._origin = self._headsets.chosen, self._headsets.origin
        self._scanner = self._headsets.scan()
        self._found: list[Sighting] = []
        self._page, self._helping = 0, False
        self._no_brainflow = bool(brainflow_problem())
        add = self.form.add
        self._rows = [
            add(_Row(FRect(64, 170 + 72 * row, 632, 64), partial(self._choose_row, row)))
            for row in range(_ROWS)
        ]
        self._units = [
            add(SmallButton(FRect(704, 170 + 72 * row, 112, 64), "", partial(self._ask_unit, row)))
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
        note = "" if self.stage.station.home else note
        canvas.text(self._scanner.problem or note, (64, 588), 15, theme.MUTED, width=752, lines=2)

    def _list(self) -> None:
        self._page = self._page if self._page * _ROWS < len(self._found) else 0
        shown = [] if self._helping else self._found[self._page * _ROWS :]
        units = self._headsets.units
        for index, row in enumerate(self._rows):
            row.sighting = shown[index] if index < len(shown) else None
            row.twin = self._telling_apart(row.sighting) if row.sighting else ""
            row.label = f"{row.sighting.name} {row.twin}".strip() if row.sighting else ""
            row.chosen = row.sighting is not None and self._is_chosen(row.sighting)
            button = self._units[index]
            row.visible = row.enabled = button.visible = button.enabled = row.sighting is not None
            button.label = _unit_label(units.get(row.sighting.name, "") if row.sighting else "")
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

    def _ask_unit(self, row: int) -> None:
        from game.scenes.console.lock import behind_pin  # the menu must open fast

        if not (seen := self._rows[row].sighting):
            return

        def keep(unit: str) -> None:
            self._headsets.set_unit(seen.name, unit, self._in_use)
            self._list()

        def ask() -> None:
            unit = self._headsets.units.get(seen.name, "")
            self.stage.push(UnitScene(self.stage, seen.name, unit, keep))

        # It changes every amplitude that is saved, so a child may not.
        if has_pin(self.stage.station.saves) and not self._unlocked:
            behind_pin(self.stage, ask)
        else:
            ask()

    def _open_board(self, board: Board) -> None:
        self.stage.push(BoardScene(self.stage, board, self._chosen, self._choose))

    def _choose(self, spec: str, origin: Origin | None = None) -> None:
        self._headsets.choose(spec, self._in_use, origin)
        self.escape()

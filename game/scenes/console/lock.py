"""The PIN pad: the way into the console, and choosing a PIN."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from pygame import FRect

from bci.errors import InputError
from bci.language import _
from game.clinic.station.pin import has_pin
from game.clinic.station.therapists import set_shared_pin, who_has
from game.clinic.storage.audit import log
from game.clinic.storage.saves import Unwritable
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene
from game.scenes.console.screen import Screen
from game.scenes.stage import Stage
from game.ui.text_field import TextField
from game.ui.widgets import Button

_WRONG_TRIES = "wrong_pins"  # in the saves, so that restarting the game does not shorten the wait
_FREE_TRIES, _FIRST_WAIT, _LONGEST_WAIT = 3, 5, 60
_SHORTEST_PIN = 4
_IDLE_SECONDS = 5 * 60


class _PinPad(Screen):
    def __init__(self, console: Console, title: str) -> None:
        super().__init__(console, FRect(410, 40, 460, 640), title)
        self.note(self._prompt, self.left, 128, lines=2)
        rect = FRect(self.left, 166, self.width, 56)
        field = TextField(rect, _("PIN"), limit=12, digits=True, secret=True, submit=self._submit)
        self._field = self.form.add(field, focus=True)

        def cell(index: int) -> FRect:
            return FRect(self.left + 138 * (index % 3), 244 + 78 * (index // 3), 128, 68)

        keys = [Button(cell(i), d, partial(field.write, d)) for i, d in enumerate("123456789")]
        keys += [
            Button(cell(9), _("Erase"), field.erase, icon="erase", icon_only=True),
            Button(cell(10), "0", partial(field.write, "0")),
            Button(cell(11), _("OK"), self._submit, primary=True),
        ]
        for key in keys:
            key.radius, key.takes_focus = 18, False
            self.form.add(key)
        self.button(FRect(self.left, 618, 128, 44), _("Back"), self.escape, "back")

    def _submit(self) -> None:
        typed = self._field.text
        self._field.clear()
        if typed:
            self._entered(typed)

    def _prompt(self) -> str:
        raise NotImplementedError

    def _entered(self, pin: str) -> None:
        raise NotImplementedError


class NewPinScene(_PinPad):
    name = "console-new-pin"

    def __init__(
        self, console: Console, done: Callable[[], None], store: Callable[[str], None] | None = None
    ) -> None:
        """Asks for a PIN, which `store` saves; by default, as the station's shared one."""
        super().__init__(console, _("Choose a PIN"))
        self._done, self._store = done, store or partial(set_shared_pin, console.saves)
        self._first = ""

    def _prompt(self) -> str:
        if self._first:
            return _("Type the same PIN once more.")
        return _("4 to 12 digits. It keeps children out of the therapist's console.")

    def _entered(self, pin: str) -> None:
        first, self._first = self._first, ""
        if not first and len(pin) < _SHORTEST_PIN:
            raise InputError(_("A PIN is 4 to 12 digits. Type another."))
        if not first:
            self._first = pin
        elif pin != first:
            raise InputError(_("The two PINs differ. Start again."))
        else:
            self._store(pin)
            self.saves.set_setting(_WRONG_TRIES, 0)
            self._done()


class LockScene(_PinPad):
    name = "console-lock"

    def __init__(self, console: Console, done: Callable[[], None]) -> None:
        super().__init__(console, _("Therapist's console"))
        self._done = done
        self.footer(_("Forgot the PIN?"), self._explain_reset, "lock")
        self._slow_down(self.saves.setting(_WRONG_TRIES, 0))

    def escape(self) -> None:
        self.console.lock()  # never back to a page that this one covers

    def _prompt(self) -> str:
        if (left := math.ceil(self._opens - self.time)) > 0:
            return _("Too many wrong tries. Wait {seconds} s.").format(seconds=left)
        return _("Type the PIN.")

    def _entered(self, pin: str) -> None:
        if self.time < self._opens:
            return
        who = who_has(self.saves, pin)
        self.saves.who, tries = who or "", self._tries + 1 if who is None else 0
        with suppress(Unwritable):  # on a full disk, the console is the way to a backup
            if tries != self._tries:
                self.saves.set_setting(_WRONG_TRIES, tries)
            if who is None:
                log(self.saves, "wrong PIN")
        if who is not None:
            self._done()
            return
        self._slow_down(tries)
        raise InputError(_("That is not the PIN."))

    def _slow_down(self, tries: int) -> None:
        self._tries = tries
        over = self._tries - _FREE_TRIES
        self._opens = self.time + (min(_FIRST_WAIT * 2**over, _LONGEST_WAIT) if over >= 0 else 0)

    def _explain_reset(self) -> None:
        text = _(
            "Ask whoever installed the game to run this in a terminal: neurorocket pin reset "
            '--saves "{folder}". The console then asks for a new PIN. Nothing is lost, blinded '
            "studies stay blinded, and the reset goes into the audit log."
        ).format(folder=self.saves.folder.resolve())
        self.stage.push(DialogScene(self.console, _("Forgot the PIN?"), text))


def ask_for_pin(console: Console) -> None:
    done = partial(_let_in, console, partial(console.open_section, "children"))
    console.show((LockScene if has_pin(console.saves) else NewPinScene)(console, done))


def behind_pin(stage: Stage, then: Callable[[], None]) -> None:
    """Asks for the PIN for one step outside the console."""
    console = Console(stage, (), ())

    def done() -> None:
        console.lock()
        then()

    console.show(LockScene(console, done))


class _ReturnScene(LockScene):
    """Its way back leads to the screen that was handed over, so nothing there is lost."""

    def escape(self) -> None:
        self.stage.pop()


def ask_for_return(console: Console, show: Callable[[], None]) -> None:
    """Asks for the PIN over a screen that was handed to a parent, and then calls `show`."""
    console.stage.push(_ReturnScene(console, partial(_let_in, console, show)))


def _let_in(console: Console, show: Callable[[], None]) -> None:
    show()
    console.stage.idle.start(_IDLE_SECONDS, partial(_cover, console))


def _cover(console: Console) -> None:
    """Locks the console over its page, so that what was typed there is not lost."""
    stage = console.stage
    while any(scene.searches for scene in stage.scenes):
        stage.scenes[-1].escape()  # its search for streams must end
    stage.push(LockScene(console, partial(_let_in, console, stage.pop)))

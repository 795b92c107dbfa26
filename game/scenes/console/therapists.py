"""The named therapists, and their PINs."""

from functools import partial

from pygame import FRect

from bci.language import _
from game.clinic.children.players import tidy_name
from game.clinic.station.therapists import (
    has_shared_pin,
    list_therapists,
    remove_therapist,
    set_therapist,
    turn_shared_pin_off,
)
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene
from game.scenes.console.lock import NewPinScene
from game.scenes.console.page import Page
from game.scenes.console.screen import ROW
from game.ui.table import Column, Table


class TherapistsScene(Page):
    name, section = "console-therapists", "station"

    def __init__(self, console: Console) -> None:
        super().__init__(console, _("Therapists"))
        about = _("Each opens the console with their own PIN, and the audit log says who did what.")
        self.note(about, self.left, 108)
        rect = FRect(self.left, 140, 640, ROW)
        self._name = self.field(rect, _("A new therapist's name"), limit=100, submit=self._add)
        self.form.focus = self._name
        self.button(
            FRect(self.right - 300, 139, 300, 44), _("Add, and choose a PIN"), self._add, "plus"
        )
        names, columns = list_therapists(self.saves), [Column[str]("", 1, str)]
        rect = FRect(self.left, 204, self.width, 324)
        self.table = self.form.add(Table(rect, _("No named therapist yet"), columns))
        self.table.show(names)
        shared = has_shared_pin(self.saves)
        if shared:
            self.note(_("The station's shared PIN also works, and names nobody."), self.left, 560)
        else:
            self.note(
                _("The shared PIN is off, so every way in names a therapist."), self.left, 560
            )
            choose = NewPinScene(console, self._reopen)
            self.footer(_("Choose a shared PIN"), partial(self.stage.push, choose), "lock")
        if names:
            self.footer(_("Remove"), self._ask_to_remove, "erase")
            self.footer(_("New PIN"), lambda: self._choose_pin(self.table.selected or ""), "lock")
        if names and shared:
            self.footer(_("Turn the shared PIN off"), self._turn_off, "power")
        self.button(FRect(self.left, 634, 130, 44), _("Back"), self.escape, "back")

    def _reopen(self) -> None:
        page = TherapistsScene(self.console)
        page.say(_("Saved."))
        self.console.show(page)

    def _add(self) -> None:
        self._choose_pin(tidy_name(self._name.text))

    def _choose_pin(self, name: str) -> None:
        store = partial(set_therapist, self.saves, name)
        self.stage.push(NewPinScene(self.console, self._reopen, store))

    def _turn_off(self) -> None:
        turn_shared_pin_off(self.saves)
        self._reopen()

    def _ask_to_remove(self) -> None:
        def remove() -> None:
            remove_therapist(self.saves, name)
            self._reopen()

        name = self.table.selected or ""
        text = _("Their PIN stops working. The audit log keeps their name.")
        title = _("Remove {name}?").format(name=name)
        self.stage.push(DialogScene(self.console, title, text, {_("Remove"): remove}))

"""Settings of this station, its PIN, and its named therapists."""

from functools import partial

from pygame import FRect

from bci.language import _
from game.clinic.children.players import tidy_name
from game.clinic.station import therapists
from game.clinic.storage.synced import saves_warning
from game.scenes.console.check import CheckScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene
from game.scenes.console.lock import NewPinScene
from game.scenes.console.page import Page, add_switch
from game.scenes.console.screen import ROW
from game.scenes.film.words import stream_switch
from game.scenes.headset.picker import PickerScene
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
        names, columns = therapists.list_therapists(self.saves), [Column[str]("", 1, str)]
        rect = FRect(self.left, 204, self.width, 324)
        self.table = self.form.add(Table(rect, _("No named therapist yet"), columns))
        self.table.show(names)
        shared = therapists.has_shared_pin(self.saves)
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
        store = partial(therapists.set_therapist, self.saves, name)
        self.stage.push(NewPinScene(self.console, self._reopen, store))

    def _turn_off(self) -> None:
        therapists.turn_shared_pin_off(self.saves)
        self._reopen()

    def _ask_to_remove(self) -> None:
        def remove() -> None:
            therapists.remove_therapist(self.saves, name)
            self._reopen()

        name = self.table.selected or ""
        text = _("Their PIN stops working. The audit log keeps their name.")
        title = _("Remove {name}?").format(name=name)
        self.stage.push(DialogScene(self.console, title, text, {_("Remove"): remove}))


class StationScene(Page):
    name, section, icon = "console-station", "station", "settings"

    @staticmethod
    def heading() -> str:
        return _("Station")

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        x, beside = self.left, self.left + 490
        label = _("Search the network for headsets")
        add_switch(self, FRect(x, 104, 466, 52), label, "search_network")
        about = _(
            "When this is off, the game looks for a headset only on this computer. "
            "A change takes effect the next time the game starts."
        )
        self.note(about, beside, 130, lines=4)
        self.button(FRect(x, 172, 228, 50), _("Change the PIN"), self._change_pin, "lock")
        self.button(FRect(x + 238, 172, 228, 50), _("Therapists"), self._therapists, "person")
        about = _("The PIN keeps children out. It does not encrypt the saves.")
        self.note(about, beside, 196, 0, 2)
        label = _("The therapist picks the child")
        add_switch(self, FRect(x, 238, 466, 52), label, "therapist_picks")
        self.note(_("The list of children then opens only with a PIN."), beside, 264, 0, 2)
        self.button(FRect(x, 306, 466, 50), _("Choose a headset"), self._pick, "headset")
        self.note(_("The station remembers it for every child."), beside, 330, 0, 2)
        (label, about), tend = stream_switch(), self.stage.station.tend_speed
        add_switch(self, FRect(x, 372, 466, 52), label, "speed_stream", tend)
        self.note(about, beside, 398, 0, 2)
        self.label(_("The therapist's live view"), x, 448)
        self.pills(
            FRect(x, 468, 466, 44),
            {"off": _("Off"), "window": _("Window"), "panel": _("Panel")},
            lambda where: where == self.stage.station.preferences.live_view,
            partial(self.stage.prefer, "live_view"),
        )
        about = _(
            "The EEG and the thresholds during a flight. The window is for a second monitor. "
            "The panel is beside the game, where the child can see it."
        )
        self.note(about, beside, 488, lines=3)
        self.label(_("Saves folder"), x, 540)
        self.note(str(self.saves.folder.resolve()), x, 572, lines=2)
        self.warning = saves_warning(self.saves.folder)
        self.footer(_("Check this computer"), lambda: self.stage.push(CheckScene(console)), "gauge")

    def _pick(self) -> None:
        self.stage.push(PickerScene(self.stage, unlocked=True))

    def _change_pin(self) -> None:
        done = partial(self.console.open_section, self.section, _("The PIN is changed."))
        who = self.saves.who  # a named therapist changes their own
        store = partial(therapists.set_therapist, self.saves, who) if who else None
        self.stage.push(NewPinScene(self.console, done, store))

    def _therapists(self) -> None:
        self.console.show(TherapistsScene(self.console))

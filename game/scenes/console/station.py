"""Settings of this station, and its PIN."""

from functools import partial

from pygame import FRect

from bci.language import _
from game.clinic.station.therapists import set_therapist
from game.scenes.console.check import CheckScene
from game.scenes.console.console import Console
from game.scenes.console.lock import NewPinScene
from game.scenes.console.page import Page
from game.scenes.console.switch import add_switch
from game.scenes.console.therapists import TherapistsScene
from game.scenes.headset.picker import PickerScene


class StationScene(Page):
    name, section, icon = "console-station", "station", "settings"

    @staticmethod
    def heading() -> str:
        return _("Station")

    def __init__(self, console: Console) -> None:
        super().__init__(console)
        x, beside = self.left, self.left + 490
        label = _("Search the network for headsets")
        add_switch(self, FRect(x, 116, 466, 52), label, "search_network")
        about = _(
            "When this is off, the game looks for a headset only on this computer. "
            "A change takes effect the next time the game starts."
        )
        self.note(about, beside, 142, lines=4)
        self.button(FRect(x, 190, 228, 50), _("Change the PIN"), self._change_pin, "lock")
        self.button(FRect(x + 238, 190, 228, 50), _("Therapists"), self._therapists, "person")
        about = _("The PIN keeps children out. It does not encrypt the saves.")
        self.note(about, beside, 214, 0, 2)
        label = _("The therapist picks the child")
        add_switch(self, FRect(x, 262, 466, 52), label, "therapist_picks")
        self.note(_("The list of children then opens only with a PIN."), beside, 288, 0, 2)
        self.button(FRect(x, 336, 466, 50), _("Choose a headset"), self._pick, "headset")
        self.note(_("The station remembers it for every child."), beside, 360, 0, 2)
        self.label(_("The therapist's live view"), x, 418)
        self.pills(
            FRect(x, 440, 466, 44),
            {"off": _("Off"), "window": _("Window"), "panel": _("Panel")},
            lambda where: where == self.stage.station.preferences.live_view,
            partial(self.stage.prefer, "live_view"),
        )
        about = _(
            "The EEG and the thresholds during a flight. The window is for a second monitor. "
            "The panel is beside the game, where the child can see it."
        )
        self.note(about, beside, 460, lines=3)
        self.label(_("Saves folder"), x, 524)
        self.note(str(self.saves.folder.resolve()), x, 558, lines=2)
        self.footer(_("Check this computer"), lambda: self.stage.push(CheckScene(console)), "gauge")

    def _pick(self) -> None:
        self.stage.push(PickerScene(self.stage))

    def _change_pin(self) -> None:
        done = partial(self.console.open_section, self.section, _("The PIN is changed."))
        who = self.saves.who  # a named therapist changes their own
        store = partial(set_therapist, self.saves, who) if who else None
        self.stage.push(NewPinScene(self.console, done, store))

    def _therapists(self) -> None:
        self.console.show(TherapistsScene(self.console))

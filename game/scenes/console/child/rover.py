"""A child's photosensitivity screening, and their rover's lights."""

from datetime import date
from typing import Any

from pygame import FRect

from bci.errors import InputError
from bci.language import _, decimal
from game.rover import setup
from game.scenes.console.child.tab import SettingsTab
from game.scenes.console.screen import ROW
from game.ui.form import read_date
from game.ui.text import long_date, read_number


class RoverScene(SettingsTab):
    name = "console-rover"

    @staticmethod
    def heading() -> str:
        return _("Rover")

    def lay_out(self) -> None:
        rect = self.row(_("Photosensitivity screening"), self._screening)
        self._day = self.date_fields(rect.left, rect.top, date.today(), self._record)
        self.button(
            FRect(rect.left + 346, rect.top - 2, 250, 44),
            _("Record: no risk"),
            self._record,
            "plus",
        )
        self._withdrawer = self.button(
            FRect(rect.left + 608, rect.top - 2, 158, 44), _("Withdraw"), self._withdraw, "cross"
        )
        note = _(
            "The published system is for comparison. It gives false commands at rest, starts with "
            "3 minutes of rest, and takes 26 minutes to scan."
        )
        self.pills(
            self.row(_("System"), note),
            {"default": _("Default"), "published": _("Published")},
            lambda preset: preset == self.player.settings.rover.preset,
            lambda preset: self._change(preset=preset, frequencies=None, window=None),
        )
        self.pills(
            self.row(_("Lights"), self._lights),
            {False: _("On the screen"), True: _("Outside LEDs")},
            lambda leds: leds == self.player.settings.rover.leds,
            lambda leds: self._change(leds=leds),
        )
        note = _("Forward, left and right, in Hz; then the longest window, in seconds.")
        rect = self.row(_("Frequencies"), note)
        self._numbers = [
            self.field(
                FRect(rect.left + 150 * n, rect.top, 136, ROW), label, limit=6, submit=self._save
            )
            for n, label in enumerate((_("Forward"), _("Turn left"), _("Turn right"), _("Window")))
        ]
        rect, self._viewing = self.row(_("Screen"), ""), []
        for x, label, unit in (
            (rect.left, _("Screen's size"), _("inches, corner to corner")),
            (rect.left + 364, _("Distance"), _("cm from the eyes, at the nearest")),
        ):
            box = FRect(x, rect.top, 136, ROW)
            self._viewing.append(self.field(box, label, limit=5, submit=self._save))
            self.note(unit, box.right + 12, box.centery)
        self.footer(_("Save"), self._save, "check", primary=True)
        self.footer(_("Use the scan's frequencies"), self._adopt, "eye")
        self._fill()
        self._fill_viewing()

    @property
    def unsaved(self) -> bool:
        typed = [field.text for field in (*self._numbers, *self._viewing)]
        return typed != self._filled + self._viewed

    def _lights(self) -> str:
        if self.player.settings.rover.leds:
            return _("The game cannot switch off LEDs that are not wired to it.")
        return _(
            "Their size is limited by the screen below, which is every child's at this station."
        )

    def _screening(self) -> str:
        if day := self.player.settings.photosensitivity_screening:
            return _("Screened on {day}, with no risk found.").format(day=long_date(day))
        return _(
            "None: the rover is off. Flicker can cause seizures. Ask about seizures, epilepsy in "
            "the family and reactions to flashing light; in any doubt, ask the child's doctor."
        )

    def _fill(self) -> None:
        protocol = setup.protocol_of(self.player.settings.rover)
        self._filled = [decimal(value, "g") for value in (*protocol.frequencies, protocol.window)]
        for field, text in zip(self._numbers, self._filled, strict=True):
            field.set(text)
        self._withdrawer.enabled = self.player.settings.photosensitivity_screening is not None

    def _fill_viewing(self) -> None:
        self._viewed = [decimal(value, "g") for __, value in setup.viewing_of(self.saves)]
        for field, text in zip(self._viewing, self._viewed, strict=True):
            field.set(text)

    def _record(self) -> None:
        if (day := read_date(self._day)) is None:
            raise InputError(_("Give the day of the screening."))
        self._screen(day)

    def _withdraw(self) -> None:
        self._screen(None)

    def _screen(self, day: date | None) -> None:
        self.player = setup.record_screening(self.saves, self.player, day)
        self._withdrawer.enabled = day is not None
        self.say(_("Saved."))

    def _save(self) -> None:
        *hertz, window = numbers = [read_number(field.text) for field in self._numbers]
        if None in numbers:
            raise InputError(_("Give three frequencies and a window, as numbers."))
        inches, centimetres = (read_number(field.text) for field in self._viewing)
        if inches is None or centimetres is None:
            raise InputError(_("Give the screen's size and the distance, as numbers."))
        setup.change_viewing(self.saves, screen_inches=inches, distance_cm=centimetres)
        self._fill_viewing()
        self._change(frequencies=hertz, window=window)

    def _adopt(self) -> None:
        self._change(frequencies=setup.scanned_frequencies(self.saves, self.player))

    def _change(self, **changes: Any) -> None:
        self.player = setup.change_rover(self.saves, self.player, **changes)
        self._fill()
        caution = setup.caution(self.player.settings.rover.frequencies or ())
        self.say(f"{_('Saved.')} {caution}".strip(), failed=bool(caution))

"""The timings of a child's flights on a decoder: a preset, or their own."""

from functools import partial
from typing import Any

from pydantic import ValidationError
from pygame import FRect

from bci.attention.timings import Timings
from bci.errors import InputError
from bci.language import _, decimal
from game.clinic.interfaces.kinds import Selection, kind_for
from game.content.toml_file import load_timings
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.screen import ROW
from game.scenes.console.words import timing_presets
from game.ui.compact import SmallToggle
from game.ui.text import read_number


def _numbers() -> dict[str, str]:
    return {
        "cycles": _("Calibration cycles"),
        "attention_seconds": _("Attention block (s)"),
        "rest_seconds": _("Rest block (s)"),
        "practice_seconds": _("Practice (s)"),
        "flight_seconds": _("Flight (s)"),
        "unbroken_seconds": _("Rest break after at most (s)"),
        "returning_cycles": _("Short check: cycles"),
        "returning_block_seconds": _("Short check: block (s)"),
        "returning_practice_seconds": _("Short check: practice (s)"),
    }


def _switches() -> dict[str, tuple[str, Any, Any]]:
    """Gives each one's label, and its values when off and on."""
    return {
        "returning": (_("Short check for a returning child"), False, True),
        "stop_early": (_("End calibration once it is sure"), False, True),
        "probes": (_("Probes, to test for control"), False, True),
    }


def _out_of_range(key: str) -> InputError:
    rule = Timings.model_json_schema()["properties"][key]
    if rule["type"] == "integer":
        message = _("{setting} must be a whole number from {least:g} to {most:g}.")
    else:
        message = _("{setting} must be a number from {least:g} to {most:g}.")
    return InputError(
        message.format(setting=_numbers()[key], least=rule["minimum"], most=rule["maximum"])
    )


class TimingsScene(ChildTab):
    name = "console-timings"

    @staticmethod
    def heading() -> str:
        return _("Timings")

    def lay_out(self) -> None:
        self._kind = kind_for(Selection.of(self.player.settings))
        names = timing_presets()
        self._presets = {key: load_timings(key) for key in names}
        self.label(_("Preset"), self.left, 184, 180)
        self.pills(
            FRect(self.left + 190, 164, self.width - 190, ROW),
            names,
            lambda key: self._presets[key] == self._saved and not self.unsaved,
            lambda key: self._store(self._presets[key]),
        )
        self._fields = {}
        for index, (key, label) in enumerate(_numbers().items()):
            y = 220 + 42 * index
            self.label(label, self.left, y + 18, 290)
            rect = FRect(self.left + 296, y, 130, 36)
            self._fields[key] = self.field(rect, label, limit=7, submit=self._save)
        self._toggles = {}
        for index, (key, (label, __, __)) in enumerate(_switches().items()):
            rect = FRect(self.right - 490, 220 + 56 * index, 490, 48)
            toggle = SmallToggle(rect, label, False, lambda on: self.say(""))
            self._toggles[key] = self.form.add(toggle)
        self.label(_("The calibration's screens"), self.right - 486, 408)
        self.pills(
            FRect(self.right - 490, 428, 490, ROW),
            {"flying": _("In flight"), "matched": _("Still"), "thesis": _("Thesis")},
            lambda screens: screens == self._screens,
            partial(setattr, self, "_screens"),
        )
        self.note(self._describe, self.right - 486, 520, lines=4)
        self.footer(_("Save"), self._save, "check", primary=True)
        self._fill()

    @property
    def unsaved(self) -> bool:
        return self._typed() != self._filled

    @property
    def _saved(self) -> Timings:
        return self.player.settings.protocol or self._presets["default"]

    def _describe(self) -> str:
        if self.unsaved:
            return _("Not saved yet.")
        if self.fixed_note:
            return self.fixed_note
        if not self._kind.timed:
            words = _("These are a decoder's timings. {name} has its own, under Protocol.")
            return words.format(name=self._kind.name())
        p = self._saved
        seconds = p.cycles * (p.attention_seconds + p.rest_seconds)
        seconds += p.practice_seconds + p.flight_seconds
        text = _("With a full calibration, a session takes about {minutes:.0f} min.")
        return text.format(minutes=max(seconds / 60, 1))

    def _typed(self) -> dict[str, Any]:
        values: dict[str, Any] = {key: field.text for key, field in self._fields.items()}
        values["screens"] = self._screens
        return values | {key: toggle.on for key, toggle in self._toggles.items()}

    def _fill(self) -> None:
        for key, field in self._fields.items():
            field.set(decimal(getattr(self._saved, key)))
        for key, (__, __, on) in _switches().items():
            self._toggles[key].on = getattr(self._saved, key) == on
        self._screens = self._saved.screens
        self._filled = self._typed()

    def _save(self) -> None:
        values = self._saved.model_dump() | {"screens": self._screens}
        for key, field in self._fields.items():
            if (number := read_number(field.text)) is None:
                raise _out_of_range(key)
            values[key] = int(number) if number.is_integer() else number
        for key, (__, off, on) in _switches().items():
            values[key] = on if self._toggles[key].on else off
        try:
            self._store(Timings.model_validate(values))
        except ValidationError as error:
            raise _out_of_range(str(error.errors()[0]["loc"][0])) from error

    def _store(self, protocol: Timings) -> None:
        self.set("protocol", None if protocol == self._presets["default"] else protocol)
        self._fill()

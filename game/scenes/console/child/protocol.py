"""A child's protocol for band training: the site, the bands and the runs."""

import re
from collections.abc import Callable, Mapping
from functools import partial

from pydantic import ValidationError
from pygame import FRect

from bci.bands.protocol import BandProtocol
from bci.errors import InputError
from bci.language import _, decimal
from bci.signal.channels import channel_name
from game.clinic.station import protocols
from game.intake.saved import latest
from game.scenes.console.child.tab import ChildTab
from game.scenes.console.dialog import DialogScene
from game.scenes.intake.details import AlphaScene
from game.ui.compact import SmallToggle
from game.ui.table import Column, Table
from game.ui.text import read_number

# A comma before digits is a decimal mark, unless they begin the next band.
_NUMBER = r"\d{1,4}(?:[.,]\d{1,3})?"
_BAND = re.compile(
    rf"[\s;,]*({_NUMBER})\s*[-–]\s*({_NUMBER})(?![\d.]|\s*[-–])\s*(?:hz)?[\s;,]*", re.I
)
_NUMBERS = {"reward_rate": 100, "baseline_seconds": 1, "runs": 1, "run_seconds": 1}  # shown times
_NUMBERS |= {"hold_seconds": 1}
_FORM, _STEP = 236, 39  # the form's indent, and its rows
# Each field's row, the indent of its label, and its width.
_PLACES = {
    "name": (0, 0, 554),
    "site": (1, 0, 190),
    "reward_rate": (1, 380, 134),
    "reward": (2, 0, 190),
    "baseline_seconds": (2, 380, 134),
    "inhibit": (3, 0, 190),
    "runs": (3, 380, 134),
    "inhibit_rates": (4, 0, 190),
    "run_seconds": (4, 380, 134),
    "transfer_runs": (5, 0, 190),
    "hold_seconds": (5, 380, 134),
}


def labels() -> dict[str, str]:
    return {
        "name": _("Name"),
        "site": _("Site"),
        "reward": _("Reward (Hz)"),
        "inhibit": _("Inhibit (Hz)"),
        "transfer_runs": _("Transfer runs"),
        "reward_rate": _("Reward rate (%)"),
        "baseline_seconds": _("Baseline (s)"),
        "runs": _("Runs"),
        "inhibit_rates": _("Time over (%)"),
        "hold_seconds": _("Time to hold (s)"),
        "run_seconds": _("Each run (s)"),
    }


def as_text(training: BandProtocol) -> dict[str, str]:
    texts = {"name": training.title, "site": ", ".join(training.site)}
    for key, bands in (("reward", training.reward), ("inhibit", training.inhibit)):
        texts[key] = "; ".join(f"{decimal(low)}-{decimal(high)}" for low, high in bands)
    texts["transfer_runs"] = ", ".join(map(str, training.transfer_runs))
    texts["inhibit_rates"] = "; ".join(decimal(100 * rate) for rate in training.inhibit_rates)
    return texts | {key: decimal(getattr(training, key) * times) for key, times in _NUMBERS.items()}


def from_text(texts: Mapping[str, str], base: BandProtocol) -> BandProtocol:
    """Reads a form's texts over `base`. Raises InputError, naming the field."""
    texts = as_text(base) | dict(texts)
    if not texts["name"].strip():
        raise InputError(_("Give the protocol a name."))
    sites = re.split(r"[\s;,]+", re.sub(r"\s*[-–]\s*", "-", texts["site"]).strip(" ;,"))
    values: dict[str, object] = {
        "name": texts["name"],
        "site": [channel_name(site) for site in sites],
        "thresholds": texts["thresholds"],
        "transfer_runs": re.findall(r"[^\s;,]+", texts["transfer_runs"]),
        "inhibit_rates": [
            (read_number(rate) or 0) / 100
            for rate in re.findall(r"[\d.,]*\d|[^\s;,%]+", texts["inhibit_rates"])
        ],
        **base.model_dump(include={"alpha_hertz", "smoothing", "filter", "probes"}),
    }
    values |= {key: _bands(key, texts[key]) for key in ("reward", "inhibit")}
    for key, times in _NUMBERS.items():
        number = read_number(texts[key].strip("% "))
        values[key] = number and round(number / times, 6)
    try:
        return BandProtocol.model_validate(values)
    except ValidationError as error:
        problem = error.errors()[0]
        words = _wrong(str(problem["loc"][0])) if problem["loc"] else str(problem["ctx"]["error"])
        raise InputError(words) from error


def _bands(key: str, text: str) -> list[list[float]]:
    if _BAND.sub("", text).strip():
        message = _("{setting}: write each band as in 12-15, with a semicolon between two.")
        raise InputError(message.format(setting=labels()[key]))
    return [[float(edge.replace(",", ".")) for edge in band] for band in _BAND.findall(text)]


def _wrong(key: str) -> str:
    if key == "transfer_runs":
        return _("Give the transfer runs by their numbers, as in 2, 4.")
    if key == "inhibit_rates":
        return _("Give each inhibit band's time over its threshold, from 1 to 70%, as in 20; 5.")
    if key not in _NUMBERS:
        return _("Give from 1 to 8 sites, such as Cz or C3-C4.")
    rule, times = BandProtocol.model_json_schema()["properties"][key], _NUMBERS[key]
    if rule["type"] == "integer":
        message = _("{setting} must be a whole number from {least:g} to {most:g}.")
    else:
        message = _("{setting} must be a number from {least:g} to {most:g}.")
    least, most = rule["minimum"] * times, rule["maximum"] * times
    return message.format(setting=labels()[key], least=least, most=most)


class ProtocolScene(ChildTab):
    name = "console-protocol"
    _base: BandProtocol  # what the form was filled from, with the changes that are not typed
    _rule: str

    @staticmethod
    def heading() -> str:
        return _("Protocol")

    def lay_out(self) -> None:
        columns = [Column[BandProtocol]("", 1, lambda training: training.title)]
        table = Table(FRect(self.left, 160, _FORM - 20, 304), "", columns, self._pick, opens=True)
        self.table = self.form.add(table)
        rect = FRect(self.left, 534, _FORM - 20, 42)
        self._delete = self.button(rect, _("Delete"), self._ask_to_delete, "erase")
        self._fields, x = {}, self.left + _FORM
        for key, (row, indent, width) in _PLACES.items():
            y, room = 162 + _STEP * row, 206 if indent else 166
            self.label(labels()[key], x + indent, y + 18, room - 6)
            rect = FRect(x + indent + room, y, width, 35)
            self._fields[key] = self.field(rect, labels()[key], limit=60, submit=self._save)
        y = 164 + _STEP * 6
        self.label(_("Thresholds"), x, y + 18, 160)
        self.pills(
            FRect(x + 166, y, 554, 36),
            {"each-run": _("Each run"), "baseline": _("Baseline"), "manual": _("Manual")},
            lambda rule: rule == self._rule,
            partial(setattr, self, "_rule"),
        )
        self.label(_("Smoothing"), x, y + 58, 160)
        self.pills(
            FRect(x + 166, y + 40, 554, 36),
            {
                "none": _("Quickest"),
                "light": _("Light"),
                "medium": _("Medium"),
                "heavy": _("Heavy"),
            },
            lambda smoothing: smoothing == self._base.smoothing,
            lambda smoothing: self._change(smoothing=smoothing),
        )
        rect = FRect(self.left, 476, _FORM - 20, 46)
        self._probes = self.form.add(
            SmallToggle(rect, _("Probes"), True, lambda on: self._change(probes=on))
        )
        self.note(lambda: f"{self._describe_rule()} {self._describe_delay()}", x, 498, lines=2)
        about = _(
            "A site is Cz, C3-C4, or several to average. Bands are as in 4-7; 22-30, and an "
            "inhibit's time over as in 20; 5. Transfer runs give no feedback until their end."
        )
        self.note(about, x, 544, lines=2)
        self.note(self._describe_use, x, 588, lines=2)
        self.footer(_("Save"), self._save, "check", primary=True)
        self.footer(_("Set from the alpha peak"), self._from_alpha, "target")
        self._fill(protocols.own_protocol(self.player.settings))
        self._list()

    @property
    def unsaved(self) -> bool:
        saved = protocols.own_protocol(self.player.settings)
        ours = self._typed, self._rule, self._base.smoothing, self._base.probes
        return ours != (as_text(saved), saved.thresholds, saved.smoothing, saved.probes)

    def update(self, dt: float) -> None:
        super().update(dt)
        self._delete.enabled = self.table.selected in self._own

    @property
    def _typed(self) -> dict[str, str]:
        return {key: field.text for key, field in self._fields.items()}

    def _describe_rule(self) -> str:
        return {
            "each-run": _("Set by the baseline, and again from each run for the next."),
            "baseline": _("Set by the baseline, and kept for the whole session."),
            "manual": _("Carried on from the last session. You move them in the live view."),
        }[self._rule]

    def _change(self, **changes: object) -> None:
        self._base = self._base.model_copy(update=changes)

    def _describe_delay(self) -> str:
        hold = min(max(read_number(self._fields["hold_seconds"].text) or 0, 0), 2)
        seconds = self._base.model_copy(update={"hold_seconds": hold}).delay_seconds
        return _("With this smoothing and hold, a reward comes about {seconds:.1f} s late.").format(
            seconds=seconds
        )

    def _describe_use(self) -> str:
        if self.unsaved:
            return _("Not saved yet. Saving also keeps it in the list, for other children.")
        if self.fixed_note:
            return self.fixed_note
        if (plan := self.player.settings.plan) and any(step.protocol for step in plan.steps):
            return _("This child's plan has protocols of its own. Change those under Plan.")
        if self.player.settings.band_training and not self.player.settings.training_kind:
            return _("This child flies on this protocol.")
        return _("This child flies on a decoder, and on this protocol only if a calibration fails.")

    def _list(self) -> None:
        self._own = protocols.own_protocols(self.saves)
        known = [*protocols.presets().values(), *self._own]
        self.table.show(known)
        for training in known:
            if training.name == self._base.name:
                self.table.select(training)

    def _fill(self, training: BandProtocol) -> None:
        self._base, self._rule = training, training.thresholds
        self._probes.on = training.probes
        for key, text in as_text(training).items():
            self._fields[key].set(text)

    def _pick(self) -> None:
        if self.table.selected:
            self._fill(self.table.selected)

    def _read(self) -> BandProtocol:
        return from_text(self._typed | {"thresholds": self._rule}, self._base)

    def _save(self) -> None:
        training, shipped = self._read(), protocols.presets().values()
        preset = next((p for p in shipped if p.title.casefold() == training.name.casefold()), None)
        if preset and preset != training.model_copy(update={"name": preset.name}):
            message = _("{name} is a preset, and stays as it is. Give yours a name of its own.")
            raise InputError(message.format(name=preset.title))
        name = training.name.casefold()
        if any(one.name.casefold() == name and one != training for one in self._own):
            title = _("Change {name} for other children too?").format(name=training.title)
            text = _(
                "The list has a different protocol of this name. Children who fly it keep their "
                "own copy either way, but the next to pick it gets the one in the list."
            )
            answers: dict[str, Callable[[], None]] = {
                _("Only this child"): partial(self._keep, training, False),
                _("Replace it"): partial(self._keep, training, True),
            }
            self.stage.push(DialogScene(self.console, title, text, answers))
        else:
            self._keep(preset or training, not preset)

    def _keep(self, training: BandProtocol, listed: bool) -> None:
        with self.saves.transaction():
            if listed:
                protocols.keep_protocol(self.saves, training)
            self.set("training", training)
            self.set("band_training", True)
            self.set("training_kind", "")
        self._fill(training)
        self._list()

    def _from_alpha(self) -> None:
        training = self._read()
        if not (intake := latest(self.saves, self.player.id)):
            raise InputError(
                _("The alpha peak comes from a resting EEG. Record one first, under Assess.")
            )
        self.stage.push(AlphaScene(self.console, intake, training, self._move))

    def _move(self, training: BandProtocol) -> None:
        self._fill(training)
        message = _("The alpha peak is at {hertz} Hz, and the bands have moved with it. Save them.")
        self.say(message.format(hertz=decimal(training.alpha_hertz)))

    def _ask_to_delete(self) -> None:
        if training := self.table.selected:
            title = _("Delete {name}?").format(name=training.title)
            text = _("It leaves the list. Any child who has it keeps it.")
            answers: dict[str, Callable[[], None]] = {_("Delete"): partial(self._forget, training)}
            self.stage.push(DialogScene(self.console, title, text, answers))

    def _forget(self, training: BandProtocol) -> None:
        protocols.forget_protocol(self.saves, training.name)
        self._list()

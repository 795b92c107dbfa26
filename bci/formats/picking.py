"""Which of a file's channels are read, and under what names."""

import re
from collections.abc import Container, Sequence

from bci.errors import InputError
from bci.language import _
from bci.signal.channels import channel_name, is_sensor, pick_eeg, site
from bci.signal.units import MICROVOLTS_PER_UNIT

SKIP = ("", "-")  # in --channels, a column to leave out
NUMBERED = re.compile(r"(eeg|exg|e)?[ _.-]*(ch|chan|channel|canal)?[ _.-]*\d*", re.IGNORECASE)
TRIGGER = re.compile(r"^(status|sti ?(014|101))$|trig|marker(?!index|type)|stim", re.IGNORECASE)
UNICORN_SITES = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")  # its cap allows no others
_MOST_LISTED = 12


def in_volts(labels: Sequence[str], units: Sequence[str]) -> dict[int, str]:
    """Gives the EEG channels, less those whose unit is no voltage (unless none has one)."""
    eeg = {i: name for i, name in pick_eeg(labels).items() if not TRIGGER.search(name)}
    volts = {i for i in eeg if units[i].strip().lower() in MICROVOLTS_PER_UNIT}
    return {i: name for i, name in eeg.items() if not volts or i in volts or not units[i].strip()}


def left_out(labels: Sequence[str], units: Sequence[str], eeg: Container[int]) -> list[str]:
    """A warning that names the channels passed over only for want of evidence, if any were."""
    names = [
        label.strip()
        for i, (label, unit) in enumerate(zip(labels, units, strict=True))
        if i not in eeg and any(map(str.isalnum, label)) and not is_sensor(label)
        if unit.strip().lower() in ("", *MICROVOLTS_PER_UNIT)
    ]
    return [not_taken(names)] if names else []


def not_taken(names: Sequence[str]) -> str:
    """Gives the warning for channels that are left out, and might be wanted."""
    listed = ", ".join(names[:_MOST_LISTED]) + ("…" if len(names) > _MOST_LISTED else "")
    message = _("Not taken for EEG: {names}. To read them, list the channels with --channels.")
    return message.format(names=listed)


def no_eeg(path: object) -> InputError:
    """Gives the refusal of a recording that has only other signals."""
    message = _("{path} holds no EEG. Choose a recording with EEG channels.")
    return InputError(message.format(path=path))


def choose(
    name: object, labels: Sequence[str], eeg: dict[int, str], wanted: Sequence[str]
) -> dict[int, str]:
    """Picks channels, as index -> name. `wanted` is --channels, and `eeg` the choice without it."""
    if not wanted:
        if not eeg:
            raise no_eeg(name)
        return eeg
    names = [text if text in eeg.values() else channel_name(text) for text in wanted]
    given = [text.lower() for text in names if text not in SKIP]
    if not given or len(set(given)) < len(given):
        raise InputError(_("Give --channels at least one name, and each name once."))
    known = {(site(label) or label.strip()).lower(): i for i, label in enumerate(labels)}
    known |= {channel_name(label).lower(): i for i, label in enumerate(labels)}
    known |= {text.lower(): i for i, text in eeg.items()}
    if all(text in known for text in given):
        picked = {known[text.lower()]: text for text in names if text not in SKIP}
        return {i: eeg.get(i, text) for i, text in picked.items()}
    if eeg and all(map(NUMBERED.fullmatch, eeg.values())):
        if len(names) == len(eeg):
            return {i: text for i, text in zip(eeg, names, strict=True) if text not in SKIP}
        message = _(
            "{path} has {count} channels with no labels. Give --channels a name for each, in "
            "order, with - for one to leave out."
        )
        raise InputError(message.format(path=name, count=len(eeg)))
    unknown = ", ".join(text for text in names if text not in SKIP and text.lower() not in known)
    message = _("There is no channel {unknown}. Give --channels from: {known}.")
    raise InputError(message.format(unknown=unknown, known=", ".join(eeg.values() or labels)))

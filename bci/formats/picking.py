"""Which of a file's channels are read, and under what names."""

import re
from collections.abc import Container, Sequence
from typing import cast

from bci.errors import InputError
from bci.language import _
from bci.signal.channels import (
    TRIGGER,
    channel_name,
    could_be_electrode,
    is_sensor,
    pick_eeg,
    position,
    site,
)
from bci.signal.units import MICROVOLTS_PER_UNIT

SKIP = ("", "-")  # in --channels, a column to leave out
NUMBERED = re.compile(r"(eeg|exg|e)?[ _.-]*(ch|chan|channel|canal)?[ _.-]*\d*", re.IGNORECASE)
UNICORN_SITES = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")  # its cap allows no others
_MOST_LISTED, _MOST_OFFERED = 12, 128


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
    known = {(site(label) or label.strip()).lower(): i for i, label in enumerate(labels)}
    known |= {channel_name(label).lower(): i for i, label in enumerate(labels)}
    known |= {label.strip().lower(): i for i, label in enumerate(labels)}
    known |= {text.lower(): i for i, text in eeg.items()}
    asked = [_asked(text, known) for text in wanted if text not in SKIP]
    rows = [known.get(label.lower(), known.get(channel_name(label).lower())) for label, __ in asked]
    unknown = [label for (label, __), row in zip(asked, rows, strict=True) if row is None]
    if not unknown:
        pairs = zip(cast("list[int]", rows), asked, strict=True)
        picked = [
            (row, place or eeg.get(row, channel_name(label))) for row, (label, place) in pairs
        ]
    elif any(place for __, place in asked) or not _can_be_named(eeg, asked):
        message = _(
            "There is no channel {unknown}. Give --channels from: {known}. LABEL=SITE places "
            "one at a site."
        )
        others = [text.strip() for i, text in enumerate(labels) if i not in eeg]
        listed = [*eeg.values(), *(text for text in others if text and could_be_electrode(text))]
        listed = listed[:_MOST_OFFERED]
        raise InputError(message.format(unknown=", ".join(unknown), known=", ".join(listed)))
    elif len(wanted) == len(eeg):
        named = zip(eeg, wanted, strict=True)
        picked = [(row, channel_name(text)) for row, text in named if text not in SKIP]
    else:
        message = _(
            "{path} has {count} channels with no labels. Give --channels a name for each, in "
            "order, with - for one to leave out."
        )
        raise InputError(message.format(path=name, count=len(eeg)))
    if not picked or len(picked) > min(len(dict(picked)), len({n.lower() for __, n in picked})):
        raise InputError(_("Give --channels at least one name, and each name once."))
    return dict(picked)


def _asked(text: str, known: Container[str]) -> tuple[str, str]:
    """Splits LABEL=SITE. The site is "" if none is given."""
    label, sign, place = (part.strip() for part in text.rpartition("="))
    if not sign or text.lower() in known:
        return text, ""
    if not position(place):
        message = _("{site!r} is not a site of the 10-10 system. Give one such as {label}=Cz.")
        raise InputError(message.format(site=place, label=label))
    return label, channel_name(place)


def _can_be_named(eeg: dict[int, str], asked: Sequence[tuple[str, str]]) -> bool:
    """Says whether --channels names the channels in order, as their own labels tell no place.

    Labels that are more than numbers give way only to sites, so that a slip renames nothing.
    """
    if all(map(NUMBERED.fullmatch, eeg.values())):
        return bool(eeg)
    return not any(map(position, eeg.values())) and all(position(label) for label, __ in asked)

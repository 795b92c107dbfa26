"""What an LSL stream says of itself: whether it is EEG, its channels, and who sends it."""

from typing import Any

from bci.devices import is_eeg, is_other_stream, recognise
from bci.signal.channels import only_triggers
from bci.sources.feed import Description, Origin

ANSWER_SECONDS = 3.0
_POWERS_OF_TEN = {"0": "V", "-3": "mV", "-6": "uV", "-9": "nV"}  # MNE-LSL's units


def _make(info: Any) -> tuple[str, str, int]:
    return info.name(), info.type(), info.channel_count()


def _numeric(info: Any) -> bool:
    import pylsl

    return bool(info.channel_format() != pylsl.cf_string)


def carries_eeg(info: Any) -> bool:
    """Says whether a stream is EEG by its type, or by its make."""
    return _numeric(info) and is_eeg(*_make(info))


def may_carry_eeg(info: Any) -> bool:
    """Says whether a stream is worth trying, if it is asked for by name."""
    return _numeric(info) and not is_other_stream(info.name(), info.type())


class Triggers:
    """Knows the streams that are typed as EEG and carry only trigger lines. Asking may wait."""

    def __init__(self) -> None:
        self._known: dict[str, bool] = {}

    def __contains__(self, found: Any) -> bool:
        if found.nominal_srate() and found.channel_count() > 1:
            return False
        if (uid := found.uid()) not in self._known:
            if not (description := ask(found)):
                return False
            self._known[uid] = only_triggers(description.labels)
        return self._known[uid]


def ask(found: Any) -> Description | None:
    """Reads a stream's description; None if it is dead, though still listed for a while."""
    import pylsl
    from pylsl.util import LostError, TimeoutError

    try:
        info = pylsl.StreamInlet(found, max_buflen=1, recover=False).info(ANSWER_SECONDS)
    except (LostError, TimeoutError):
        return None
    # Its port may have passed to another stream, which would answer in its place.
    return describe(info) if info.uid() == found.uid() else None


def origin_of(info: Any) -> Origin:
    return Origin(info.source_id(), info.hostname(), info.uid())


def _described(info: Any, *fields: str) -> list[str]:
    """Gives for each channel the first of these fields that it has, or ""."""
    values = []
    channel = info.desc().child("channels").child("channel")
    if channel.empty():
        channel = info.desc().child("channel")
    for __ in range(info.channel_count()):
        values.append(next(filter(None, (channel.child_value(f).strip() for f in fields)), ""))
        channel = channel.next_sibling("channel")
    return values


def describe(info: Any) -> Description:
    """Describes a stream from its full info, with what its make's profile adds."""
    labels, kinds = _described(info, "label", "name"), _described(info, "type")
    units = [_POWERS_OF_TEN.get(unit, unit) for unit in _described(info, "unit")]
    device = recognise(*_make(info))
    if device and len(set(labels)) == 1 and (layout := device.layout(len(labels))):
        rest = len(labels) - len(layout)
        labels, kinds = layout + [""] * rest, ["EEG"] * len(layout) + ["other"] * rest
    # A sender that calls its stream `signal` or `ExG` calls its EEG channels the same.
    kinds = ["EEG" if kind.lower() == info.type().lower() else kind for kind in kinds]
    return Description(
        info.name(),
        info.nominal_srate() or (device.rate if device else 0.0),
        tuple(labels),
        tuple(kinds),
        tuple(units),
        device.title if device else "",
        all_eeg=bool(device and device.counts and not device.layouts),
        count_uv=device.count_uv if device else 0.0,
    )

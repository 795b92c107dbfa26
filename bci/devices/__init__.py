"""The headsets that are known by name. What is known of them is in `profiles.toml`."""

import re
import tomllib
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any


@dataclass(frozen=True)
class Device:
    """A make of headset, as its program sends it over LSL."""

    title: str
    name: str
    start: dict[str, str]  # by language
    type: str = "^EEG$"
    counts: list[int] = field(default_factory=list)
    others: str = ""
    layouts: dict[str, str] = field(default_factory=dict)
    rate: float = 0.0
    count_uv: float = 0.0

    def layout(self, count: int) -> list[str]:
        return self.layouts.get(str(count), "").split()


@dataclass(frozen=True)
class Board:
    """A headset that BrainFlow reads."""

    id: str
    title: str
    port: bool = False
    wired: bool = False
    reads: list[str] = field(default_factory=list)
    link: str = ""
    aux: list[str] = field(default_factory=list)
    aux_command: str = ""


@cache
def _profiles() -> dict[str, Any]:
    return tomllib.loads(files(__name__).joinpath("profiles.toml").read_text(encoding="utf-8"))


def devices() -> list[Device]:
    return [Device(**table) for table in _profiles()["device"]]


def boards() -> list[Board]:
    return [Board(**table) for table in _profiles()["board"]]


def pinning_fields(board: str) -> list[str]:
    """Gives the fields of BrainFlow's parameters that are known to hold a board to one headset."""
    listed = next((one.reads for one in boards() if one.id == board), None)
    return listed or [
        key for key, name in _profiles()["other_boards"].items() if _fits(name, board)
    ]


def _fits(pattern: str, text: str) -> bool:
    return bool(re.search(pattern, text.strip(), re.IGNORECASE))


def recognise(name: str, kind: str, count: int) -> Device | None:
    """Gives the device whose EEG has this stream name, stream type and number of channels."""
    for device in devices():
        counted = not device.counts or count in device.counts
        if counted and _fits(device.name, name) and _fits(device.type, kind):
            return device
    return None


def is_eeg(name: str, kind: str, count: int) -> bool:
    if _fits("impea?dance", f"{name} {kind}"):
        return False
    if recognise(name, kind, count):
        return True
    return _fits("^EEG$", kind) and not is_other_stream(name, kind)


def is_other_stream(name: str, kind: str) -> bool:
    """Says whether this is known to carry something else, so that even naming it is a mistake."""
    if _fits(r"impea?d|^(acc|gyr|aux|ppg|fft|marker|feedback|motion|telemetry)", kind):
        return True
    return any(device.others and _fits(device.others, name) for device in devices())

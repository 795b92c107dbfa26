"""OpenSignals' text files, from BITalino and biosignalsplux: counts, under a header in JSON."""

import json
import re
from typing import Any

from bci.formats.tables.columns import Layout
from bci.formats.tables.sheet import Sheet
from bci.signal.channels import channel_name

_BITALINO_RANGE_UV = 3.3e6 / 41782  # its supply, over the gain of its EEG sensor
_FIRST_COLUMNS = re.compile(r"nSeq( (I|O|DI|DO)\d?)+", re.IGNORECASE)


def opensignals_layout(sheet: Sheet) -> Layout | None:
    """Gives the layout of such a file, or of a table that has kept its column names."""
    if "OpenSignals" in sheet.preamble and (line := re.search(r"(?m)^\W*?(\{.*\})", sheet.text)):
        return _described(list(json.loads(line[1]).values()))
    if first := _FIRST_COLUMNS.match(" ".join(sheet.header)):
        inputs = enumerate(sheet.header[(digital := len(first[0].split())) :], digital)
        labels = [""] * digital + sheet.header[digital:]
        return Layout(labels, {i: label for i, label in inputs if label}, counter=0, known=True)
    return None


def _described(devices: list[dict[str, Any]]) -> Layout:
    """Lays the devices' columns side by side. Each begins with a counter and its digital lines."""
    labels: list[str] = []
    sensors: dict[int, str] = {}
    units: dict[int, str] = {}
    counts: dict[int, float] = {}
    for device in sorted(devices, key=lambda one: one.get("position", 0)):
        start, digital = len(labels), len(device["column"]) - len(device["sensor"])
        # The digital outputs are called O1 and O2, which must not pass for sites.
        labels += [""] * digital + (device.get("label") or device["column"][digital:])
        for n, sensor in enumerate(device["sensor"], digital):
            sensors[start + n] = kind = sensor.upper()
            if kind.startswith("EEG") and device.get("convertedValues"):
                units[start + n] = "uV"
            elif kind.startswith("EEG") and "bitalino" in device.get("device", ""):
                bits = device["resolution"][n - len(device["column"])]
                counts[start + n] = _BITALINO_RANGE_UV / 2**bits
    named = [i for i, kind in sensors.items() if kind.startswith("EEG")]
    eeg = named or [i for i, kind in sensors.items() if kind.startswith(("RAW", "CUSTOM"))]
    names = [channel_name(labels[i]) for i in eeg]
    names = names if len(set(names)) == len(names) else [f"Ch{n + 1}" for n in range(len(eeg))]
    rate = float(devices[0]["sampling rate"])
    found = dict(zip(eeg, names, strict=True))
    return Layout(labels, found, units, rate, counter=0, known=True, counts_uv=counts)

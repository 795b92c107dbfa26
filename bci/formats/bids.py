"""The files that BIDS keeps beside a recording."""

import csv
import json
import math
from dataclasses import replace
from pathlib import Path

from bci.errors import InputError
from bci.formats.recording import Event, Recording
from bci.formats.text import read_text
from bci.language import _
from bci.limits import MOST_SIDECAR_BYTES

MISSING = "n/a"
EARLIER_MODEL = "_earliermodel.npz"


def with_sidecars(recording: Recording, path: Path) -> Recording:
    """Adds what BIDS sidecars say. An events.tsv outranks the file's own markers."""
    stem = path.stem.removesuffix("_eeg")
    if (events := path.with_name(f"{stem}_events.tsv")).is_file():
        recording = replace(recording, events=_read_events(events))
    if not path.stem.endswith("_eeg"):
        return recording
    if (model := path.with_name(stem + EARLIER_MODEL)).is_file():
        recording = replace(recording, earlier_model=model)
    about, notes = _read_about(path.with_suffix(".json")), list(recording.warnings)
    if about.get("Simulated"):
        notes.append(_("This recording is simulated: no brain was measured."))
    if about.get("Returning") and not recording.earlier_model:
        message = _("{file} is missing, so a replay will not give the session's own decisions.")
        notes.append(message.format(file=model.name))
    return replace(recording, warnings=tuple(notes))


def _read_about(path: Path) -> dict[str, object]:
    try:
        return dict(json.loads(read_text(path, MOST_SIDECAR_BYTES))) if path.is_file() else {}
    except (ValueError, TypeError, RecursionError) as error:
        message = _("{path} is not valid JSON. Repair it, or export the recording again.")
        raise InputError(message.format(path=path)) from error


def _read_events(path: Path) -> tuple[Event, ...]:
    lines = read_text(path, MOST_SIDECAR_BYTES).strip().split("\n")
    reader = csv.DictReader(lines, delimiter="\t")
    events = []
    for cells in reader:
        row = {k.strip().lower(): v.strip() for k, v in cells.items() if k and v}
        row = {key: value for key, value in row.items() if value not in ("", MISSING)}
        if not row:
            continue
        try:
            onset, duration = float(row["onset"]), float(row.get("duration", 0))
        except (KeyError, ValueError):
            onset = duration = math.nan
        if not math.isfinite(onset + duration):
            message = _(
                "{path}, line {line}: the onset or duration is not a number of seconds. Separate "
                "the columns onset, duration and trial_type by tabs, with a point in decimals."
            )
            raise InputError(message.format(path=path, line=reader.line_num))
        events.append(Event(onset, duration, row.get("trial_type") or row.get("value", "")))
    return tuple(events)

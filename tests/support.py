"""Recordings, protocols and sessions made for tests."""

import csv
import html
import os
import re
from dataclasses import replace
from pathlib import Path

import edfio
import numpy as np

from bci.formats.recording import Event, Recording
from bci.sources.simulator import Simulator
from game.clinic.recordings.files import EEG_FILE
from game.clinic.recordings.sessions import COMPLETE, SavedSession, add_session
from game.content.toml_file import load_level, load_timings

SHORT = {
    "cycles": 6,
    "attention_seconds": 4,
    "rest_seconds": 4,
    "practice_seconds": 4,
    "flight_seconds": 10,
}


def data_folder():
    """The folder of real EEG, which is not part of the project. None where it is missing."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("NEUROROCKET_DATA", default))
    return folder if folder.is_dir() else None


def write_protocol(folder, **changes):
    path = folder / "protocol.toml"
    lines = [f"{key} = {str(value).lower()}\n" for key, value in (SHORT | changes).items()]
    path.write_text("".join(lines), encoding="utf-8")
    return path


def simulated_recording(profile="strong", seed=0, cycles=8, block=6, flight=20):
    """A whole session with its events."""
    simulator = Simulator(profile, seed)
    stream = simulator.stream()
    steps = [("attention", block), ("rest", block)] * cycles
    steps += [("practice", 6), ("flight", flight)] if flight else []
    chunks, events, onset = [], [], 0
    for name, seconds in steps:
        simulator.pilot.follow(name)
        chunks.append(simulator.read(round(seconds * stream.rate)))
        events.append(Event(onset, seconds, name))
        onset += seconds
    return Recording(np.hstack(chunks), stream.channels, stream.rate, tuple(events))


def write_edf(path, recording, unit="uV"):
    signals = [
        edfio.EdfSignal(row.astype(float), recording.rate, label=name, physical_dimension=unit)
        for name, row in zip(recording.channels, recording.eeg, strict=True)
    ]
    events = [edfio.EdfAnnotation(e.onset, e.duration, e.name) for e in recording.events]
    edfio.Edf(signals, annotations=events).write(path)
    return path


def read_trace(path, phase=None):
    """Columns by name."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if phase in (None, row["phase"])]
    return {
        key: np.array([row[key] if key == "phase" else float(row[key] or "nan") for row in rows])
        for key in rows[0]
    }


def saved_flight(saves, player, study=None, **changes):
    """A complete session with a headset, as a row and a moment of EEG."""
    setup = {"decoder": "default", "mode": None if study else "standard"}
    setup["protocol"] = load_timings("default").model_dump()
    setup |= {"level": load_level("1").model_dump()} | changes.pop("setup", {})
    row = SavedSession(player.id, "flight", "lsl", 1, 250.0, ["Cz"], setup, study and study.id)
    add_session(saves, session := replace(row, **{"status": COMPLETE} | changes))
    saves.session_folder(session.id).mkdir()
    (saves.session_folder(session.id) / EEG_FILE).write_bytes(os.urandom(400))
    return session


def text_of(page):
    """A report's words, with plain minus signs."""
    body = re.sub("<style.*</style>", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    return " ".join(
        html.unescape(re.sub("<.*?>", " ", body)).replace("\N{MINUS SIGN}", "-").split()
    )

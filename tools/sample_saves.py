"""Generates the migration test's folder for today's save format: `python -m tools.sample_saves`.

Run it once for each new version, and never again for a version that has been released.
"""

import json
import os
import shutil
import tempfile
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path

import edfio
import numpy as np
from scipy.signal import resample_poly

from bci.sources.simulator import Simulator
from game.cli.commands import run
from game.clinic.children.looks import looks
from game.clinic.children.players import add_player, erase_player, require_player, update_player
from game.clinic.merge import merge
from game.clinic.recordings.edits import SessionNotes, annotate, exclude
from game.clinic.recordings.files import EEG_FILE, EEG_TYPE, Checksum, checksums_of
from game.clinic.recordings.sessions import list_sessions, save_checksums
from game.clinic.scores.assessments import add_assessment
from game.clinic.station.pin import set_pin
from game.clinic.station.therapists import set_therapist
from game.clinic.storage.copies import COPIES
from game.clinic.storage.saves import Saves
from game.clinic.storage.schema import VERSION
from game.clinic.trial import studies
from game.clinic.trial.endings import withdraw

_FOLDER = Path(__file__).parents[1] / "tests" / "game" / "clinic" / "saves" / f"version-{VERSION}"
_CHANNELS, _RATE = ("Fz", "Cz", "O1"), 125


def _write_recording(path: Path) -> None:
    """Few channels and a low rate, to keep the folder small."""
    simulator, chunks, events = Simulator("strong", 1), [], []
    for index, name in enumerate([*("attention", "rest") * 6, "practice", "flight", "flight"]):
        simulator.pilot.follow(name)
        chunks.append(simulator.read(4 * 500))
        events.append(edfio.EdfAnnotation(4 * index, 4, name))
    rows = [simulator.stream().channels.index(name) for name in _CHANNELS]
    eeg = resample_poly(np.hstack(chunks)[rows].astype(float), _RATE, 500, axis=1, padtype="line")
    signals = [
        edfio.EdfSignal(row, _RATE, label=name, physical_dimension="uV")
        for name, row in zip(_CHANNELS, eeg, strict=True)
    ]
    edfio.Edf(signals, annotations=events).write(path)


def _command(*args: str) -> None:
    if run([*args, "--saves", str(_FOLDER)]):
        raise SystemExit(f"Failed: {json.dumps(args)}")


def main() -> None:
    if _FOLDER.exists():
        raise SystemExit(f"{_FOLDER} exists already.")
    _command("players", "add", "Conceição", "--birth-date=2016-05-04")
    _command("players", "edit", "Conceição", "--mode=reward", "--protocol=quick", "--notes=A note")
    _command("players", "screening", "Conceição", "--date=2026-01-02")
    _command("players", "add", "Enrolled")
    _command("settings", "--language=pt-BR")
    with closing(Saves(_FOLDER)) as saves, tempfile.TemporaryDirectory() as scratch:
        set_pin(saves, "1234")
        child = require_player(saves, "Conceição")
        add_assessment(saves, child.id, date(2026, 1, 2), "BPA divided", 80)
        study = studies.create_study(saves, "Trial", studies.THESIS_ARMS, "a passphrase", seed=1)
        studies.enrol(saves, study, require_player(saves, "Enrolled"))
        _write_recording(edf := Path(scratch) / "simulated.edf")
        play = ("--headless", "--seed=1", "--player")
        _command("session", f"--source=replay:{edf}", *play, "Conceição")
        _command("session", f"--source=replay:{edf}", "--decoder=classic", *play, "Enrolled")
        for game in ("quiz", "rover"):
            _command(game, "--source=sim:strong", "--protocol=demo", *play, "Conceição")
        for session in list_sessions(saves)[2:]:  # a second of their EEG shows its format
            size = round(session.rate) * len(session.channels) * EEG_TYPE.itemsize
            os.truncate(eeg := saves.session_folder(session.id) / EEG_FILE, size)
            shorter = {EEG_FILE: Checksum().after(eeg.read_bytes())}
            save_checksums(saves, session.id, checksums_of(saves, session.id) | shorter)
        _add_records(saves)
        _add_conflict(saves, Path(scratch))
    shutil.rmtree(_FOLDER / COPIES)


def _add_records(saves: Saves) -> None:
    """One of each thing that a clinic can do to a study and to a session."""
    arms, strata = studies.CONTROLLED_ARMS, ("Girls", "Boys")
    study = studies.create_study(saves, "Drawn", arms, "a passphrase", strata=strata)
    children = [add_player(saves, name) for name in ("Stays", "Leaves", "Erased")]
    for child in children:
        studies.enrol(saves, study, child, "Girls")
        add_assessment(saves, child.id, date(2026, 1, 2), "SNAP-IV", 40, "baseline", "parent")
    withdraw(saves, study, children[1], "Moved away")
    erase_player(saves, children[2])
    annotate(saves, list_sessions(saves)[0], SessionNotes(text="A note", sleep_hours=8))
    exclude(saves, list_sessions(saves)[2], "Headphones swapped")
    set_therapist(saves, "A therapist", "4321")
    looks(saves)
    items = ",".join("2301-" + "12" * 10 + "0")
    _command("players", "assess", "Stays", "--scale=SNAP-IV", f"--items={items}", "--rater=parent")
    _command("goals", "add", "Stays", "A goal")
    _command("goals", "rate", "Stays", "--ratings=4")


def _add_conflict(saves: Saves, scratch: Path) -> None:
    """Gives one child a different nickname at each of two stations."""
    with closing(Saves(scratch / "other")) as other:
        merge(other, saves.folder)
        for station, nickname in ((saves, "Here"), (other, "There")):
            update_player(station, replace(require_player(station, "Stays"), nickname=nickname))
        merge(saves, other.folder)


if __name__ == "__main__":
    main()

import os
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from bci.formats import read_recording
from game.clinic.recordings.files import DECISIONS_FILE
from game.clinic.recordings.sessions import list_sessions, read_eeg, read_rows
from game.clinic.storage.saves import Saves
from tests.support import read_trace, simulated_recording, write_edf, write_protocol

FLY = ("session", "--player", "Test", "--headless")


@pytest.mark.parametrize("decoder", [(), ("--decoder", "classic")])
@pytest.mark.heavy
def test_speed_follows_attention_on_real_eeg(cli, data, tmp_path, decoder):
    file = data / "sessions" / "arithmetic-00.edf"
    result = cli.json(*FLY, *decoder, "--source", f"replay:{file}", "--trace", tmp_path / "t.csv")
    trace = read_trace(tmp_path / "t.csv", "flight")
    truth = np.full(len(trace["time"]), -1)
    for e in read_recording(file).events:
        inside = (trace["time"] - 2 >= e.onset) & (trace["time"] <= e.onset + e.duration)
        if e.name.startswith("truth/"):
            truth[inside] = e.name == "truth/attention"
    assert result["status"] == "complete"
    assert roc_auc_score(truth[truth >= 0], trace["speed"][truth >= 0]) >= 0.9


@pytest.mark.heavy
def test_a_seed_reproduces_the_trace(cli, tmp_path):
    traces = []
    for seed in (1, 1, 2):
        options = ("--protocol", write_protocol(tmp_path), "--trace", tmp_path / "t.csv")
        cli.json(*FLY, "--source", "sim:strong", "--seed", seed, *options)
        traces.append((tmp_path / "t.csv").read_text(encoding="utf-8"))
    assert traces[0] == traces[1] != traces[2]
    assert traces[0].startswith("time,phase,score,speed,withheld,truth\n")


def test_everything_is_saved(cli, tmp_path):
    edf = write_edf(tmp_path / "José.edf", simulated_recording())
    result = cli.json("session", "--player", "[b]Zé", "--headless", "--source", f"replay:{edf}")
    assert cli.json("players", "list")["players"][0]["name"] == "[b]Zé"
    (listed,) = cli.json("sessions")["sessions"]
    assert (listed["session_id"], listed["eeg_seconds"]) == (result["session_id"], 122)
    assert cli.run("sessions") == 0
    assert "[b]Zé" in cli.out
    with closing(Saves(cli.saves)) as saves:
        (session,) = list_sessions(saves)
        saved, decisions = read_eeg(saves, session), read_rows(saves, session, DECISIONS_FILE)
        assert (saves.session_folder(session.id) / session.results["calibration"]["model"]).exists()
    assert np.array_equal(saved.eeg, read_recording(edf).eeg)
    assert saved.events == read_recording(edf).events
    assert sum(row["phase"] == "flight" for row in decisions) == 200
    assert session.results["stars"] == result["stars"] > 0


def test_a_recording_that_ends_early_is_saved_as_interrupted(cli, tmp_path):
    recording = simulated_recording()
    edf = write_edf(tmp_path / "a.edf", replace(recording, events=recording.events[:-2]))
    assert cli.json(*FLY, "--source", f"replay:{edf}")["status"] == "interrupted"
    assert "ended before" in cli.err
    assert cli.json("sessions")["sessions"][0]["eeg_seconds"] == 122


def test_railed_electrodes_are_named(cli, tmp_path):
    recording = simulated_recording(flight=0)
    eeg = np.full_like(recording.eeg, 187_500)
    eeg[:, 0] = 0
    edf = write_edf(tmp_path / "a.edf", replace(recording, eeg=eeg))
    assert "railed: Fp1, Fp2" in cli.refuses(*FLY, "--source", f"replay:{edf}")


@pytest.mark.slow
def test_demo_with_no_display_says_so(tmp_path):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY")
    environment = {key: value for key, value in os.environ.items() if key not in hidden}
    command = [sys.executable, "-m", "game", "demo", "--saves", tmp_path / "运城", "--seed", "1"]
    done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert "no display" in done.stderr
    assert "Simulated" in done.stderr
    assert "complete" in done.stdout


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"cycles = ", "not valid TOML"),
        (b"cycles = 1", "cycles is 1; use a whole number from 4"),
        (b"cicles = 10", "cicles is not a setting; use cycles"),
        (b"flight_seconds = nan", "flight_seconds"),
        (b'screens = "x"', "use matched, thesis"),
    ],
)
def test_a_broken_protocol(cli, tmp_path, content, message):
    (tmp_path / "p.toml").write_bytes(content)
    refusal = cli.refuses(*FLY, "--source", "sim", "--protocol", tmp_path / "p.toml")
    assert message in refusal
    assert "p.toml" in refusal


def test_other_bad_input_gets_one_message_and_creates_nothing(cli, tmp_path):
    (file := tmp_path / "text.edf").write_text("not EEG", encoding="utf-8")
    short = write_edf(tmp_path / "short.edf", simulated_recording(cycles=1, flight=0))
    assert "Cannot read" in cli.refuses(*FLY, "--source", f"replay:{tmp_path / 'absent.edf'}")
    assert "text.edf" in cli.refuses(*FLY, "--source", f"replay:{file}")
    assert "too little calibration" in cli.refuses(*FLY, "--source", f"replay:{short}")
    assert "sim:strong" in cli.refuses(*FLY, "--source", "sim:genius")
    assert "Unknown source" in cli.refuses(*FLY, "--source", "telepathy")
    assert "no level 9" in cli.refuses(*FLY, "--source", "sim", "--level", 9)
    assert "--trace" in cli.refuses(*FLY, "--source", "sim", "--trace", file / "t.csv")
    assert "--saves" in cli.refuses(*FLY, "--source", "sim", "--saves", file / "saves")
    assert cli.json("players", "list") == {"players": []}

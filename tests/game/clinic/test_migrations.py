"""Saves of every format version open whole. `tools/sample_saves.py` generated them."""

import io
import shutil
from contextlib import closing
from pathlib import Path

import pytest

from bci.attention.calibration import recentre
from bci.attention.model import Reader
from bci.attention.storage import read_model
from bci.sources.base import Stream
from game.clinic.recordings.sessions import list_sessions, read_eeg
from game.clinic.station.pin import check_pin
from game.clinic.storage.saves import Saves
from game.clinic.storage.schema import VERSION
from game.clinic.trial.blinding import read_decisions, visible_mode
from game.training.decoder.trained import flown_model, trained
from tools.decoding.flights import blocks_of


@pytest.fixture(params=range(1, VERSION + 1))
def old(cli, request):
    shutil.copytree(Path(__file__).parent / "saves" / f"version-{request.param}", cli.saves)
    cli.version = request.param
    return cli


def test_players_settings_and_sessions_are_all_there(old, tmp_path):
    child = old.json("players", "show", "Conceição")
    assert (child["birth_date"], child["mode"], child["notes"]) == (
        "2016-05-04",
        "reward",
        "A note",
    )
    assert (child["protocol"]["cycles"], child["assessments"][0]["score"]) == (12, 80)
    sessions = [
        (s["game"], s["status"], s["eeg_seconds"]) for s in old.json("sessions")["sessions"]
    ]
    flight = ("flight", "complete", 60)
    assert sessions == [flight, flight, ("quiz", "complete", 1), ("rover", "complete", 1)]
    assert old.json("settings")["language"] == "pt-BR"
    old.json("report", "--player", "Conceição", "--out", tmp_path / "report.html")
    assert "Conceição" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_blinding_holds_and_the_models_still_give_their_decisions(old, monkeypatch):
    assert old.json("study", "show", "Trial")["members"][0]["arm"] is None
    monkeypatch.setattr("sys.stdin", io.StringIO("a passphrase\n"))
    old.json("study", "unblind", "Trial")
    with closing(Saves(old.saves)) as saves:
        assert check_pin(saves, "1234")
        flights = list_sessions(saves)[:2]
        # Format 1's release flew a blinded child's arm on a recording too.
        modes = ["reward", "reward" if old.version == 1 else "standard"]
        assert [visible_mode(saves, session) for session in flights] == modes
        for session in flights:
            refit = session.results.get("refit")
            flown = refit if refit and refit["kept"] else session.results["calibration"]
            model = read_model(saves.session_folder(session.id) / flown["model"])
            eeg, saved = read_eeg(saves, session).eeg, read_decisions(saves, session)
            flying = saved.phase == "flight"
            ends = (saved.time[flying] * session.rate).round().astype(int)
            # Format 1's release read each window by itself. Later ones follow the drift.
            read = model.read if old.version == 1 else Reader(model).read
            scores = [read(eeg[:, end - 250 : end]).score for end in ends]
            assert scores == pytest.approx(saved.score[flying], abs=1e-3)


def test_the_console_can_say_what_their_models_trained(old):
    with closing(Saves(old.saves)) as saves:
        for session in list_sessions(saves)[:2]:
            found = trained(saves, session)
            assert not found.problem
            assert sum(band.share for band in found.bands) == pytest.approx(1)
            assert all([*band.values] == session.channels for band in found.bands)


def test_a_return_visit_can_start_from_their_default_model(old):
    with closing(Saves(old.saves)) as saves:
        session = next(s for s in list_sessions(saves) if s.setup.get("decoder") == "default")
        earlier = read_model(saves.session_folder(session.id) / flown_model(session))
        recording = read_eeg(saves, session)
    stream = Stream("again", recording.channels, recording.rate)
    today = recentre(blocks_of(recording), stream, earlier, level=0.02)
    assert today.validation.usable
    assert today.model.levels is not None

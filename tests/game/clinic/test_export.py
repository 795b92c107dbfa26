import csv
import json
import shutil
import subprocess
import sysconfig
from contextlib import closing
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from bci.attention.methods import Method
from bci.attention.session import Session, Setup
from bci.attention.timings import Timings
from bci.errors import InputError
from bci.feedback import Choice, Phase
from bci.fitter import Fitter
from bci.headset import Headset
from bci.sources.simulator import Simulator
from bci.task import Listener
from game.clinic.children import players
from game.clinic.export import export_bids, export_csv
from game.clinic.recordings.recorder import EegRecorder, Recorder
from game.clinic.recordings.sessions import SavedSession, list_sessions, read_eeg, update_session
from game.clinic.recordings.writer import SessionWriter
from game.clinic.scores.assessments import add_assessment
from game.clinic.storage.saves import Saves
from game.clinic.trial import studies
from game.clinic.trial.blinding import read_decisions
from game.station import Options, Station
from tests.support import SHORT, write_protocol

NAME, PASSPHRASE, STEP = "Conceição", "a passphrase", 0.25


def fly(folder, name, **options):
    with closing(Station(folder, Options(realtime=False, **options))) as station:
        mission = station.start_mission(players.find_or_add_player(station.saves, name))
        mission.begin()
        while mission.feedback.phase is not Phase.DONE:
            assert not mission.error
            mission.proceed()
            mission.choose(Choice.GO_ON)
            mission.update(STEP)
        station.end_mission()
        return list_sessions(station.saves)[-1]


class Wearer(Listener):
    """A simulated child in a live headset, which streams through pauses and may drop out."""

    live = True

    def __init__(self):
        self.simulator, self.due, self.obeys = Simulator("strong", 3), 0, False
        self.stream = self.simulator.stream

    def on_event(self, sample, name):
        self.simulator.pilot.follow(name if self.obeys else "rest")

    def read(self, most):
        count = min(most, self.due)
        self.due -= count
        return self.simulator.read(count) if count else np.empty((1, 0), np.float32)


def fly_eventfully(saves, player):
    """A failed calibration and a retry, with a pause and a gap in each phase after it."""
    wearer = Wearer()
    stream = wearer.stream()
    record = SavedSession(
        player.id, "flight", "sim:strong", 3, stream.rate, list(stream.channels), {}
    )
    with closing(SessionWriter(saves.folder, record)) as writer:
        setup = Setup(Timings(**SHORT), Method.DEFAULT)
        listeners = [EegRecorder(writer), wearer], [Recorder(writer)]
        session = Session(Headset(wearer), stream, setup, Fitter(background=False), *listeners)
        phase, ticks = None, 0
        while session.feedback.phase is not Phase.DONE:
            if session.feedback.phase is Phase.REVIEW:
                session.choose(Choice.GO_ON if wearer.obeys else Choice.RETRY)
                wearer.obeys = True
            ticks, phase = (
                ticks + 1 if phase is session.feedback.phase else 0,
                session.feedback.phase,
            )
            session.paused = 7 <= ticks < 10
            wearer.due = 0 if 12 <= ticks < 19 else round(STEP * stream.rate)
            session.update(STEP)
            session.proceed()
    return record


@pytest.fixture(scope="module")
def clinic(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clinic")
    options = {"source": "sim:strong", "protocol": write_protocol(folder, cycles=8)}
    with closing(Saves(folder / "saves")) as saves:
        child = players.add_player(saves, NAME, date(2015, 3, 4))
        players.update_player(saves, replace(child, notes="A private note"))
        add_assessment(saves, child.id, date.today(), "=1+1", -2)
        study = studies.create_study(saves, "Trial", studies.THESIS_ARMS, PASSPHRASE, seed=1)
        studies.enrol(saves, study, players.add_player(saves, "Blinded child"))
        flown = {
            "plain": fly(saves.folder, NAME, seed=1, mode="reward", **options),
            "returning": fly(saves.folder, NAME, seed=2, mode="sham", **options),
            "eventful": fly_eventfully(saves, child),
            "blinded": fly(saves.folder, "Blinded child", seed=4, decoder="classic", **options),
        }
        answers = {"mood": "calm", "strategy": f"{NAME} counted"}
        update_session(saves, flown["plain"].id, "complete", flown["plain"].results, answers)
        assert export_bids(saves, folder / "bids") == export_bids(saves, folder / "bids") == 4
        yield saves, folder / "bids", flown


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t" if path.suffix == ".tsv" else ","))


@pytest.mark.parametrize("kind", ["plain", "returning", "eventful"])
def test_an_export_replays_to_the_same_decisions(clinic, tmp_path, kind):
    saves, bids, flown = clinic
    session = flown[kind]
    if kind == "eventful":
        assert {"discard", "pause", "gap"} <= {e.name for e in read_eeg(saves, session).events}
    else:
        assert session.results["calibration"]["returning"] == (kind == "returning")
    (header,) = bids.rglob(f"*{session.id}*.vhdr")
    again = fly(tmp_path, "Replay", source=f"replay:{header}", mode=session.setup.get("mode"))
    with closing(Saves(tmp_path)) as other:
        first, second = read_decisions(saves, session), read_decisions(other, again)
    # The replay leaves out the attempt that was discarded.
    kept = first.time >= second.time[0] if kind == "eventful" else slice(None)
    assert np.ptp(second.speed[second.phase == "flight"]) > 0
    for column in ("time", "phase", "signal", "score", "speed"):
        np.testing.assert_array_equal(getattr(first, column)[kept], getattr(second, column))


def test_mne_bids_reads_the_samples_and_events(clinic):
    from mne_bids import BIDSPath, read_raw_bids

    saves, bids, flown = clinic
    session = flown["returning"]
    path = BIDSPath(session.player_id, session.id, "flight", root=bids, datatype="eeg")
    with pytest.warns(RuntimeWarning, match="Unable to map"):  # MNE has no field for a study's arm
        raw = read_raw_bids(path, verbose="WARNING")
    saved = read_eeg(saves, session)
    np.testing.assert_array_equal(raw.get_data(units="uV").astype(np.float32), saved.eeg)
    assert list(raw.annotations.description) == [event.name for event in saved.events]
    assert "(simulated)" in (bids / "dataset_description.json").read_text(encoding="utf-8")


def test_the_official_validator_finds_no_error(clinic, monkeypatch):
    monkeypatch.setenv("DENO_NO_UPDATE_CHECK", "1")
    validator = shutil.which("bids-validator-deno", path=sysconfig.get_path("scripts"))
    command = [validator, "--json", str(clinic[1])]
    report = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    assert [issue for issue in report["issues"]["issues"] if issue["severity"] == "error"] == []
    assert len(report["summary"]["subjects"]) == 2


def test_nothing_names_a_child(clinic, tmp_path):
    saves, bids, _ = clinic
    written = export_csv(saves, tmp_path / "out.csv")
    for path in [*written, *(p for p in bids.rglob("*") if p.is_file())]:
        data = path.read_bytes()
        for secret in (NAME, "2015-03", "private note", str(saves.folder), str(date.today())):
            assert secret.encode() not in data
    assert len(table(written[0])) == 4
    assert table(written[0])[0].keys() >= {"answer_mood", "calibration_accuracy", "stars"}
    assert [(r["scale"], r["score"]) for r in table(written[2])] == [("'=1+1", "-2.0")]


def test_a_blinded_export_holds_no_sign_of_the_arm(clinic, cli, tmp_path):
    shutil.copytree(clinic[0].folder, cli.saves)
    file, bids = tmp_path / "out.csv", tmp_path / "bids"
    command = "export", "--csv", file, "--bids", bids, "--study", "trial"

    def shown():
        assert cli.json(*command)["sessions"] == 1
        paths = [*tmp_path.glob("*.csv"), *bids.rglob("*.tsv")]
        cells = (cell for path in paths for row in table(path) for cell in row.items())
        return {column for column, value in cells if value not in ("", "n/a")}

    secrets = {"arm", "mode", "speed", "curve", "mean_speed", "score", "stars"}
    assert not shown() & secrets
    with closing(Saves(cli.saves)) as saves:
        studies.unblind(saves, studies.require_study(saves, "Trial"), PASSPHRASE)
    assert shown() >= secrets


def test_an_export_overwrites_no_other_data(clinic, tmp_path):
    saves, bids, _ = clinic
    (tmp_path / "README").write_text("mine", encoding="utf-8")
    with pytest.raises(InputError, match="other files"):
        export_bids(saves, tmp_path)
    with pytest.raises(InputError, match="not in this export"):
        export_bids(saves, bids, studies.require_study(saves, "Trial"))

"""Band training from the command line to the saves, the report and the exports."""

import csv
import io
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from bci.bands.protocol import BandProtocol
from bci.feedback import Phase
from game.clinic.children.players import find_or_add_player
from game.clinic.measures.alpha import alpha_peak
from game.clinic.recordings.decisions import secret_decisions
from game.clinic.recordings.sessions import list_sessions
from game.clinic.storage.saves import Saves
from game.station import Options, Station
from tests.support import read_trace, simulated_recording, write_edf, write_protocol

SHORT = (
    "reward = [[12, 15]]\ninhibit = [[4, 7], [22, 30]]\nbaseline_seconds = 12\nrun_seconds = 12\n"
)


@pytest.fixture
def train(cli, tmp_path):
    """A headless session on a short training. Returns its JSON and the trace of its runs."""

    def session(
        *args, player="Ana", source="sim:strong", toml="runs = 2", base=SHORT, run=cli.json
    ):
        (file := tmp_path / "training.toml").write_text(base + toml, encoding="utf-8")
        common = "--player", player, "--source", source, "--headless", "--trace", tmp_path / "t.csv"
        result = run("session", *common, "--training", file, *args)
        return (result, read_trace(tmp_path / "t.csv", "flight")) if run == cli.json else result

    return session


def test_a_session_gives_its_runs_and_a_transfer_run_gives_no_feedback(train, tmp_path):
    result, flight = train("--seed=1", toml="runs = 3\ntransfer_runs = [2]")
    assert (result["status"], result["calibration"]) == ("complete", None)
    assert [run["transfer"] for run in result["runs"]] == [False, True, False]
    assert list(result["runs"][0]["amplitudes_uv"]) == ["12-15", "4-7", "22-30"]
    assert result["amplitude_convention"] == "peak"
    assert len(read_trace(tmp_path / "t.csv", "baseline")["time"]) == 120
    first, second, __ = np.split(flight["speed"], 3)
    assert (first.std() > 5, second.std(), flight["score"][120:240].std() > 0.2) == (True, 0, True)
    clean = flight["withheld"][:120] == 0
    assert result["runs"][0]["reward_rate"] == (flight["score"][:120][clean] > 0).mean()


@pytest.mark.parametrize("preset", ["theta-beta", "smr"])
def test_the_demo_flies_each_preset(cli, preset):
    result = cli.json("demo", "--headless", "--training", preset, "--seed=1")
    assert (result["status"], len(result["runs"]), result["stars"] > 0) == ("complete", 2, True)


def test_one_electrode_and_a_muse(train, cli, tmp_path):
    whole = simulated_recording(cycles=4, flight=0)
    muse = replace(whole, eeg=whole.eeg[[7, 0, 1, 11]], channels=("TP9", "AF7", "AF8", "TP10"))
    one = replace(whole, eeg=whole.eeg[[9]], channels=("EEG",))
    for recording, site in ((muse, '["TP9", "TP10"]'), (muse, '"AF7-TP9"'), (one, '"Cz"')):
        source = f"replay:{write_edf(tmp_path / 'eeg.edf', recording)}"
        assert train(source=source, toml=f"runs = 2\nsite = {site}")[0]["status"] == "complete"
    assert "Put it at Cz" in cli.err
    source = f"replay:{write_edf(tmp_path / 'eeg.edf', muse)}"
    assert "at Cz, and the headset has TP9, AF7" in train(source=source, run=cli.refuses)


@pytest.mark.parametrize(
    ("toml", "words"),
    [
        ("reward = [[200, 240]]", "500 Hz cannot show the band 200–240 Hz"),
        ("reward = [[15, 12]]", "15–12 Hz must start"),
        ("runs = 2", "from 1 to 6 bands"),
        ("reward = [12, 15]\ninhibit = [12, 15]", "given twice"),
        ("reward = [12, 15]\nreward_rate = 60", "use 0.2 to 0.9"),
        ("reward = [12, 15]\ntransfer_runs = [9]", "from 1 to 4"),
        ('reward = [12, 15]\nsite = "Cz-Cz"', "less itself"),
        ('reward = "SMR"', "reward is 'SMR'"),
    ],
)
def test_a_bad_training_is_refused_before_anything_is_made(train, cli, toml, words):
    assert words in train(base="", toml=toml, run=cli.refuses)
    assert cli.json("players", "list")["players"] == []


@pytest.mark.heavy
def test_the_modes_apply_and_donors_come_from_the_same_training(train, cli, tmp_path):
    cli.json(
        *("session", "--player=Bo", "--source=sim:strong", "--headless", "--seed=9"),
        *("--protocol", write_protocol(tmp_path, flight_seconds=30)),
    )
    train("--seed=8", player="Cy", toml='runs = 2\nsite = "C3"')
    assert train("--seed=2", "--mode=yoked")[0]["yoked_from"] == "generated"
    donor = train("--seed=1", player="Di", toml="runs = 3\ntransfer_runs = [2]")[1]
    result, yoked = train("--seed=3", "--mode=yoked")
    fed, earned = yoked["speed"][yoked["withheld"] == 0], np.delete(donor["speed"], slice(120, 240))
    assert result["yoked_from"] == "flights"
    assert np.abs(fed[:, None] - earned).min(axis=1).max() < 0.002
    modes = ("standard", "sham", "reward")
    standard, sham, reward = (train("--seed=3", f"--mode={mode}")[1] for mode in modes)
    assert sham["speed"][sham["withheld"] == 0].min() >= 40
    assert (reward["speed"] >= standard["speed"]).all()
    assert np.array_equal(yoked["score"], standard["score"])


def test_blinding_hides_the_runs_everywhere(train, cli, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("purple heron\n"))
    cli.json("study", "create", "T", "--preset=controlled", "--blinded")
    cli.json("players", "add", "Ana")
    cli.json("study", "enrol", "T", "Ana")
    result, flight = train("--seed=1")
    assert {(run["reward_rate"], run["amplitudes_uv"]) for run in result["runs"]} == {(None, None)}
    assert np.isnan(flight["score"]).all()
    cli.json("export", "--csv", tmp_path / "all.csv")
    cli.json("report", "--player=Ana", "--out", tmp_path / "r.html")
    shown = "".join(file.read_text(encoding="utf-8") for file in tmp_path.glob("[ar]*.[ch][st]*"))
    with closing(Saves(cli.saves)) as saves:
        [saved] = (session.results for session in list_sessions(saves))
    assert str(saved["baseline"]["amplitudes_uv"]["4-7"]) in shown
    for value in saved["runs"][0]["amplitudes_uv"].values():
        assert str(value) not in shown
        assert f"{value:.2f}\N{NO-BREAK SPACE}µV" not in shown


def test_the_csv_has_each_runs_microvolts_and_manual_thresholds_carry_on(train, cli, tmp_path):
    toml = 'runs = 2\ntransfer_runs = [2]\nthresholds = "manual"'
    first, second = (train(f"--seed={seed}", toml=toml)[0] for seed in (1, 2))
    assert second["runs"][0]["thresholds_uv"] == first["runs"][1]["thresholds_uv"]
    cli.json("export", "--csv", tmp_path / "all.csv")
    rows = csv.DictReader((tmp_path / "all.csv").read_text(encoding="utf-8-sig").splitlines())
    row = next(row for row in rows if row.get("session_id") == f"ses-{first['session_id']}")
    amplitudes = [part["amplitudes_uv"]["12-15"] for part in (first["baseline"], *first["runs"])]
    assert [
        float(row[f"{kind}_uv_12_15"]) for kind in ("baseline", "runs", "transfer")
    ] == amplitudes
    assert (float(row["run2_uv_12_15"]), row["training_site"]) == (amplitudes[2], "Cz")


def test_the_alpha_peak_is_found_in_a_childs_baselines(train, cli, tmp_path):
    whole = simulated_recording("none", cycles=4, flight=0)
    times, noise = np.arange(whole.eeg.shape[1]) / whole.rate, np.random.default_rng(0)
    peaks = []
    for name, size in (("Ana", 12), ("Bo", 0)):
        eeg = noise.normal(size=len(times)).cumsum() + size * np.sin(2 * np.pi * 8.4 * times)
        file = write_edf(tmp_path / "e.edf", replace(whole, eeg=eeg[None], channels=("Cz",)))
        train(player=name, source=f"replay:{file}", base=SHORT.replace("= 12\nrun", "= 30\nrun"))
        with closing(Saves(cli.saves)) as saves:
            peaks.append(alpha_peak(saves, find_or_add_player(saves, name).id))
    assert peaks == [pytest.approx(8.4, abs=0.2), None]


@pytest.mark.parametrize("bands", [True, False])
@pytest.mark.heavy
def test_a_replay_reproduces_every_change_of_the_therapists(cli, tmp_path, bands):
    training = BandProtocol(
        reward=[[12, 15]], inhibit=[[4, 7]], baseline_seconds=12, runs=2, run_seconds=15
    )
    protocol = write_protocol(tmp_path, flight_seconds=30, unbroken_seconds=15)
    options = Options("sim:strong", protocol=protocol, seed=1, realtime=False)
    with closing(
        Station(cli.saves, replace(options, training=training if bands else None))
    ) as station:
        mission = station.start_mission(find_or_add_player(station.saves, "Ana"))
        mission.begin()

        def move(by):
            gauge = mission.vitals().gauges[0]
            mission.move_threshold(gauge.key, gauge.threshold + by)

        def move_and_end():
            move(0.7)
            mission.end_run()
            move(-0.4)

        changes = {
            12: lambda: move(1.5),
            20: mission.add_run,
            26: lambda: mission.mark("Ana, coughed"),
        }
        changes |= {49: move_and_end, 70: lambda: move(-1)}
        frame = 0
        while mission.feedback.phase is not Phase.DONE:
            mission.proceed()
            station.update(0.23)
            frame += mission.feedback.phase is Phase.FLIGHT
            if not frame:  # marks must not cut the calibration's blocks
                mission.mark()
            elif frame in changes:
                changes.pop(frame)()
        station.end_mission()
        flown = secret_decisions(station.saves, list_sessions(station.saves)[0])
    assert (mission.status, changes) == ("complete", {})
    assert (flown.phase == Phase.FLIGHT).sum() == pytest.approx(410, abs=5)
    cli.json("export", "--bids", tmp_path / "bids")
    assert not any(b"coughed" in file.read_bytes() for file in (tmp_path / "bids").rglob("*.*"))
    [header] = (tmp_path / "bids").rglob("*.vhdr")
    same = ["--training", *(tmp_path / "bids").rglob("*_training.toml")] if bands else []
    replay = "--player=Copy", "--source", f"replay:{header}", "--trace", tmp_path / "t.csv"
    assert cli.json("session", "--headless", *replay, *same)["status"] == "complete"
    again = read_trace(tmp_path / "t.csv")
    assert again["score"] == pytest.approx(flown.score, abs=1e-5)
    assert again["speed"] == pytest.approx(flown.speed, abs=1e-2)
    cli.json("report", "--player=Ana", "--out", tmp_path / "r.html")
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert (report.count("was moved to"), report.count("Ana, coughed")) == (4, 1)

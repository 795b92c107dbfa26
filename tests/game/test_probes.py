"""Probes in a flight, what a decoder learns from them, and the verdict on a child."""

import shutil
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from bci.feedback import Phase
from bci.flight.control import Verdict, judge, sign_flip_p
from bci.flight.modes import Mode
from bci.flight.probes import MOON, TARGET
from bci.formats import read_recording
from bci.formats.recording import Event
from game.clinic.children.players import add_player, find_or_add_player, require_player
from game.clinic.merge import merge
from game.clinic.recordings.decisions import secret_decisions
from game.clinic.recordings.edits import exclude
from game.clinic.recordings.sessions import list_sessions, read_events
from game.clinic.station.protocols import presets
from game.clinic.storage.saves import Saves
from game.clinic.trial import studies
from game.content.toml_file import load_timings
from game.station import Options, Station
from tests.support import read_trace, saved_flight, text_of, write_protocol
from tools.decoding import control
from tools.decoding.additions import artefact, under
from tools.decoding.bands import band_passed
from tools.decoding.flights import blocks_of, fly_probed, with_channels

BANDS = (
    "reward = [[15, 18]]\ninhibit = [[4, 7]]\nbaseline_seconds = 12\nruns = 1\nrun_seconds = 120\n"
)


def probed(saves, player, effect, sessions=1, study=None, preset="smr"):
    """Saves sessions whose probes are simulated, with this effect."""
    setup = {"decoder": "bands", "training": presets()[preset].model_dump()}
    for __ in range(sessions):
        rng = np.random.default_rng(len(list_sessions(saves)))
        pairs = (effect + rng.normal(0, 0.5, (12, 1))).repeat(4, axis=1).tolist()
        session = saved_flight(saves, player, study, setup=setup, results={"probes": pairs})
    return session


@pytest.mark.parametrize("mode", ["standard", "yoked"])
def test_in_a_probe_the_speed_is_the_same_whatever_the_cue_the_eeg_or_the_mode(cli, tmp_path, mode):
    (file := tmp_path / "bands.toml").write_text(BANDS, encoding="utf-8")
    fly = "session", "--player=Ana", "--source=sim:strong", "--headless", "--seed=1"
    result = cli.json(*fly, "--training", file, "--mode", mode, "--trace", tmp_path / "t.csv")
    assert (result["control"]["pairs"], result["control"]["p_value"]) == (2, 0.25)
    assert result["control"]["effect"] > 0.3
    assert result["runs"][0]["seconds"] == 96
    assert len(read_trace(tmp_path / "t.csv", "flight")["time"]) == 1200
    with closing(Saves(cli.saves)) as saves:
        flown = secret_decisions(saves, list_sessions(saves)[0])
    assert flown.speed[flown.phase == Phase.PROBE].tolist() == [60] * 240


@pytest.mark.heavy
def test_a_decoder_learns_from_a_probe_replays_exactly_and_returns_with_it(cli, tmp_path):
    timings = write_protocol(tmp_path, flight_seconds=60, cycles=6)
    with closing(
        Station(cli.saves, Options("sim:strong", protocol=timings, seed=1, realtime=False))
    ) as station:
        player = find_or_add_player(station.saves, "Ana")
        (mission := station.start_mission(player)).begin()
        while mission.feedback.phase is not Phase.DONE:
            mission.proceed()
            station.update(0.23)
            if mission.feedback.probing and mission.feedback.cue and not mission.feedback.waiting:
                mission.mark()
        station.end_mission()
        [first] = list_sessions(station.saves)
        flown = secret_decisions(station.saves, first)
        names = {event.name for event in read_events(station.saves, first)}
    assert names >= {TARGET, MOON}
    cli.json("export", "--bids", tmp_path / "bids")
    [header] = (tmp_path / "bids").rglob("*.vhdr")
    replay = "--player=Copy", f"--source=replay:{header}", "--trace", tmp_path / "t.csv"
    assert cli.json("session", "--headless", *replay)["control"] == pytest.approx(
        first.results["control"]
    )
    assert read_trace(tmp_path / "t.csv")["score"] == pytest.approx(flown.score, abs=1e-5)
    timings = write_protocol(tmp_path, returning=True)
    cli.json(
        "session",
        "--headless",
        "--player=Ana",
        "--source=sim:strong",
        "--seed=2",
        "--timings",
        timings,
    )
    with closing(Saves(cli.saves)) as saves:
        second = list_sessions(saves, player.id)[1]
    assert second.results["earlier"]["model"] == first.results["learned"]["model"]
    assert (second.results["earlier_model"], second.results["control"]) == ("used", None)


def test_the_thesis_and_a_study_that_has_begun_have_none(cli):
    assert (load_timings("thesis").probes, load_timings("default").probes) == (False, True)
    shutil.copytree(Path(__file__).parent / "clinic" / "saves" / "version-2", cli.saves)
    options = Options("sim:strong", realtime=False, training=presets()["smr"])
    with closing(Station(cli.saves, options)) as station:
        study = studies.require_study(station.saves, "Trial")
        [member] = cli.json("study", "show", "Trial")["members"]
        kind = station.start_mission(require_player(station.saves, member["player"])).kind
        assert (study.probes, kind.probes, kind.protocol.filter) == (False, False, "fixed")
        assert station.start_mission(add_player(station.saves, "New")).kind.probes


def test_the_verdict_gathers_the_sessions_of_one_protocol_from_every_station(cli, saves, tmp_path):
    def verdict():
        found = cli.json("players", "show", "Ana")["control"]
        return found["verdict"], found["pairs"]

    ana = add_player(saves, "Ana")
    assert verdict() == ("too_early", 0)
    probed(saves, ana, 0.0, sessions=8)
    assert verdict() == ("no_sign", 96)
    cli.json("report", "--player=Ana", "--out", tmp_path / "r.html")
    assert "try other bands" in text_of(tmp_path / "r.html")
    with closing(Saves(tmp_path / "second")) as second:
        merge(second, saves.folder)
        last = probed(second, ana, 0.6, sessions=3, preset="theta-beta")
    merge(saves, tmp_path / "second")
    assert verdict() == ("controls", 36)
    exclude(saves, last, "the lead was loose")
    assert verdict()[1] == 24


def test_it_is_hidden_while_blinded_and_then_the_report_gives_learners_by_arm(cli, saves, tmp_path):
    study = studies.create_study(saves, "T", studies.CONTROLLED_ARMS, "purple heron", seed=1)
    for number in range(4):
        studies.enrol(saves, study, child := add_player(saves, f"Child {number}"))
        real = studies.secret_mode(saves, study, child.id) is Mode.STANDARD
        probed(saves, child, 0.7 * real, sessions=8, study=study)
    report = "report", "--study=T", "--out", tmp_path / "r.html"
    assert cli.json("players", "show", "Child 0")["control"] is None
    assert "learners" not in cli.json(*report)
    cli.json("report", "--player=Child 0", "--out", tmp_path / "child.html")
    assert "in control" not in (text_of(tmp_path / "child.html") + text_of(report[-1])).lower()
    studies.unblind(saves, study, "purple heron")
    learners = cli.json(*report)["learners"]
    assert (learners["Active"]["controls"], learners["Control"]["no_sign"]) == (2, 2)
    assert "In control 2 0" in text_of(report[-1])


@pytest.mark.parametrize(
    ("kind", "size"), [("jaw", 3), ("blinks", 60), ("closed eyes", 8), ("", 0)]
)
def test_on_a_real_child_a_rhythm_earns_the_verdict_and_an_artefact_does_not(data, kind, size):
    child, rng = read_recording(data / "children-null" / "v108.edf"), np.random.default_rng(0)
    child = with_channels(replace(child, events=()), ["Cz"])
    added = (
        size * artefact(kind, child, child.eeg.shape[1], rng)
        if kind
        else 0.5 * band_passed(child, (12, 15))
    )
    flights = [
        control.on_bands(child, added, MOON if kind else TARGET, rng, "smr") for __ in range(6)
    ]
    assert (judge(flights).verdict is Verdict.CONTROLS) == (not kind)


def test_eyes_that_close_under_the_moon_earn_a_decoder_no_claim(data):
    child, rng = read_recording(data / "children-null" / "v108.edf"), np.random.default_rng(0)
    cues = [Event(5.0 * i, 5.0, ("attention", "rest")[i % 2]) for i in range(20)]
    child = replace(child, events=tuple(cues))
    closed = 6 * artefact("closed eyes", child, child.eeg.shape[1], rng) * under(child, "rest")
    blocks = blocks_of(replace(child, eeg=(child.eeg + closed).astype("f4")))
    probes = [replace(block, name=f"probe/{block.name}") for block in blocks[8:]]
    pairs = np.array(fly_probed(child, blocks[:8], probes)[0].differences)
    assert sign_flip_p(pairs[:, :1]) <= 0.05 < sign_flip_p(pairs)

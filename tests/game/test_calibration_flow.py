"""Early stopping, failed calibrations and returning players, through the real station."""

from contextlib import closing
from dataclasses import replace

import pytest

from bci.attention.storage import read_model, save_model
from bci.feedback import Choice, Phase
from game.clinic.children.players import find_or_add_player
from game.clinic.recordings.sessions import list_sessions, read_eeg
from game.clinic.storage.saves import Saves
from game.station import Options, Station
from tests.support import write_protocol


def fly(folder, source, seed=1, choices=(), **protocol):
    """The outcome, and the saved events."""
    protocol = write_protocol(folder, **protocol)
    options = Options(source, protocol=protocol, seed=seed, realtime=False)
    choices = list(choices)
    with closing(Station(folder / "saves", options)) as station:
        mission = station.start_mission(find_or_add_player(station.saves, "Ana"))
        mission.begin()
        while mission.feedback.phase is not Phase.DONE:
            assert not mission.error
            mission.proceed()
            if mission.feedback.phase is Phase.REVIEW:
                mission.choose(choices.pop(0))
            station.update(0.25)
        station.end_mission()
        assert not choices
        return mission.outcome(), read_eeg(station.saves, list_sessions(station.saves)[-1]).events


def count(events, name):
    return sum(event.name == name for event in events)


def test_a_clear_calibration_stops_early(tmp_path):
    outcome, events = fly(tmp_path, "sim:strong", cycles=12, stop_early=True)
    assert outcome.validation.usable
    assert count(events, "rest") == 6


@pytest.mark.heavy
def test_a_failed_one_runs_on_and_offers_more_a_retry_or_going_on(tmp_path):
    choices = Choice.MORE, Choice.RETRY, Choice.GO_ON
    outcome, events = fly(tmp_path, "sim:none", choices=choices, cycles=7, stop_early=True)
    assert (count(events, "rest"), count(events, "discard")) == (7 + 4 + 7, 1)
    assert (outcome.status, outcome.validation.usable) == ("complete", False)


@pytest.mark.heavy
def test_a_returning_player_is_flying_within_two_minutes(tmp_path):
    usual = {"cycles": 8, "attention_seconds": 10, "rest_seconds": 10, "practice_seconds": 60}
    onsets = []
    for day in (1, 2, 3):
        outcome, events = fly(tmp_path, "sim:strong", seed=day, **usual)
        onsets.append(events[-1].onset)
        assert outcome.validation.accuracy > 0.8
    assert onsets == [220, 94, 94]


def spoil_the_model(folder):
    """Yesterday's decoder, turned upside down: it cannot pass today's check."""
    for path in (folder / "saves").rglob("model-*.npz"):
        model = read_model(path)
        decoder = replace(model.decoder, weights=-model.decoder.weights)
        with path.open("wb") as file:
            save_model(replace(model, decoder=decoder), file)


@pytest.mark.parametrize("cycles", [4, 7])
@pytest.mark.heavy
def test_a_failed_checks_cycles_begin_the_full_calibration(tmp_path, cycles):
    fly(tmp_path, "sim:strong", seed=1)
    spoil_the_model(tmp_path)
    timings = {"attention_seconds": 6, "rest_seconds": 6, "returning_block_seconds": 5}
    outcome, events = fly(tmp_path, "sim:strong", seed=2, cycles=cycles, **timings)
    assert [e.duration for e in events if e.name == "rest"] == [5] * 4 + [6] * (cycles - 4)
    assert (count(events, "discard"), outcome.validation.usable) == (0, True)
    with closing(Saves(tmp_path / "saves")) as saves:
        assert [s.results["earlier_model"] for s in list_sessions(saves)] == ["none", "rejected"]


@pytest.mark.heavy
def test_an_unreadable_model_is_reported_and_costs_only_a_full_calibration(cli, tmp_path):
    session = ["session", "--player", "Ana", "--source", "sim:strong", "--headless"]
    session += ["--protocol", write_protocol(tmp_path)]
    cli.json(*session, "--seed", 1)
    for path in cli.saves.rglob("model-*.npz"):
        path.write_bytes(path.read_bytes()[:500])
    assert cli.json(*session, "--seed", 2)["calibration"]["usable"]
    assert "The model of session 1 is missing or damaged" in cli.err
    cli.json("report", "--player", "Ana", "--out", tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert report.count("Its model is missing or damaged") == 1
    assert report.count("model could not be read") == 1
    assert report.count("Less is rewarded") >= 2  # session 2's theta and alpha

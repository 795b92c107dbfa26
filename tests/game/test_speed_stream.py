"""The speed goes out over LSL, if the station is set to send it and the child is not blinded."""

import uuid
from contextlib import closing

import numpy as np
import pylsl
import pytest

from bci.bands.protocol import BandProtocol
from bci.flight.modes import Mode
from bci.sources.lsl_info import may_carry_eeg
from game.clinic.children.players import add_player
from game.clinic.trial.studies import Arm, create_study, enrol
from game.station import Options, Station

BRIEF = BandProtocol(reward=[[12, 15]], baseline_seconds=10, runs=1, run_seconds=30)
OPTIONS = Options("sim", seed=1, training=BRIEF, realtime=False)


@pytest.fixture
def find(monkeypatch):
    """Looks for the stream, under a name that no other test's has."""
    monkeypatch.setattr("game.station.SPEED_STREAM", name := f"speed-{uuid.uuid4().hex}")
    return lambda seconds: pylsl.resolve_byprop("name", name, timeout=seconds)


def fly(station, player):
    mission = station.start_mission(player)
    mission.begin()
    speeds = []
    for seconds in (11, *[0.1] * 20):
        mission.proceed()
        station.update(seconds)
        speeds.append(mission.feedback.speed)
    return speeds


def test_it_sends_what_the_rocket_is_fed_and_then_zero(cli, saves, find):
    assert cli.json("settings", "--speed-stream")["speed_stream"]
    with closing(Station(cli.saves, OPTIONS)) as station:
        [found] = find(20)
        inlet = pylsl.StreamInlet(found)
        inlet.open_stream(20)
        assert (inlet.info(20).get_channel_labels(), may_carry_eeg(found)) == (["speed"], False)
        fed = fly(station, add_player(saves, "Ana"))
        station.end_mission()
        heard = []
        while not (any(heard) and heard[-1] == 0):
            heard += inlet.pull_sample(20)[0]
        inlet.close_stream()
    assert np.std(fed) > 1
    assert np.trim_zeros(heard) == pytest.approx(np.trim_zeros(fed))


def test_it_is_off_by_default_and_for_a_blinded_child(cli, saves, find):
    ana, bo = add_player(saves, "Ana"), add_player(saves, "Bo")
    arms = [Arm("A", Mode.STANDARD, 1), Arm("B", Mode.YOKED, 1)]
    enrol(saves, create_study(saves, "Pilot", arms, "purple heron"), ana)
    with closing(Station(cli.saves, OPTIONS)) as station:
        station.start_mission(bo)
        assert not find(0.6)
        cli.json("settings", "--speed-stream")
        station.start_mission(bo)
        inlet = pylsl.StreamInlet(find(20)[0])  # a program that was listening already
        inlet.open_stream(20)
        assert any(fly(station, ana))
        assert (find(0.6), inlet.pull_sample(0)[0]) == ([], None)
        inlet.close_stream()
        station.start_mission(bo)
        assert find(20)

from dataclasses import replace

import numpy as np
import pytest

from game.clinic.children.players import add_player, require_player
from game.clinic.recordings.sessions import list_sessions
from game.clinic.trial.studies import CONTROLLED_ARMS, create_study, enrol
from game.content.toml_file import load_level
from game.flight.flight import Flight
from game.flight.missions import Past
from game.journey.logbook import Logbook
from game.training.planning import past_of
from tests.support import saved_flight

# A minute each, all with a mean speed of 55.
STEADY, BURSTS = [55] * 600, ([100] * 30 + [10] * 30) * 10


def fly(level, speeds, **past):
    flight = Flight(load_level(level), 1, Past(seconds=len(speeds) / 10, **past))
    for speed in speeds:
        flight.update(0.1, speed)
    return flight


def test_each_mission_asks_for_something_else():
    won = {level: [fly(level, s).bonuses for s in (STEADY, BURSTS)] for level in "456"}
    assert won["4"][0] > won["4"][1] == 0
    assert won["6"][1] > won["6"][0] == 0
    assert fly("5", [70] * 610).bonuses == 4 > fly("5", [20] * 610).bonuses == 0


def test_a_blink_does_not_drop_the_tow_line():
    assert fly("4", ([80] * 20 + [0] * 5) * 24).bonuses >= 4


def test_the_ghost_flies_the_earlier_flight_and_each_lap_starts_level():
    ghost = [90] * 150 + [20] * 150
    flight = fly("5", [55] * 160, ghost=ghost)
    assert (flight.bonuses, flight.quest.lead > 0) == (0, True)
    assert fly("5", [55] * 310, ghost=ghost).bonuses == 1


@pytest.mark.parametrize(("blinded", "towns"), [(False, [8, 10]), (True, [10, 10])])
def test_the_town_always_grows_and_while_blinded_by_attendance_alone(blinded, towns):
    flights = [fly("6", [speed] * 400, town=7, attendance_only=blinded) for speed in (0, 88)]
    assert [flight.quest.town for flight in flights] == towns


def test_a_mission_with_gates_is_refused(cli, tmp_path):
    (path := tmp_path / "mine.toml").write_text(
        'name="A"\ndifficulty="hard"\nmission="tow"', "utf-8"
    )
    assert "no visitors or gates" in cli.refuses("demo", "--headless", "--level", path)


@pytest.mark.parametrize("taste", [0, 1, None])
@pytest.mark.parametrize("stars", [20, 140])
def test_in_thirty_sessions_no_mission_meets_a_planet_more_than_twice(saves, taste, stars):
    ana, chance, pairs = add_player(saves, "Ana"), np.random.default_rng(1), []
    for __ in range(30):
        book = Logbook(saves, ana)
        planet = book.journey.planets[-1]
        name = book.offers(planet)[chance.integers(2) if taste is None else taste]
        level = load_level(name).model_dump() | {"planet": planet}
        saved_flight(
            saves, ana, setup={"level": level}, results={"flight_seconds": 300, "stars": stars}
        )
        pairs.append((name, planet))
    assert max(map(pairs.count, pairs)) <= 2
    assert len({name for name, __ in pairs}) >= (5 if taste == 1 else 6)


def test_a_therapist_or_a_study_fixes_the_mission(cli, saves):
    def offers(level=None):
        if level:
            cli.json("players", "edit", "Ana", "--level", level)
        return Logbook(saves, require_player(saves, "Ana")).offers("ringed")

    ana = add_player(saves, "Ana")
    assert [offers(level) for level in (None, "1", "choose", "5", "choose")] == [
        ["1", "4"],
        [],
        ["1", "4"],
        [],
        ["1", "4"],
    ]
    enrol(saves, create_study(saves, "T", CONTROLLED_ARMS), ana)
    assert offers() == []


@pytest.mark.parametrize("mode", ["standard", "reward", "sham", "yoked"])
@pytest.mark.heavy
def test_the_missions_play_in_every_mode_and_remember(cli, saves, tmp_path, mode):
    (training := tmp_path / "t.toml").write_text(
        "reward=[12,15]\nbaseline_seconds=6\nruns=1\nrun_seconds=21", "utf-8"
    )
    command = "session", "--player=Ana", "--source=sim", "--headless", "--training", training
    for seed, level in enumerate("4566"):
        assert (
            cli.json(*command, "--mode", mode, "--level", level, "--seed", seed)["status"]
            == "complete"
        )
    flights, race = list_sessions(saves), load_level("5")
    past = past_of(saves, flights, None, race, 21)
    assert (past.town >= 2, len(past.ghost)) == (True, 210)

    study = create_study(saves, "T", CONTROLLED_ARMS, "purple heron")
    blinded = [replace(flight, study_id=study.id) for flight in flights]
    assert past_of(saves, flights, study, race, 21).ghost == ()
    assert past_of(saves, blinded, None, race, 21).ghost == ()  # nor after a withdrawal

"""The journey's rules. `pytest -s` prints the pacing table of docs/journey.md."""

import random
from dataclasses import replace
from typing import get_args, get_type_hints

import pytest

from game.clinic.recordings.sessions import SavedSession
from game.clinic.trial.studies import CONTROLLED_ARMS, Study
from game.content.level import Planet
from game.content.outfit import Outfit
from game.content.toml_file import load_level
from game.flight.flight import Flight
from game.journey.logbook import difficulty_factor
from game.journey.progress import SLOTS, Reward, journey_of, news_of, route

BLINDED = Study("trial", "Trial", CONTROLLED_ARMS, 1, True, None, b"")


def saved(stars=60, speed=40.0, seconds=300.0, spacing=2.0, **changes):
    results = {"stars": stars, "score": 100 * stars, "mean_speed": speed, "flight_seconds": seconds}
    setup = {"level": {"star_spacing": spacing}}
    session = SavedSession("ana", "flight", "lsl", 0, 250, [], setup, results=results)
    return replace(session, **{"status": "complete"} | changes)


def fly(level, mean, rng):
    """Five minutes of the real rules. The pilot has good days and bad, and spells of seconds."""
    flight, today, drift = Flight(level, rng.randrange(2**31)), rng.gauss(mean, 5), 0.0
    for _ in range(600):
        drift = 0.88 * drift + rng.gauss(0, 11)
        flight.update(0.5, today + drift)
    return saved(flight.stars, flight.distance / 3, spacing=level.star_spacing)


@pytest.mark.parametrize("level", ["1", "2", "3"])
@pytest.mark.parametrize("mean", [25, 40, 55, 70])
def test_weak_and_strong_pilots_both_take_about_thirty_sessions(level, mean):
    rng, rules, sessions, fresh = random.Random(mean), load_level(level), [], []
    while len(journey_of(sessions).planets) < len(route().planets):
        sessions.append(fly(rules, mean, rng))
        fresh.append(bool(news_of(sessions[-1].id, sessions).rewards))
    print(f"level {level}, speed {mean}: {len(sessions)} sessions, {sum(fresh)} with something new")
    assert 26 <= len(sessions) <= 34
    assert sum(fresh) >= 0.88 * len(sessions)
    assert all(fresh[i] or fresh[i + 1] for i in range(len(fresh) - 1))


def test_the_route_holds_every_planet_and_every_part():
    assert sorted(route().planets) == sorted(get_args(Planet))
    assert len(route().of_kind("friend")) == len(route().planets)
    for slot in SLOTS:
        parts = [getattr(Outfit(), slot), *(part.name for part in route().of_kind(slot))]
        assert sorted(parts) == sorted(get_args(get_type_hints(Outfit)[slot]))


def test_no_added_session_takes_anything_away_in_whatever_order_they_merge():
    rng = random.Random(3)
    sessions = [
        saved(
            rng.randrange(150),
            seconds=rng.choice([0, 40, 300]),
            game=rng.choice(["flight", "flight", "quiz"]),
            status=rng.choice(["complete", "interrupted"]),
        )
        for _ in range(80)
    ]
    have, owned = [], set()
    for session in sessions:
        have.insert(rng.randint(0, len(have)), session)
        assert owned <= (owned := set(journey_of(have).rewards))
    assert len(owned) > 10


def test_simulated_sessions_count_only_when_there_are_no_others():
    simulated, real = [saved(source="sim:strong") for _ in range(9)], saved()
    assert journey_of(simulated).flights == 9
    assert journey_of([*simulated, real]) == journey_of([real])
    assert news_of(real.id, [*simulated, real]).rewards == [Reward("paint", "sky")]
    assert not news_of(simulated[0].id, [*simulated, real]).rewards


def test_a_blinded_journey_is_the_same_at_any_speed_and_unblinding_only_adds():
    slow, fast = ([saved(n, n / 1.5, study_id="trial") for _ in range(30)] for n in (5, 150))
    journey = journey_of(slow, [BLINDED])
    assert journey == journey_of(fast, [BLINDED])
    assert (journey.stars, journey.bests, journey.planets) == (0, {}, route().planets)
    assert journey_of(slow[1:], [BLINDED]).planets != route().planets
    opened = journey_of(slow, [replace(BLINDED, unblinded="today")])
    assert set(opened.rewards) > set(journey.rewards)


def test_a_best_must_beat_an_earlier_complete_flight():
    first, better, cut = saved(50), saved(51), saved(99, status="interrupted")
    assert news_of(first.id, [first]).bests == []
    assert news_of(better.id, [first, better]).bests == ["stars", "score"]
    assert news_of(cut.id, [first, cut]).bests == []


def test_a_part_that_is_not_found_yet_is_not_fitted():
    assert journey_of([saved()]).fitted(Outfit("sky", "bat")) == Outfit("sky")


@pytest.mark.parametrize(
    ("speeds", "factor"), [([], 1), ([90, 40, 40, 40], 0.8), ([0], 0.6), ([100], 1.3)]
)
def test_adaptive_difficulty_follows_recent_flights_outside_studies(speeds, factor):
    sessions = [*(saved(speed=speed) for speed in speeds), saved(speed=99, study_id="trial")]
    assert difficulty_factor(sessions) == factor

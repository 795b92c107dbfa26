from contextlib import closing

import numpy as np
import pygame
import pytest

from game.clinic.recordings.sessions import SavedSession, add_session, list_sessions
from game.clinic.trial.studies import CONTROLLED_ARMS, create_study, enrol
from game.content.outfit import Outfit
from game.journey.logbook import change_settings
from game.station import Options, Station
from tests.support import write_protocol


def veteran(station, flights):
    player = station.register("Ana", None)
    setup = {"level": {"star_spacing": 2.0}, "decoder": "classic"}
    results = {"stars": 60, "score": 10, "mean_speed": 40.0, "flight_seconds": 300.0}
    for seed in range(flights):
        row = SavedSession(
            player.id, "flight", "sim:weak", seed, 250, [], setup, None, results=results
        )
        add_session(station.saves, SavedSession(**vars(row) | {"status": "complete"}))
    return player


def fly_to(user, screen):
    user.wait(lambda: user.screen == screen or user.app.scene.go_on())


@pytest.mark.parametrize("hand", ["click", "tab_to"])
def test_the_chosen_part_and_planet_are_flown(sit_down, hand):
    user = sit_down()
    player, use = veteran(user.station, 7), getattr(user, hand)
    for label in ("Play with the headset", "Start", "Hangar", "Sky paint", "Arrow fins"):
        use(label)
    assert not user.widget("Gold paint").enabled
    for label in ("Done", "Badges"):
        use(label)
    assert {"Pip", "3 flights", "60"} <= set(user.read())
    use("Back")
    assert not user.widget("Jungle").enabled
    for label in ("Big Blue", "Launch!"):
        use(label)
    mission = user.mission
    assert mission.outfit == Outfit("sky", "delta")
    assert (mission.level.planet, mission.level.sky) == ("ocean", "teal")
    use("Back")
    assert (user.screen, user.station.player.id) == ("StarMap", player.id)
    use("Back")
    assert user.station.player is None


def test_a_rest_stops_the_clock_and_the_results_celebrate(sit_down, tmp_path):
    short = {"attention_seconds": 3, "rest_seconds": 3, "practice_seconds": 0}
    protocol = write_protocol(tmp_path, **short, flight_seconds=46, unbroken_seconds=30)
    user = sit_down(protocol=protocol)
    veteran(user.station, 3)
    for label in ("Play with the headset", "Start", "Launch!"):
        user.click(label)
    fly_to(user, "RestBreak")
    for _ in range(8):
        user.app.step(0.25)
    assert (user.screen, user.mission.feedback.seconds_left) == ("RestBreak", 23)
    user.click("Fly on")
    fly_to(user, "Results")
    assert {"Mission complete!", "Plasma flame", "New best!"} <= set(user.read())
    user.click("Done")
    assert "Session 5" in user.read()


def test_a_child_chooses_a_picture(sit_down):
    user = sit_down()
    user.press(pygame.K_RETURN, pygame.K_RETURN)
    user.write("Ana")
    user.press(*[pygame.K_TAB] * 4, pygame.K_DOWN, pygame.K_RIGHT, pygame.K_RETURN, pygame.K_RETURN)
    assert user.station.players()[0].settings.avatar == "owl"


def test_a_therapists_level_keeps_its_look(tmp_path):
    level = tmp_path / "mine.toml"
    level.write_text('name = "Mine"\nplanet = "ice"\nsky = "ember"', encoding="utf-8")
    with closing(Station(tmp_path, Options("sim", level=str(level), realtime=False))) as station:
        flown = station.start_mission(veteran(station, 7)).level
    assert (flown.planet, flown.sky) == ("ice", "ember")


@pytest.mark.parametrize(
    ("adaptive", "in_study", "factor"), [(False, False, 1), (True, False, 0.8), (True, True, 1)]
)
def test_the_difficulty_factor_is_recorded(sit_down, adaptive, in_study, factor):
    user = sit_down()
    saves, player = user.station.saves, veteran(user.station, 2)
    change_settings(saves, player, adaptive=adaptive)
    if in_study:
        enrol(saves, create_study(saves, "Trial", CONTROLLED_ARMS, "purple heron", 1), player)
    for label in ("Play with the headset", "Start", "Launch!"):
        user.click(label)
    user.calibrate()
    user.station.end_mission()
    setup = list_sessions(saves)[-1].setup
    assert (setup["difficulty_factor"], setup["level"]["star_spacing"]) == (factor, 2 * factor)


@pytest.mark.parametrize("reduced", [False, True])
def test_reduced_motion_stills_the_journey(sit_down, tmp_path, reduced):
    short = {"attention_seconds": 3, "rest_seconds": 3, "practice_seconds": 0}
    protocol = write_protocol(tmp_path, **short, flight_seconds=32, unbroken_seconds=30)
    user = sit_down(protocol=protocol)
    veteran(user.station, 7)

    def check():
        user.app.stage.prefer("reduced_motion", reduced)  # as from the pause, over this screen
        user.app.step(0.25)
        user.app.draw(user.app.display.canvas)
        frames = []
        for _ in range(2):
            user.app.scene.update(0.7)  # not the sky, which would hide a screen that never moves
            frames.append(user.frame())
        assert np.array_equal(*frames) == reduced, user.screen
        user.app.stage.prefer("reduced_motion", False)

    user.click("Play with the headset")
    for label in ("Start", "Hangar", "Done", "Badges"):
        user.click(label)
        check()
    user.click("Back")
    user.click("Launch!")
    for screen in ("Briefing", "RestBreak", "Results"):
        fly_to(user, screen)
        check()

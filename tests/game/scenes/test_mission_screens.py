"""The flight through calibration, the choice of a mission, and its ending."""

import numpy as np
import pygame
import pytest

from bci.bands.protocol import BandProtocol
from bci.feedback import Cue, Phase
from bci.flight.modes import Mode
from game.clinic.trial.studies import Arm, create_study, enrol
from game.ui.flashes import FlashMeter
from game.ui.light import LINEAR, LUMINANCE
from tests.support import write_protocol

SHORT = BandProtocol(reward=[[12, 15]], baseline_seconds=6, runs=1, run_seconds=12)


def calibrating(sit_down, tmp_path, **options):
    protocol = write_protocol(tmp_path, screens='"flying"', attention_seconds=6, rest_seconds=6)
    user = sit_down("Ana", protocol=protocol, **options)
    user.calibrate()
    return user


@pytest.mark.heavy
def test_the_two_cues_match_in_luminance_and_motion(sit_down, tmp_path):
    user, seen = calibrating(sit_down, tmp_path), {cue: [] for cue in Cue}
    before = user.frame()
    while user.mission.feedback.phase is Phase.CALIBRATION:
        frame = user.frame()
        light = (LINEAR[frame[::2, ::2].astype(int)] @ LUMINANCE).mean()
        seen[user.mission.feedback.cue].append((light, np.abs(frame - before)[::2, ::2].mean()))
        before = frame
        user.app.step(0.2)
    (light, motion), (rest_light, rest_motion) = (np.mean(seen[cue], axis=0) for cue in Cue)
    assert light == pytest.approx(rest_light, rel=0.02)
    assert motion == pytest.approx(rest_motion, rel=0.05)
    assert motion > 1


@pytest.mark.heavy
def test_the_calibrations_speed_tells_nothing_of_the_cue_or_the_eeg(sit_down, tmp_path):
    from sklearn.metrics import roc_auc_score

    courses = []
    for source in ("sim:strong", "sim:none"):
        user, course = calibrating(sit_down, tmp_path, source=source, folder=source[4:]), []
        while user.screen == "Calibration":
            course.append((user.mission.feedback.cue is Cue.ATTENTION, user.app.scene.cruise.speed))
            user.app.step(0.25)
        courses.append(course)
    assert courses[0] == courses[1]
    cues, speeds = np.array(courses[0]).T
    assert roc_auc_score(cues, speeds) == pytest.approx(0.5, abs=0.04)
    assert np.ptp(speeds) > 60


def test_the_child_chooses_a_mission_on_the_star_map(sit_down):
    user = sit_down()
    user.station.register("Ana", None)
    for label in ("Play with the headset", "Start", "Rescue Tow", "Launch!"):
        user.click(label)
    assert (user.mission.level.mission, user.mission.level.planet) == ("tow", "ringed")


def land(user):
    user.wait(lambda: user.screen == "Landing" or user.app.scene.go_on())
    user.wait(lambda: user.app.scene.portrait)


@pytest.mark.parametrize("level", "456")
def test_a_mission_in_portuguese_with_reduced_motion_ends_in_a_still_picture(sit_down, level):
    user = sit_down("Ana", level=level, training=SHORT)
    user.app.stage.prefer("reduced_motion", True)
    user.app.stage.prefer("language", "pt-BR")
    land(user)
    first = user.frame()
    user.app.step(0.25)
    assert np.array_equal(first, user.frame())
    assert set(user.app.scene.speech) <= set(user.read())
    user.reach("Questions")


def test_take_off_and_landing_do_not_flash(sit_down):
    user, meter = (
        sit_down("Ana", level="6", training=SHORT.model_copy(update={"run_seconds": 3})),
        FlashMeter(30),
    )
    user.wait(lambda: user.screen == "Flight" or user.app.scene.go_on())
    while not (user.screen == "Landing" and user.app.scene.portrait):
        user.app.step(1 / 30)
        meter.add(user.app.display.canvas.surface)
    assert meter.safe


@pytest.mark.parametrize("level", "456")
def test_in_a_blinded_study_an_ending_is_the_same_however_the_child_flew(sit_down, level):
    pictures = []
    for held in (True, False):
        user = sit_down(
            folder=str(held),
            level=level,
            training=SHORT,
            source="sim:strong" if held else "sim:none",
        )
        saves, ana = user.station.saves, user.station.register("Ana", None)
        arms = [Arm("A", Mode.STANDARD), Arm("B", Mode.YOKED)]
        enrol(saves, create_study(saves, "T", arms, "purple heron"), ana)
        user.app.stage.prefer("reduced_motion", True)
        user.app.stage.enter(user.station.start_mission(ana))
        user.app.step(0)
        user.wait(lambda user=user: user.screen == "Flight" or user.app.scene.go_on())
        user.post(pygame.KEYDOWN if held else pygame.KEYUP, key=pygame.K_SPACE, mod=0)
        land(user)
        pictures.append((user.frame(), user.mission.outcome().mean_speed))
    assert np.array_equal(pictures[0][0], pictures[1][0])
    assert abs(pictures[0][1] - pictures[1][1]) > 10

import numpy as np
import pygame
import pytest

from bci.errors import InputError
from bci.feedback import Cue, Phase
from game.content.paths import LEVELS
from tests.support import write_protocol


@pytest.mark.parametrize("hand", ["click", "tab_to"])
def test_a_whole_demo_by_mouse_or_by_keyboard(sit_down, hand):
    user = sit_down()
    use = getattr(user, hand)
    use("Demo with the simulated pilot")
    mission = user.mission
    user.wait(lambda: user.widget("Ready").enabled)
    use("Ready")
    for phase in (Phase.CALIBRATION, Phase.PRACTICE, Phase.FLIGHT):
        user.reach("Briefing")
        assert mission.feedback.phase is phase
        use("Let's go!")
        use("Pause")
        use("Keep going")
    user.reach("Questions")
    for answer in ("Calm", "Skip", "Very much", "Easy"):
        use(answer)
    assert user.screen == "Results"
    assert mission.outcome().status == "complete"
    assert mission.outcome().stars > 0
    use("Done")
    assert user.screen == "Menu"


@pytest.mark.parametrize("key", [pygame.K_ESCAPE, pygame.K_p])
def test_a_pause_stops_the_protocol(sit_down, key):
    user = sit_down("Ana")
    user.calibrate()
    user.press(key)
    before = user.mission.feedback.progress
    for _ in range(8):
        user.app.step(0.25)
    assert (user.screen, user.mission.feedback.progress) == ("Pause", before)
    user.press(key)
    user.wait(lambda: user.mission.feedback.progress > before)


def test_space_presses_no_button_in_a_session(sit_down):
    user = sit_down("Ana")
    user.wait(lambda: user.widget("Ready").enabled)
    user.press(pygame.K_SPACE)
    assert user.screen == "Helmet"


def test_ending_early_shows_an_interrupted_result(sit_down):
    user = sit_down("Ana")
    user.calibrate()
    user.click("Pause")
    user.click("End the session")
    assert (user.screen, user.mission.outcome().status) == ("Results", "interrupted")
    user.click("Done")
    assert not user.app.running


def test_closing_the_window_saves_as_interrupted(sit_down):
    user = sit_down("Ana")
    user.calibrate()
    mission = user.mission
    user.post(pygame.QUIT)
    assert not user.app.running
    assert mission.outcome().status == "interrupted"


def test_a_failed_calibration_offers_more_cycles_a_retry_and_going_on(sit_down, tmp_path):
    # Noise passes now and then by luck; with this seed it fails all three times.
    user = sit_down("Ana", source="sim:none", seed=3, protocol=write_protocol(tmp_path, cycles=4))
    user.calibrate()
    for choice, first, last in (("More cycles", 5, 8), ("Start again", 1, 4)):
        user.reach("Review")
        user.click(choice)
        user.reach("Briefing")
        user.click("Let's go!")
        feedback = user.mission.feedback
        assert (user.screen, feedback.cycle, feedback.cycles) == ("Calibration", first, last)
    user.reach("Review")
    user.click("Fly anyway")
    user.reach("Briefing")
    assert user.mission.feedback.phase is Phase.PRACTICE
    assert not user.mission.validation.usable


def test_a_returning_child_is_welcomed_back_and_calibrates_if_the_check_fails(sit_down, tmp_path):
    first = sit_down("Ana", protocol=write_protocol(tmp_path, flight_seconds=2))
    player = first.mission.player
    first.wait(lambda: first.app.scene.go_on() or first.screen == "Questions")
    first.station.end_mission()
    user = sit_down(seed=2, protocol=write_protocol(tmp_path))
    user.app.stage.enter(user.station.start_mission(player))
    user.reach("Helmet")
    user.wait(lambda: user.widget("Ready").enabled)
    user.click("Ready")
    assert user.app.scene.portrait == "briefing-returning"
    user.click("Let's go!")
    user.post(pygame.KEYDOWN, key=pygame.K_SPACE, mod=0)  # the pilot never rests
    user.reach("Briefing")
    assert user.app.scene.portrait == "briefing-calibration"


def test_a_session_that_cannot_go_on_says_why_and_raises_on_leaving(sit_down):
    user = sit_down("Ana")
    user.calibrate()
    user.mission.error = "The disk is full."
    user.reach("Problem")
    user.click("Back")
    with pytest.raises(InputError, match="The disk is full"):
        user.app.run()


def _luminance(pixels):
    codes = pixels / 255
    linear = np.where(codes <= 0.04045, codes / 12.92, ((codes + 0.055) / 1.055) ** 2.4)
    return (linear @ [0.2126, 0.7152, 0.0722]).mean()


def _measure_cues(sit_down, tmp_path, screens):
    """Each cue's mean luminance, and its mean change in a quarter of a second."""
    lines = (LEVELS / "protocols" / "demo.toml").read_text(encoding="utf-8").splitlines()
    kept = [line for line in lines if not line.startswith("screens")]
    protocol = tmp_path / "protocol.toml"
    protocol.write_text("\n".join([f'screens = "{screens}"', *kept]), encoding="utf-8")
    user = sit_down("Ana", protocol=protocol)
    user.calibrate()
    middle = user.app.display.canvas.area(pygame.FRect(0, 100, 1280, 490))
    brightness, motion = [], []
    for cue in (Cue.ATTENTION, Cue.REST):
        user.wait(lambda cue=cue: user.app.scene.portrait == f"calibration-{cue}")
        first = user.frame()[:, middle.top : middle.bottom]
        user.app.step(0.25)
        brightness.append(_luminance(first))
        motion.append(np.abs(user.frame()[:, middle.top : middle.bottom] - first).mean())
    return brightness, motion


def test_matched_cues_have_the_same_brightness_and_motion(sit_down, tmp_path):
    brightness, motion = _measure_cues(sit_down, tmp_path, "matched")
    assert brightness[0] == pytest.approx(brightness[1], rel=0.005)
    assert motion[0] == motion[1]


def test_the_thesis_cues_differ_in_both(sit_down, tmp_path):
    brightness, motion = _measure_cues(sit_down, tmp_path, "thesis")
    assert brightness[0] > 1.05 * brightness[1]
    assert motion[0] > motion[1]


def test_the_demo_asks_for_space_only_after_the_calibration(sit_down, tmp_path):
    user = sit_down("Ana", protocol=write_protocol(tmp_path))
    for screen, asks in (("Briefing", False), ("Calibration", False), ("Flight", True)):
        user.wait(lambda goal=screen: user.screen == goal or user.app.scene.go_on())
        assert any("Hold Space" in text for text in user.read()) == asks

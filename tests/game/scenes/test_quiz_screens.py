from functools import partial
from pathlib import Path

import numpy as np
import pygame
import pytest

from game.journey.logbook import change_settings
from game.quiz.planning import plan_free_answers, plan_quiz
from game.station import Options


@pytest.fixture
def user(sit_down, tmp_path):
    protocol = tmp_path / "quiz.toml"
    protocol.write_text("baseline_seconds = 5\ntraining_trials = 20\nquestions = 2\n", "utf-8")
    return sit_down(protocol=protocol, seed=2)


def _begin(user, planner):
    player = next(iter(user.station.players()), None) or user.station.register("Ana", None)
    user.app.stage.enter(user.station.start(player, planner))
    user.app.step(0.02)
    user.wait(lambda: user.widget("Ready").enabled)
    user.click("Ready")


def _go_on_until(user, reached):
    for _ in range(400):
        if reached():
            return
        user.app.scene.go_on()
        user.app.step(0.05)
    raise AssertionError(f"Still at {user.screen}")


def _heard(user):
    """The ear in which the mixer is really playing."""
    user.click("Listen")
    user.wait(lambda: pygame.mixer.Channel(2).get_busy() and user.app.scene._waiting is None)
    samples = np.frombuffer(pygame.mixer.Channel(2).get_sound().get_raw(), np.int16).reshape(-1, 2)
    return samples.any(axis=0).tolist()


def test_a_game_opens_only_once_the_therapist_allows_it(user):
    player = user.station.register("Ana", None)
    for button in ("Minigames", "Play", "Start"):
        user.click(button)
    assert "not open for you yet" in " ".join(user.read())
    change_settings(user.station.saves, player, minigames=("quiz",))
    user.press(pygame.K_ESCAPE, pygame.K_ESCAPE)
    for button in ("Play", "Start"):
        user.click(button)
    assert user.screen == "Helmet"
    user.click("Back")
    assert user.screen == "Minigames"
    user.click("Watch a demo")
    assert (user.mission.game, user.mission.simulated) == ("quiz", True)


def test_a_headset_with_no_sound_card_is_refused(user):
    from bci.errors import InputError

    with pytest.raises(InputError, match="No sound card"):
        user.station.start(user.station.register("Ana", None), plan_quiz, Options("lsl:none"))


def test_set_up_a_pause_and_the_results(user):
    _begin(user, plan_quiz)
    assert "Do you have a dog?" in user.read()
    for button in ("No", "Back", "Yes", "No", "Skip", "Skip the rest", "Nature"):
        user.click(button)
    assert user.mission.known == {"dog": True, "cat": False}
    volume = user.widget("Volume").rect
    user.click_at((volume.right - 70, volume.centery))
    assert user.mission.sounds.mix.volume == 50  # from 30: it never leaps
    user.click("It feels good")
    first = _heard(user)
    user.click("Left ear")
    assert sorted([first, _heard(user)]) == [[False, True], [True, False]]
    user.click("Right ear")
    user.click("Let's go!")
    _go_on_until(user, lambda: (user.mission.view.part, user.screen) == ("question", "Trial"))
    question = user.mission.view.question
    user.mission.listen()
    user.press(pygame.K_ESCAPE)
    user.click("Keep going")
    assert {question.words, "That was cut short, so we will try again."} <= set(user.read())
    _go_on_until(user, lambda: user.screen == "QuizResults")
    assert {"2/2", "100%"} <= set(user.read())
    user.click("Done")
    _begin(user, plan_quiz)
    user.click("Same as last time")
    assert user.mission.known == {"dog": True, "cat": False}
    assert (user.mission.sounds.mix.carrier, user.mission.sounds.mix.volume) == ("nature", 30)


def test_free_answers_wait_for_the_carer(user):
    _begin(user, plan_free_answers)
    _go_on_until(user, lambda: user.screen == "Trial")
    user.click("Fast forward")
    user.reach("Aptitude")
    user.click("Let's go!")
    user.click("Listen")
    _go_on_until(user, lambda: user.screen == "Ask")
    assert {"Yes", "No"} & set(user.read())
    user.click("Finish")
    user.reach("QuizResults")
    assert (user.mission.status, user.mission.score.accuracy) == ("complete", None)


def test_the_published_quiz_goes_from_rest_to_questions_and_never_speaks_of_beeps(sit_down):
    user = sit_down(protocol=Path("published"), seed=2)
    _begin(user, partial(plan_quiz, questions=2))
    seen, said = [], set()

    def over():
        seen.append((user.screen, user.mission.view.part))
        said.update(user.app.scene.speech)
        return user.screen == "QuizResults"

    _go_on_until(user, over)
    assert {part for screen, part in seen if screen == "Trial"} == {"baseline", "question"}
    assert "Aptitude" not in dict(seen)
    assert "This sound, in your left ear, means no." in said
    assert "beep" not in " ".join(said)
    assert "This decoder has no training, and so no listening check." in user.read()

"""The steps between a therapist's tasks, which must cost no search and no walk to the child."""

from dataclasses import replace

import pygame
import pytest

from bci.bands.protocol import BandProtocol
from game.clinic.children.plan import Step
from game.clinic.children.players import update_player
from game.clinic.recordings.sessions import list_sessions
from game.clinic.reports import write_player_report
from game.clinic.scores.goals import list_goals
from tests.game.clinic.courses import planned
from tests.game.scenes.therapist import Therapist

SHORT = {"inhibit": [[4, 7]], "baseline_seconds": 6, "runs": 1, "run_seconds": 10}
STEPS = tuple(
    Step(protocol=BandProtocol(name=name, reward=[band], **SHORT))
    for name, band in (("Low", [12, 15]), ("High", [15, 18]))
)


@pytest.fixture
def user(sit_down):
    """Sits at the record of Zeca, who is second on the list, and whose plan has two protocols."""
    user = sit_down()
    user.station.register("Ana", None)
    user.zeca = planned(user.station.saves, "Zeca", steps=STEPS)
    user.app.step(0.02)
    user.unlock()
    user.click_row(1)
    return user


def play(user, seconds):
    for __ in range(4 * seconds):
        user.station.update(0.25)
    user.app.step(0)


def fly_the_first_protocol(user):
    user.app.stage.prefer("live_view", "window")
    user.click("Start a session")
    user.click("Start")
    therapist = Therapist(user)
    for seconds, step in (3, "Ready"), (0, "Start the baseline"), (7, "Start the run"):
        play(user, seconds)
        therapist.click(step)
    play(user, 12)
    return therapist


def test_the_live_view_goes_on_to_the_next_protocol(user):
    therapist = fly_the_first_protocol(user)
    assert {"Between protocols", "Next: High · Cz"} <= set(therapist.read())
    therapist.click("Next protocol")
    play(user, 3)
    therapist.click("Ready")
    play(user, 1)
    first, second = list_sessions(user.station.saves, user.zeca.id)
    assert (first.status, first.visit) == ("complete", second.visit)
    assert second.setup["training"]["name"] == "High"


def test_finishing_between_protocols_warns_and_the_console_offers_the_same_child(user):
    therapist = fly_the_first_protocol(user)
    therapist.click("Finish")
    assert "Press again to finish without the next protocol." in therapist.read()
    therapist.click("Finish")
    user.click("Done")
    user.unlock()
    user.press(pygame.K_RETURN)
    assert user.app.scene.player.name == "Zeca"
    user.click("Children")
    assert user.app.scene.table.selected.name == "Ana"


def test_starting_says_that_the_live_view_is_off_and_takes_enter(user):
    user.click("Start a session")
    assert "The live view is off. Turn it on under Station." in user.read()
    user.submit("8.5")
    assert user.screen == "Helmet"


def test_goals_are_typed_one_after_another_with_no_click(user):
    user.click("Assess")
    user.click("Goals")
    user.submit("Packs his bag")
    user.submit("Sits through dinner")
    assert len(list_goals(user.station.saves, user.zeca.id)) == 2


def test_the_reports_summary_keeps_as_many_paragraphs_as_fit(user, tmp_path):
    saves, summary = user.station.saves, "One\n\nTwo <b>\nThree\nFour\nFive"
    settings = user.zeca.settings.model_copy(update={"summary": summary})
    zeca = update_player(saves, replace(user.zeca, settings=settings))
    write_player_report(saves, zeca, page := tmp_path / "report.html", sessions=False)
    assert "One <br>Two &lt;b&gt; <br>Three <br>Four Five" in page.read_text(encoding="utf-8")

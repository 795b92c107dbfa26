"""The steps between a therapist's tasks, which must cost no search and no walk to the child."""

from dataclasses import replace

import pygame
import pytest

from bci.bands.protocol import BandProtocol
from game.clinic.children.plan import Step
from game.clinic.children.players import update_player
from game.clinic.measures.caseload import standing_of
from game.clinic.recordings.sessions import list_sessions
from game.clinic.reports import write_player_report
from game.clinic.scores.goals import list_goals
from game.clinic.station.protocols import own_protocols
from game.clinic.trial.studies import CONTROLLED_ARMS, create_study, enrol
from tests.game.clinic.courses import CALM_UV, course, planned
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


@pytest.mark.parametrize(("seconds", "flown"), [(13, 0), (66, 1)])
def test_a_session_counts_by_what_was_flown(sit_down, seconds, flown):
    user = sit_down()
    four_runs = BandProtocol(reward=[[12, 15]], **SHORT | {"runs": 4, "run_seconds": 30})
    ana = planned(user.station.saves, "Ana", steps=(Step(protocol=four_runs),))
    user.app.stage.enter(mission := user.station.start_mission(ana))
    user.app.step(0)
    user.wait(lambda: user.screen == "Flight" or user.app.scene.go_on())
    for __ in range(4 * seconds):
        user.station.update(0.25)
        if mission.feedback.waiting:
            mission.proceed()
    user.station.end_mission()
    assert list_sessions(user.station.saves)[0].status == "interrupted"
    assert standing_of(user.station.saves, ana).flown == flown


def test_a_plan_that_cannot_be_followed_is_refused_and_nothing_typed_is_lost(user):
    user.click("Plan")
    user.fill("From session", "50")
    user.click("Add")
    user.click("Save")
    assert "after the last" in user.app.scene.message
    user.fill("Sessions in all", "60")
    user.fill("Sessions a week", "9")
    user.click("Save")
    assert "from 1 to 7" in user.app.scene.message
    user.fill("Sessions a week", "3")
    user.click("Save")
    plan = user.app.scene.player.settings.plan
    assert (plan.sessions, plan.per_week, [s.first for s in plan.steps]) == (60, 3, [1, 1, 50])


@pytest.mark.parametrize(("answer", "listed"), [("Only this child", "Cz"), ("Replace it", "C4")])
def test_changing_a_named_protocol_asks_before_the_list_changes(user, answer, listed):
    user.click("Protocol")
    user.fill("Name", "Ours")
    user.click("Save")
    user.fill("Site", "C4")
    user.click("Save")
    user.click(answer)
    assert user.app.scene.player.settings.training.site == ("C4",)
    assert [one.site for one in own_protocols(user.station.saves)] == [(listed,)]


def test_a_blinded_childs_row_and_progress_are_alike_whatever_they_achieve(sit_down):
    # The baseline comes before any feedback, so it is shown, as assessments are.
    seen, baseline = [], {"amplitudes_uv": CALM_UV, "thresholds_uv": CALM_UV, "withheld": 0}
    baseline |= {"start": 0, "seconds": 60, "reward_rate": 0.6, "transfer": False}
    for index, planted in enumerate([{}, {"rise": 0.8, "control": 1.5}]):
        user = sit_down(folder=f"saves{index}")
        saves = user.station.saves
        ana = planned(saves, "Ana", days_ago=60)
        enrol(saves, study := create_study(saves, "Trial", CONTROLLED_ARMS, "purple heron"), ana)
        course(saves, ana, 14, study_id=study.id, results={"baseline": baseline}, **planted)
        user.app.step(0.02)
        user.unlock()
        row = user.read()
        user.click_row()
        seen.append((row, user.read(), user.frame().tobytes()))
    assert "14 of 40" in seen[0][0]
    assert "Control is hidden" in seen[0][1]
    assert seen[0] == seen[1]

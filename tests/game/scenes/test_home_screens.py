"""Training at home, as a therapist and a parent do it on the screens."""

import json
from itertools import count

import numpy as np
import pygame
import pytest

from bci.flight.modes import Mode
from bci.formats.recording import Recording
from bci.language import _
from game.clinic.children.plan import Plan, Step
from game.clinic.children.players import add_player, get_player, list_players
from game.clinic.home import following, outbox, receiving
from game.clinic.home.plan import home_of
from game.clinic.recordings.sessions import list_sessions
from game.clinic.scores.goals import add_goal, list_goals
from game.clinic.storage.audit import read_log
from game.clinic.trial.studies import Arm, create_study, enrol, secret_mode
from game.content.paths import LEVELS
from game.content.toml_file import load_timings, shipped_files
from tests.game.clinic.courses import course
from tests.game.clinic.homes import found_in, issue, plain_plan, reuse_keys, set_up, train
from tests.game.scenes.clinic import Clinic, open_clinic
from tests.game.scenes.family import check_in, home_tour, labels, open_plan, save_in
from tests.senders import until
from tests.support import simulated_recording, write_edf, write_protocol


@pytest.fixture
def ana(saves, monkeypatch):
    reuse_keys(monkeypatch)
    return train(saves, add_player(saves, "Ana Lima"))


@pytest.fixture
def at_home(sit_down, saves, ana, tmp_path):
    def sit(**options):
        user = sit_down(folder="home", protocol=None, **options)
        open_plan(user, issue(saves, ana, tmp_path / "ana.neuroplan"))
        return user

    return sit


def _issue_in_console(clinic, folder):
    clinic.click("Plan", "At home…")
    passphrase = clinic.user.widget("Passphrase").text
    clinic.user.fill("Most in a day", "2")
    clinic.click("Save the plan…")
    file = save_in(clinic.user, folder, ".neuroplan")
    clinic.click("Back")
    return file, passphrase


def _fly_at_home(home, nickname="Ana"):
    check_in(home.user, nickname, "8", "Taken", "No, all is well")
    home.click("Check the signal")
    home.check_helmet()
    while home.user.screen != "Landing":
        home.click("Let's go!")
        home.play_until(lambda: home.user.screen in ("Briefing", "Landing"))
    home.click("Go on")
    while home.user.screen == "Questions":
        home.click("Skip")
    home.click("Done", "Back", "Send to the clinic")


def _yoked_child_flies_at_home(clinic, home, donor, stick):
    saves, arms = clinic.saves, [Arm("Real", Mode.STANDARD), Arm("Control", Mode.YOKED)]
    study, settings = (
        create_study(saves, "Trial", arms, "a long secret"),
        get_player(saves, donor.id).settings,
    )
    for number in count():
        child = set_up(saves, add_player(saves, f"Lia {number}"), training=settings.training)
        enrol(saves, study, child)
        if secret_mode(saves, study, child.id) is Mode.YOKED:
            break
    open_plan(home.user, plan := issue(saves, child, stick / "lia.neuroplan"))
    home.choose_headset("cap")
    _fly_at_home(home, "Lia")
    receiving.receive(saves, save_in(home.user, stick, ".neuroback"))
    [flown] = list_sessions(saves, child.id)
    speeds = clinic.flight_speeds(flown)
    speeds, donated = speeds[np.isfinite(speeds)], json.loads(plain_plan(plan))["donors"]
    assert speeds.std() > 5
    assert np.isclose(speeds[:, None], donated, atol=0.006).any(axis=1).all()
    assert (flown.study_id, flown.setup["mode"]) == (study.id, None)
    assert not found_in(home.saves.folder, ["Lima", "Bruno", donor.id])


@pytest.mark.slow
def test_a_plan_is_flown_over_lsl_changed_returned_and_merged(sit_down, monkeypatch, tmp_path):
    (stick := tmp_path / "stick").mkdir()
    with open_clinic(sit_down, monkeypatch) as clinic:
        saves = clinic.saves
        bruno, ana = (train(saves, add_player(saves, n)) for n in ("Bruno Reis", "Ana Lima"))
        course(saves, bruno, 3)
        clinic.user.unlock()
        clinic.click("Data", "Marker stream")  # the wearer listens for one
        clinic.user.station._tend_markers()
        user = sit_down(folder="home", source="headset", protocol=None, seed=None, realtime=True)
        home, returns = Clinic(user, clinic._wearers, clinic._markers), []
        for site in "Cz", "C3":
            clinic.open_child("Ana")
            clinic.click("Set up", "Protocol")
            clinic.user.fill("Name", f"Like Bruno at {site}")
            clinic.user.fill("Site", site)
            clinic.click("Save")
            open_plan(user, *_issue_in_console(clinic, stick))
            if not returns:
                home.choose_headset("cap")
            _fly_at_home(home)
            returns.append(save_in(user, stick, ".neuroback"))
        assert user.screen == "Home"
        for file in [*returns[::-1], returns[0]]:
            clinic.click("Data", "Merge from home")
            clinic.user.go_to(file)
            clinic.user.await_job()
            clinic.click("Close")
        assert "At home: 1 of 12, on plan" in clinic.user.read()
        clinic.open_child("Ana")
        clinic.click("Sessions")
        assert clinic.user.read().count("At home") == 2
        user = sit_down(folder="trial", source="headset", protocol=None, seed=None, realtime=True)
        _yoked_child_flies_at_home(
            clinic, Clinic(user, clinic._wearers, clinic._markers), ana, stick
        )
    flown = list_sessions(saves, ana.id)
    assert [(s.number, s.source, s.home, s.counts) for s in flown] == [
        (number, "lsl", True, True) for number in (1, 2)
    ]
    assert [s.setup["training"]["site"] for s in flown] == [["Cz"], ["C3"]]
    assert flown[0].notes == {"medication": "taken", "sleep_hours": 8}
    assert following.at_home(saves)[ana.id].clean > 0
    assert not found_in(tmp_path / "home", ["Bruno", "Reis", bruno.id])


@pytest.mark.parametrize("language", ["en", "pt-BR"])
def test_a_family_goes_from_the_file_to_the_days_limit(sit_down, saves, ana, tmp_path, language):
    add_goal(saves, ana.id, "Finish homework")
    plan = issue(saves, set_up(saves, ana, language=language), tmp_path / "a.neuroplan", daily=1)
    user = sit_down(folder="home", protocol=None)
    seen = {name: (labels(user), user.read()) for name in home_tour(user, plan, "Ana")}
    assert user.app.stage.language == language
    assert not {_("Therapist"), _("Minigames"), _("New astronaut")} & seen["home"][0]
    assert "Cz" in seen["guide-3"][1]
    limit = _("{name} has flown all that the plan allows in a day. Come back tomorrow.")
    assert limit.format(name="Ana") in set(seen["flown"][1]) & set(seen["no-flight"][1])
    home = user.station.saves
    assert list_sessions(home)[0].notes == {"medication": "taken", "sleep_hours": 9}
    assert list_goals(home, ana.id)[0].ratings[0].value == 7
    assert outbox.read_outbox(home, ana.id).unwell[0].text == _("Headache")


def test_a_wrong_passphrase_is_kept_for_mending_and_a_clinic_takes_no_plan(
    sit_down, saves, ana, tmp_path
):
    plan, user = issue(saves, ana, tmp_path / "a.neuroplan"), sit_down(folder="home")
    open_plan(user, plan, "green kite 43")
    assert "not the passphrase" in user.app.scene.message
    assert (user.widget("Passphrase").text, user.station.home) == ("green kite 43", False)
    clinic = sit_down()
    assert "I have a plan for home" in labels(user.click("Cancel") or user) - labels(clinic)
    clinic.post(pygame.DROPFILE, file=str(plan))
    assert "as a clinic's does" in clinic.app.scene.text


def test_nobody_at_home_can_fly_on_a_signal_that_is_not_eeg(at_home, tmp_path):
    noise = np.random.default_rng(0).normal(0, 10, (1, 250 * 60))
    user = at_home(
        source=f"replay:{write_edf(tmp_path / 'n.edf', Recording(noise, ('Cz',), 250.0, ()))}"
    )
    check_in(user, "Ana")
    user.click("Check the signal")
    user.wait(lambda: user.mission.helmet.problem)
    user.app.step(0)
    assert user.mission.helmet.no_head
    assert "Fly anyway" not in labels(user)
    assert not user.widget("Ready").enabled
    assert any("fit the headset again" in text for text in user.read())
    user.click("Back")
    assert user.screen == "HeadsetGuide"


def test_a_failed_calibration_at_home_is_not_flown_on_and_uses_no_session(
    saves, ana, at_home, tmp_path
):
    set_up(saves, ana, band_training=False, protocol=load_timings(write_protocol(tmp_path)))
    user = at_home(source="sim:none")
    check_in(user, "Ana")
    user.click("Check the signal")
    user.calibrate()
    until(lambda: user.screen == "Again", lambda: user.app.step(0.25), 0)
    assert labels(user) == {"Try again", "Finish for today", "Pause", "Say it again"}
    for label in "Finish for today", "Done", "Back":
        user.click(label)
    assert any(text.startswith("3 sessions left") for text in user.read())


def test_a_fit_offers_no_flight_and_reaches_the_therapist_first(
    sit_down, saves, ana, at_home, tmp_path
):
    add_player(saves, "Abel")
    user = at_home()
    check_in(user, "Ana", "Yes")
    user.click("Save")
    assert "Say in a few words" in user.app.scene.message
    user.click("A fit or a faint")
    user.click("Save")
    assert labels(user) == {"Send to the clinic", "Not today"}
    user.click("Send to the clinic")
    back = save_in(user, tmp_path, ".neuroback")

    clinic = sit_down()
    clinic.unlock()
    clinic.post(pygame.DROPFILE, file=str(back))
    clinic.await_job()
    assert "A fit or a faint" in clinic.app.scene.text
    clinic.click("Close")
    clinic.click_row(0)
    assert {"Ana Lima at home", "A fit or a faint", "Unread"} <= set(clinic.read())
    clinic.click("Mark as read")
    assert read_log(saves)[-1].action == following.SEEN


@pytest.mark.slow
def test_four_children_page_and_the_last_removal_gives_the_menu_back(saves, at_home, tmp_path):
    user = at_home()
    user.click("Remove")
    user.click("Remove")
    user.await_job()
    assert (user.screen, list_players(user.station.saves)) == ("Menu", [])
    for name in "Bia", "Caio", "Davi", "Eva":
        open_plan(user, issue(saves, add_player(saves, name), tmp_path / f"{name}.neuroplan"))
    assert {"Bia", "Caio", "Davi"} <= labels(user)
    user.click("Next page")
    assert "Eva" in labels(user)


def test_a_mixed_session_on_the_therapists_own_level_uses_one_session(
    saves, ana, at_home, tmp_path
):
    short = ana.settings.training
    steps = Step(protocol=short), Step(protocol=short.model_copy(update={"site": ("C3-C4",)}))
    level = tmp_path / "own.toml"
    level.write_text(shipped_files(LEVELS)["1"].read_text(encoding="utf-8"), encoding="utf-8")
    set_up(saves, ana, plan=Plan(steps=steps), level=str(level))
    user, guided = at_home(), []
    level.unlink()
    check_in(user, "Ana")
    while user.app.stage.visit:
        if user.screen == "HeadsetGuide":
            user.click("Sensors")
            guided.append({"Cz", "C3", "C4"} & set(user.read()))
        user.app.scene.go_on()
        user.app.step(0.25)
    assert guided == [{"Cz"}, {"C3", "C4"}]
    assert [(s.number, s.status) for s in list_sessions(user.station.saves)] == [
        (1, "complete")
    ] * 2
    assert home_of(user.station.saves, ana.id).left == 2
    assert not found_in(tmp_path / "home", [str(level)])


def test_with_the_trained_lead_off_the_parent_is_told_and_nothing_starts(at_home, tmp_path):
    recording = simulated_recording(cycles=3, flight=0)
    recording.eeg[recording.channels.index("Cz")] = 0
    user = at_home(source=f"replay:{write_edf(tmp_path / 'off.edf', recording)}")
    check_in(user, "Ana")
    user.click("Check the signal")
    user.wait(lambda: user.app.scene.time > 13)
    assert "Press each sensor" in user.app.scene.speech[0]
    assert any("No signal from Cz" in text for text in user.read())
    assert not user.widget("Ready").enabled

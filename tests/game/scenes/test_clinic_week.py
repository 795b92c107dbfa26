"""A clinic's week, and one child's course, over live LSL."""

import numpy as np
import pygame
import pytest

from bci.flight.modes import Mode
from game.clinic.recordings.sessions import list_sessions
from game.clinic.storage.audit import read_log
from game.clinic.trial.studies import list_studies, secret_mode
from tests.game.scenes.clinic import TIMINGS, open_clinic
from tests.game.scenes.test_review import drag
from tests.game.scenes.therapist import Therapist
from tests.senders import until


@pytest.fixture
def clinic(sit_down, monkeypatch):
    with open_clinic(sit_down, monkeypatch) as opened:
        yield opened


def _first_and_return_visit(clinic):
    clinic.user.unlock()
    clinic.click("Data", "Marker stream")
    clinic.add_child("Ana")
    clinic.click("Preferences", "Quiz", "Lock")
    clinic.choose_headset("cap")

    __, first = clinic.fly("Ana")
    assert (first.source, first.results["earlier_model"]) == ("lsl", "none")
    # The wearer attends for 4 s and rests for 4 s. The last 2 s of each have no other in them.
    spells = clinic.flight_speeds(first).reshape(3, 2, 40)[..., 20:]
    assert np.nanmean(spells[:, 0]) > np.nanmean(spells[:, 1]) + 20

    mission, second = clinic.fly("Ana")
    assert (mission.earlier_model, second.results["earlier"]["session"]) == ("used", first.id)
    assert mission.feedback.cycles == TIMINGS["Short check: cycles"]
    return first, second


def _control_child(clinic, donors):
    user = clinic.user
    user.unlock()
    clinic.click("Studies", "New study")
    user.write("Trial")
    for label in ("Passphrase", "Passphrase again"):
        user.fill(label, "purple heron")
    clinic.click("Create the study")
    [study] = list_studies(clinic.saves)
    for name in ("Bia", "Caio", "Davi", "Eva", "Gil"):
        clinic.add_child(name)
        clinic.click("Studies")
        user.click_row()
        clinic.click("Enrol a child")
        user.fill("Search by name", name)
        user.click_row()
        clinic.click("Enrol")
        child = next(player for player in user.station.players() if player.name == name)
        if secret_mode(clinic.saves, study, child.id) is Mode.YOKED:
            break
    clinic.click("Lock")

    mission, session = clinic.fly(name)
    assert mission.yoked_from is session.results.get("yoked_from") is None  # it is blinded
    played, earned = clinic.flight_speeds(session), map(clinic.flight_speeds, donors)
    assert np.isin(played[~np.isnan(played)], np.hstack(list(earned))).all()
    return name


def _band_training(clinic):
    user = clinic.user
    user.unlock()
    clinic.click("Station", "Window")
    clinic.add_child("Lia")
    clinic.click("Protocol")
    form = {"Name": "Beta at C3", "Site": "C3", "Reward (Hz)": "15-18", "Baseline (s)": "16"}
    for label, text in (form | {"Runs": "2", "Each run (s)": "16", "Transfer runs": "2"}).items():
        user.fill(label, text)
    clinic.click("Save", "Lock", "Play with the headset")
    clinic.pick_child("Lia")
    clinic.click("Launch!")
    mission, therapist = user.mission, Therapist(user)
    clinic.check_helmet()
    clinic.click("Let's go!")
    clinic.play_until(lambda: user.screen == "Briefing")
    clinic.click("Let's go!")
    clinic.play_until(lambda: mission.feedback.progress > 0.2)
    therapist.click("Lower 15–18 Hz")
    therapist.click("Write a note")
    therapist.write("Lia yawned")
    therapist.click("Save")
    assert "Run 1 of 2" in " ".join(therapist.read())
    clinic.play_until(lambda: user.screen == "Briefing")
    clinic.click("Let's go!")
    clinic.play_until(lambda: user.screen == "Transfer")
    clinic.click("Done", "Go on", "Skip", "Skip", "Skip", "Skip", "Done")
    clinic.home()
    user.unlock()
    clinic.open_child("Lia")
    clinic.click("Sessions", "What was trained")
    assert {"Baseline", "Run 1", "Run 2, transfer"} <= set(user.read())
    clinic.click("Close", "Progress")
    assert {"Baseline", "Runs", "Transfer runs", "Too early to tell"} <= set(user.read())
    clinic.click("Lock")


def _quiz(clinic):
    user = clinic.user
    clinic.start_minigame(0, "Ana")
    quiz = user.mission
    clinic.click("Yes", "No", "Skip the rest", "It feels good")
    while user.screen == "Ears":
        clinic.click("Listen")
        until(lambda: not user.app.scene._waiting, lambda: user.app.step(0))
        heard = np.frombuffer(pygame.mixer.Channel(2).get_sound().get_raw(), np.int16)
        clinic.click("Left ear" if heard[::2].any() else "Right ear")
    clinic.click("Let's go!")
    clinic.play_until(lambda: user.screen == "Aptitude")
    assert not quiz.aptitude.usable  # the wearer hears nothing, and the quiz must say so
    clinic.click("Play anyway")
    clinic.play_until(lambda: quiz.history)
    session = clinic.end_session()
    assert (session.game, session.source, session.results["asked"]) == ("quiz", "lsl", 1)


def _rover(clinic):
    user = clinic.user
    user.unlock()
    clinic.open_child("Ana")
    clinic.click("Set up", "Preferences")
    user.click_at([w for w in user.app.scene.form.widgets if w.label == "Rover"][-1].rect.center)
    clinic.click("Rover", "Record: no risk")
    for label, hertz in (("Forward", 13), ("Turn left", 17), ("Turn right", 21)):
        user.fill(label, str(hertz))
    clinic.click("Save", "Lock")
    clinic.choose_headset("band")
    clinic.start_minigame(2, "Ana")
    rover = user.mission
    clinic.click("Driving test", "Let's go!")
    clinic.play_until(lambda: rover.feedback.phase == "running" and rover.feedback.progress > 0.06)
    results = clinic.end_session().results
    assert results["commands"] >= 6
    assert results["accuracy"] > 0.8


def _reports(clinic, folder):
    user = clinic.user
    user.unlock()
    clinic.open_child("Ana")
    clinic.click("Sessions")
    report = clinic.save_report(folder, "Make the report")
    assert "SIMULATED" not in report
    assert "What was trained" in report
    clinic.open_child("Lia")
    clinic.click("Sessions")
    report = clinic.save_report(folder, "Make the report")
    assert all(words in report for words in ("Beta at C3 · C3", "Lia yawned", "15–18 Hz was moved"))
    clinic.click("Studies")
    user.click_row()
    assert "Yoked flights" not in clinic.save_report(folder, "Study report")
    clinic.click("Unblind…")
    user.submit("purple heron")
    report = clinic.save_report(folder, "Study report")
    assert "replayed earlier ones – 1 Yoked flights with generated speeds – 0 " in report
    assert "flights with other timings 0 0" in report
    clinic.click("Close…", "Close the study", "Lock")


@pytest.mark.slow
def test_a_clinics_week(clinic, tmp_path):
    flights = _first_and_return_visit(clinic)
    control = _control_child(clinic, flights)
    _band_training(clinic)
    _quiz(clinic)
    _rover(clinic)
    _reports(clinic, tmp_path)
    clinic.click("Play with the headset")
    clinic.pick_child(control)
    clinic.click("Launch!")
    clinic.check_helmet()
    clinic.user.station.end_mission()
    freed = list_sessions(clinic.saves)[-1]
    assert (freed.study_id, freed.setup["mode"]) == (None, "standard")


def _intake(clinic):
    user = clinic.user
    user.unlock()
    clinic.click("Data", "Marker stream", "Station", "Window", "Children", "Add a child")
    user.write("Lia")
    clinic.click("Add the child", "Lock")
    clinic.choose_headset("cap")
    user.unlock()
    clinic.open_child("Lia")
    clinic.click("Assess", "Record")
    intake = user.mission
    clinic.check_helmet()
    while not intake.done:
        clinic.click("Ready")
        clinic.play_until(lambda: intake.done or intake.progress.waiting)
    user.app.step(0)
    clinic.click("Done")
    assert list_sessions(clinic.saves)[0].results["theta_beta"]["low"] > 0


def _plan(clinic):
    user = clinic.user
    user.unlock()
    user.press(pygame.K_RETURN)
    for name, site, band in ("Low", "Cz", "12-15"), ("High", "C3", "15-18"):
        clinic.click("Set up", "Protocol")
        form = {"Name": name, "Site": site, "Reward (Hz)": band, "Baseline (s)": "16"}
        for label, text in (form | {"Runs": "1", "Each run (s)": "20"}).items():
            user.fill(label, text)
        clinic.click("Save", "Plan", "Add", "Save")
    user.fill("Sessions in all", "30")
    clinic.click("Save", "Children")
    assert {"0 of 30", "Low + High", "Session 1/2 this week"} <= set(user.read())


def _mixed_session(clinic):
    user = clinic.user
    user.click_row()
    clinic.click("Start a session", "Taken")
    user.fill("Hours", "9")
    clinic.click("Start")
    therapist = Therapist(user)
    clinic.check_helmet()
    for last in (False, True):
        therapist.click("Start the baseline")
        clinic.play_until(lambda: user.screen == "Briefing")
        therapist.click("Start the run")
        clinic.play_until(lambda: user.screen == "Landing")
        if not last:
            therapist.click("Next protocol")
            clinic.play_until(lambda: user.widget("Ready").enabled)
            therapist.click("Ready")
    clinic.click("Go on", "Skip", "Skip", "Skip", "Skip", "Done")
    clinic.home()
    __, low, high = list_sessions(clinic.saves)
    assert [(s.source, s.number, s.counts) for s in (low, high)] == [("lsl", 1, True)] * 2
    assert [s.setup["training"]["site"] for s in (low, high)] == [["Cz"], ["C3"]]
    assert low.notes == high.notes == {"medication": "taken", "sleep_hours": 9}


@pytest.mark.slow
def test_a_course_from_intake_to_report(clinic, tmp_path):
    user = clinic.user
    _intake(clinic)
    _plan(clinic)
    _mixed_session(clinic)
    user.unlock()
    assert "1 of 30" in user.read()
    user.click_row()
    clinic.click("Sessions", "Review")
    until(lambda: "15–18 Hz: above" in user.read(), lambda: user.app.step(0))
    assert {"Baseline", "C3"} <= set(user.read())
    drag(user, 1, 3)
    clinic.click("Reject…")
    user.submit("Yawned")
    user.await_job()
    assert read_log(clinic.saves)[-1].reason == "Yawned"
    clinic.click("Back", "Progress", "Make the report")
    user.write("Settling in well.")
    report = clinic.save_report(tmp_path, "Write it")
    for words in ("1 of 30", "Low", "High", "Too early", "Resting EEG: ", "Settling in well."):
        assert words in report
    assert "SIMULATED" not in report

"""A clinic's week as a clinic has it: the menu, `headset`, and live LSL from another process.

The EEG is real where the reference data is at hand, and simulated elsewhere.
"""

import re
from contextlib import ExitStack, closing

import numpy as np
import pygame
import pytest

from bci.feedback import Phase
from bci.flight.modes import Mode
from bci.markers import MarkerStream
from game.clinic.recordings.decisions import secret_decisions
from game.clinic.recordings.sessions import list_sessions
from game.clinic.trial.studies import list_studies, secret_mode
from tests.game.scenes.therapist import Therapist
from tests.senders import unique, until
from tests.support import data_folder
from tests.wearer import Wearer

FRAME = 0.25
TIMINGS = {
    "Calibration cycles": 12,
    "Attention block (s)": 4,
    "Rest block (s)": 4,
    "Practice (s)": 0,
    "Flight (s)": 24,
    "Short check: cycles": 6,
}


class Clinic:
    """One station, its therapist, and whoever is wearing the chosen headset."""

    def __init__(self, user, wearers, markers):
        self.user, self.saves = user, user.station.saves
        self._wearers, self._markers, self._wearer = wearers, markers, None

    def click(self, *labels):
        for label in labels:
            self.user.click(label)

    def home(self):
        while self.user.screen != "Menu":
            self.user.press(pygame.K_ESCAPE)

    def add_child(self, name):
        """Leaves the console open at this child's page."""
        self.click("Children", "Add a child")
        self.user.write(name)
        self.click("Add the child")
        self.open_child(name)
        self.click("Timings")
        for label, value in TIMINGS.items():
            self.user.fill(label, str(value))
        self.click("Save")

    def open_child(self, name):
        self.click("Children")
        self.user.fill("Search by name", name)
        self.user.click_row()

    def choose_headset(self, which):
        self._wearer, user = self._wearers[which], self.user
        self.click("Headset")

        def listed():
            labels = [widget.label for widget in user.app.scene.form.widgets if widget.visible]
            if self._wearer.name not in labels and "Next page" in labels:
                user.click("Next page")  # other tests' streams may fill the first
            return self._wearer.name in labels

        until(listed, lambda: user.app.step(0), 0.05)
        self.click(self._wearer.name)

    def pick_child(self, name):
        self.user.fill("Search by name", name)
        self.click("Start")

    def check_helmet(self):
        user, device = self.user, self.user.mission.headset.device
        until(lambda: device.description, lambda: user.station.update(0))
        self._wearer.ask(listen=len(self._markers))
        self._wearer.sent = 0
        self.play_until(lambda: user.widget("Ready").enabled)
        assert user.mission.helmet.warnings == ()
        self.click("Ready")

    def play_until(self, done):
        """Frame by frame. No time passes during a fit, which takes as long as it takes."""
        user, device = self.user, self.user.mission.headset.device
        for __ in range(4000):
            until(lambda: "Fitting" not in user.screen, lambda: user.app.step(0), 0.1)
            if done():
                return
            assert user.screen not in ("Problem", "Review"), user.read()
            self._wearer.play(FRAME, len(self._markers))
            until(lambda: device.heard == self._wearer.sent, lambda: user.station.update(0), 2e-4)
            user.app.stage.sound.say(())  # speech would take real time
            frames = 15 if user.app.scene.every_refresh else 1  # flicker needs 60 a second
            for __ in range(frames):
                user.app.step(FRAME / frames)
        raise AssertionError(f"Still at {user.screen}: {user.read()}")

    def fly(self, name):
        """A whole visit. Returns its mission, and its saved session."""
        self.click("Play with the headset")
        self.pick_child(name)
        self.click("Launch!")
        user, mission = self.user, self.user.mission
        self.check_helmet()
        while user.screen != "Landing":
            self.click("Let's go!")
            self.play_until(lambda: user.screen in ("Briefing", "Landing"))
        self.click("Go on")
        while user.screen == "Questions":
            self.click("Skip")
        self.click("Done")
        self.home()
        assert (mission.status, mission.validation.usable) == ("complete", True)
        return mission, list_sessions(self.saves)[-1]

    def start_minigame(self, card, name):
        self.click("Minigames")
        plays = [widget for widget in self.user.app.scene.form.widgets if widget.label == "Play"]
        self.user.click_at(plays[card].rect.center)
        self.pick_child(name)
        self.check_helmet()

    def end_session(self):
        self.user.press(pygame.K_ESCAPE)
        self.user.wait(lambda: self.user.app.scene.time > 1)  # the rover's pause is deaf at first
        self.click("End the session", "Done")
        self.home()
        return list_sessions(self.saves)[-1]

    def save_report(self, folder, button):
        self.click(button)
        self.user.go_to(folder)
        self.user.fill("Name", name := unique())
        self.click("Save here")
        self.user.await_job()
        self.click("Close")
        return re.sub(r"(<[^>]*>|\s)+", " ", (folder / f"{name}.html").read_text(encoding="utf-8"))

    def flight_speeds(self, session):
        decisions = secret_decisions(self.saves, session)
        flown = decisions.phase == Phase.FLIGHT
        return np.where(decisions.withheld, np.nan, decisions.speed)[flown]


@pytest.fixture
def clinic(sit_down, monkeypatch):
    data, stream, markers, push = data_folder(), unique("markers-{}"), [], MarkerStream.push
    monkeypatch.setattr("game.station.MARKER_STREAM", stream)  # other tests send markers too
    monkeypatch.setattr(MarkerStream, "push", lambda *a: (push(*a), markers.append(a[1])))
    monkeypatch.setattr("game.quiz.sound_card._outputs", lambda: 2)  # SDL's dummy has no ears
    # People with clear effects: this tests the path, and `tools.decoding` tests the decoder.
    recordings = {"cap": "motor-moved/S004.edf", "band": "ssvep/subject03-run1.edf"}
    with ExitStack() as stack:
        wearers = {
            which: stack.enter_context(closing(Wearer(unique(), stream, data and data / file)))
            for which, file in recordings.items()
        }
        user = sit_down(source="headset", protocol=None, seed=None, realtime=True)
        yield Clinic(user, wearers, markers)
        user.station.end_mission()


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

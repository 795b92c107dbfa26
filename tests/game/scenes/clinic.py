"""A station as a clinic has it: the menu, `headset`, and live LSL from another process.

The EEG is real where the reference data is at hand, and simulated elsewhere.
"""

import re
from contextlib import ExitStack, closing, contextmanager

import numpy as np
import pygame

from bci.feedback import Phase
from bci.markers import MarkerStream
from game.clinic.recordings.decisions import secret_decisions
from game.clinic.recordings.sessions import list_sessions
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


@contextmanager
def open_clinic(sit_down, monkeypatch):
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

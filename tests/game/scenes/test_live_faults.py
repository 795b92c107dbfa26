"""What goes wrong around a live session, on the real screens and over real LSL."""

import shutil
import socket
import time
from datetime import date
from functools import partial
from unittest import mock

import numpy as np
import pygame
import pytest

from bci.feedback import Signal
from bci.sources.simulator import Simulator
from bci.sources.simulator.visual import VisualResponse
from bci.steady_state.feedback import Job, Move
from game.clinic.recordings.sessions import list_sessions, read_eeg
from game.quiz.planning import plan_quiz
from game.rover.planning import RoverOptions, plan_rover
from game.rover.setup import record_screening
from game.session.headsets import Headsets
from game.station import Options
from tests.senders import SITES, Sender, eeg, unique, until


def wait(user, done):
    until(done, lambda: user.app.step(0), 0.02)


def feed(user, sender, samples):
    device = user.mission.headset.device
    until(lambda: device.description, lambda: user.station.update(0))
    heard = device.heard + samples.shape[1]
    sender.push(samples)
    until(lambda: device.heard == heard, lambda: user.station.update(0))
    for __ in range(round(2 * samples.shape[1] / sender.rate) + 1):
        user.station.update(0)
    user.app.step(0)


def saved(user):
    user.station.end_mission()
    return read_eeg(user.station.saves, list_sessions(user.station.saves)[0])


def test_twins_are_chosen_apart_and_the_choice_is_kept(sit_down):
    name = unique("Muse-{}")
    mine, other = (Sender(name=name, source_id=source) for source in ("b-mine", "a-other"))
    user, row = sit_down("Ana", source="headset"), f"{name} b-mine · {socket.gethostname()}"
    user.station.end_mission()
    Headsets(user.station.saves).choose(f"lsl:{name}")  # as an earlier release kept it
    user = sit_down("Bia", source="headset")
    wait(user, lambda: "Several headsets" in user.mission.helmet.problem)
    user.click("Headset")

    def listed():
        labels = [widget.label for widget in user.app.scene.form.widgets if widget.visible]
        if row not in labels and "Next page" in labels:
            user.click("Next page")
        return row in labels

    wait(user, listed)
    user.click(row)
    feed(user, mine, eeg())
    assert user.mission.helmet.ready
    user.station.end_mission()
    mine.stop()
    mine.start()  # the next day
    user = sit_down("Caio", source="headset")
    feed(user, mine, eeg())
    assert not other.outlet.have_consumers()


def test_a_sender_with_a_new_id_is_used_only_once_the_therapist_says_so(sit_down):
    sender = Sender(source_id="old")
    user = sit_down("Ana", source=f"lsl:{sender.name}")
    feed(user, sender, eeg())
    user.calibrate()
    feed(user, sender, eeg(seconds=1))
    sender.stop()
    sender = Sender(name=sender.name, source_id="new")
    until(lambda: user.screen == "Offer", lambda: user.app.step(0.25), 0.05)
    assert {f"{source} · {socket.gethostname()}" for source in ("old", "new")} <= set(user.read())
    user.press(pygame.K_RETURN)  # a child's Enter only keeps waiting
    assert (user.screen, user.mission.feedback.signal) == ("Calibration", Signal.LOST)
    assert not sender.outlet.have_consumers()
    user.press(pygame.K_ESCAPE, pygame.K_ESCAPE)
    user.click("Use this headset")
    wait(user, sender.outlet.have_consumers)
    feed(user, sender, eeg(seconds=1))
    assert (user.screen, user.mission.feedback.signal) == ("Calibration", Signal.GOOD)
    assert [event.name for event in saved(user).events][-3:] == ["attention", "gap", "attention"]


def test_what_piles_up_behind_a_frozen_window_is_filed_as_a_pause(sit_down):
    sender = Sender()
    user = sit_down("Ana", source=f"lsl:{sender.name}")
    feed(user, sender, eeg())
    user.calibrate()
    feed(user, sender, eeg(seconds=1))
    before = user.mission.feedback.progress
    sender.push(eeg(seconds=12) + 1000)  # longer than a block
    time.sleep(0.6)
    user.app.step(user.app.wait_for_frame())
    wait(user, lambda: not user.mission.headset.behind)
    assert user.mission.feedback.progress == before
    feed(user, sender, eeg(seconds=1))
    recording = saved(user)
    events = [(e.name, e.duration) for e in recording.events if e.duration][-3:]
    assert events == [("attention", 1), ("pause", 12), ("attention", 1)]
    assert np.isfinite(recording.eeg).all()


@pytest.mark.parametrize("cz", ["absent", "flat"])
def test_an_electrode_that_the_decoder_needs_is_missed_in_the_helmet_check(sit_down, cz):
    sender, samples = Sender(["Fp1", "O1", "O2", "Cz" if cz == "flat" else "T7"]), eeg(4)
    samples[3] = 0 if cz == "flat" else samples[3]
    user = sit_down("Ana", source=f"lsl:{sender.name}", decoder="theta-beta")
    feed(user, sender, samples)
    for __ in range(11):
        feed(user, sender, samples[:, :125])
        user.app.step(0.5)
    assert not user.widget("Ready").enabled
    assert any("at or beside Cz" in text for text in user.read())


def test_a_full_disk_is_said_in_the_helmet_check_until_there_is_room(sit_down, monkeypatch):
    usage = shutil.disk_usage(".")
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage._replace(free=5 * 10**6))
    user = sit_down("Ana")
    for __ in range(12):
        user.app.step(0.25)
    assert not user.widget("Ready").enabled
    assert any("5 MB free" in text for text in user.read())
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage._replace(free=10**9))
    wait(user, lambda: user.widget("Ready").enabled)


def rover_on_bursts(sit_down, burst, **rover):
    """A simulated pilot, and what plays their next burst in frames of an eighth of a second."""
    pilot, user = Simulator("strong", 1), sit_down()
    pilot.evoked = eyes = VisualResponse("strong", pilot.person)
    sender = Sender(list(pilot.stream().channels), 500)
    player = record_screening(user.station.saves, user.station.register("Ana", None), date.today())
    changes = {"baseline_seconds": 10, "cue_seconds": 10, "cues": 1}
    planner = partial(plan_rover, rover=RoverOptions(Job.TEST, changes=changes, **rover))
    options = Options(f"lsl:{sender.name}", seed=1)
    user.app.stage.enter(user.station.start(player, planner, options))
    run, seen = user.mission, []

    def play():
        lights, cue = run.feedback.lights, run.feedback.cue
        eyes.look(lights, lights[list(Move).index(cue)] if cue else 0.0)
        feed(user, sender, pilot.read(round(500 * burst)).astype(float))
        for __ in range(round(8 * burst)):
            user.station.update(0.125)
            seen.append(run.feedback)

    for __ in range(round(6 / burst)):
        play()
    return user, play, seen


@pytest.mark.parametrize("burst", [0.5, 1.0])
def test_the_rover_steers_through_bursts_and_stops_when_they_do(sit_down, burst):
    user, play, seen = rover_on_bursts(sit_down, burst)
    run = user.mission
    assert f"bursts of {burst} s" in run.helmet.warnings[0]
    user.click("Ready")
    user.click("Let's go!")
    while run.feedback.progress < 0.8 or run.feedback.move is Move.STOP:
        play()
    assert Signal.LOST not in [feedback.signal for feedback in seen]
    assert (run.outcome()["commands"] > 5, run.outcome()["accuracy"] > 0.8) == (True, True)
    for __ in range(4):
        user.station.update(0.125)
    assert (run.feedback.move, run.feedback.lights) == (Move.STOP, (0, 0, 0))


def test_bursts_are_refused_where_the_rover_drives_a_device(sit_down):
    user, __, __ = rover_on_bursts(sit_down, 0.5, lsl_stream=unique())
    assert not user.widget("Ready").enabled
    assert "stopped in time" in user.mission.helmet.problem
    assert "Latency Timer" in user.mission.helmet.problem


def test_the_rover_misses_its_electrodes_in_the_helmet_check(sit_down):
    sender, user = Sender(SITES[:4]), sit_down()
    player = record_screening(user.station.saves, user.station.register("Ana", None), date.today())
    user.app.stage.enter(user.station.start(player, plan_rover, Options(f"lsl:{sender.name}")))
    feed(user, sender, eeg(4))
    assert (user.screen, user.mission.helmet.ready) == ("Helmet", False)
    assert "no posterior electrode" in user.mission.helmet.problem


def test_a_changed_sound_device_stops_the_trial_and_repeats_the_headphone_check(sit_down):
    user = sit_down(protocol=None)
    user.app.stage.enter(user.station.start(user.station.register("Ana", None), plan_quiz))
    quiz = user.mission
    user.app.step(0)
    user.wait(lambda: user.widget("Ready").enabled)
    while user.screen != "Trial":
        quiz.sounds.set_volume(70)
        user.app.scene.go_on()
        user.app.step(0)
    quiz.listen()
    user.post(pygame.AUDIODEVICEADDED, which=0, iscapture=1)  # a microphone
    assert quiz.view.screen == "listening"
    user.post(pygame.AUDIODEVICEREMOVED, which=0, iscapture=0)
    assert (user.screen, quiz.sounds.mix.volume) == ("Ears", 30)
    assert any("sound device has changed" in text for text in user.read())
    for answer in ("Left ear", "Right ear", "It feels good"):
        user.click(answer)
    assert "That was cut short, so we will try again." in user.read()
    assert (quiz.view.part, quiz.view.screen) == ("baseline", "prompt")


def start_quiz(user, options=None):
    user.app.stage.enter(user.station.start(user.station.register("Ana", None), plan_quiz, options))
    user.app.step(0)
    return user.mission


def go_to_trial(user):
    while user.screen != "Trial":
        user.app.scene.go_on()
        user.app.step(0)
    user.mission.listen()
    assert user.mission.view.screen == "listening"


def test_another_default_speaker_is_noticed_with_no_event(sit_down, monkeypatch):
    speakers = ["Headphones"]
    monkeypatch.setattr("game.ui.sound.mixer.default_speaker", lambda: speakers[-1])
    user = sit_down(protocol=None)
    quiz = start_quiz(user)
    user.wait(lambda: user.widget("Ready").enabled)
    go_to_trial(user)
    assert quiz.sound_changes == 0
    speakers.append("Monitor")
    wait(user, lambda: user.screen == "Ears")
    assert quiz.sound_changes == 1
    assert any("sound device has changed" in text for text in user.read())


def drag(user, sender, samples):
    """A frame whose events are held up, as by a drag on Windows, while these samples come."""

    def held():
        sender.push(samples)
        time.sleep(0.55)
        return []

    with mock.patch("game.ui.sdl.events", held):
        user.app.step(0.02)


def test_nothing_that_came_during_a_drag_is_decoded_and_all_of_it_is_saved(sit_down):
    sender = Sender()
    user = sit_down("Ana", source=f"lsl:{sender.name}")
    feed(user, sender, eeg())
    user.calibrate()
    feed(user, sender, eeg(seconds=1))
    drag(user, sender, eeg(seconds=3))
    wait(user, lambda: not user.mission.headset.behind)
    feed(user, sender, eeg(seconds=1))
    events = [(e.name, e.duration) for e in saved(user).events if e.duration][-3:]
    assert events == [("attention", 1), ("pause", 3), ("attention", 1)]


@pytest.mark.slow
def test_a_drag_repeats_the_quiz_s_trial(sit_down):
    sender, user = Sender(), sit_down()
    quiz = start_quiz(user, Options(f"lsl:{sender.name}", realtime=False))
    feed(user, sender, eeg())
    go_to_trial(user)
    feed(user, sender, eeg(seconds=1))
    drag(user, sender, eeg(seconds=3))
    assert (quiz.view.screen, quiz.view.again, quiz.error) == ("prompt", "pause", None)


@pytest.mark.slow
def test_the_rover_does_not_take_up_its_old_move_after_a_drag(sit_down):
    user, play, __ = rover_on_bursts(sit_down, 0.5)
    user.click("Ready")
    user.click("Let's go!")
    while user.mission.feedback.move is Move.STOP:
        play()
    with mock.patch("game.ui.sdl.events", side_effect=lambda: time.sleep(0.55) or []):
        user.app.step(0.02)
    assert (user.mission.feedback.move, user.mission.feedback.lights) == (Move.STOP, (0, 0, 0))

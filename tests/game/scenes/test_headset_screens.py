"""Setting up a headset and flying with a faulty one: real screens, real LSL."""

import threading

import numpy as np
import pygame
import pytest

from bci.feedback import Phase, Signal
from bci.formats import read_recording
from bci.sources.simulator import Simulator
from game.clinic.recordings.sessions import list_sessions
from game.clinic.station.pin import set_pin
from game.clinic.station.protocols import load_band_protocol
from game.session.headsets import Headsets
from tests.senders import Sender, eeg, unique, until
from tests.support import read_trace, write_protocol


def wait(user, done):
    until(done, lambda: user.app.step(0))


def hear(user, done, pause=0.002):
    """As `wait`, without the cost of drawing."""
    until(done, lambda: user.station.update(0), pause)


def feed(user, sender, samples):
    hear(user, lambda: user.mission.headset.device.description)
    sender.push(samples)
    hear(user, lambda: user.mission.headset.device.heard == sender.sent)
    user.app.step(0)


def pick(user, sender):
    """Other tests' streams may fill the first page."""

    def listed():
        labels = [one.label for one in user.app.scene.form.widgets if one.visible]
        if sender.name not in labels and "Next page" in labels:
            user.click("Next page")
        return sender.name in labels

    wait(user, listed)


def test_a_chosen_headset_is_used_from_then_on_and_can_be_changed_in_the_check(sit_down):
    first, second = Sender(name=unique("LiveAmpSN-{}")), Sender(["Cz", "Pz"])
    user = sit_down(source="headset")
    user.tab_to("Headset")
    pick(user, first)
    assert "LiveAmp" in user.read()
    user.click("What to start")
    assert any("BlueMuse" in text for text in user.read())
    user.click("What to start")
    pick(user, first)
    user.tab_to(first.name)
    assert user.screen == "Menu"
    user = sit_down("Ana", source="headset")
    feed(user, first, eeg())
    assert (user.mission.helmet.stream, user.mission.helmet.ready) == (first.name, True)
    user.click("Headset")
    pick(user, second)
    user.click(second.name)
    feed(user, second, eeg(2))
    assert [one.name for one in user.mission.helmet.electrodes] == ["Cz", "Pz"]


def test_a_board_is_remembered_with_its_port(sit_down):
    user = sit_down()  # at the menu, choosing opens nothing
    user.click("Headset")
    user.click("OpenBCI Cyton")
    assert not user.widget("Use this headset").enabled
    user.submit("COM7")
    assert (user.screen, Headsets(user.station.saves).chosen) == ("Menu", "brainflow:cyton@COM7")


def test_unlabelled_channels_are_placed_once_where_positions_matter(sit_down):
    sender = Sender(4)
    user = sit_down("Ana", source=f"lsl:{sender.name}", decoder="smr")
    feed(user, sender, eeg(4))
    assert "Place sensors" in user.mission.helmet.problem
    assert not user.widget("Ready").enabled
    user.tab_to("Place sensors")
    user.press(pygame.K_RETURN, pygame.K_LEFT, pygame.K_LEFT, pygame.K_RETURN)
    user.click_at(user.app.scene.head.spots["O2"])
    user.click("Done")
    feed(user, sender, eeg(4, 1))
    assert user.mission.helmet.ready
    user.station.end_mission()
    user = sit_down("Bo", source=f"lsl:{sender.name}")
    sender.sent = 0
    feed(user, sender, eeg(4))
    assert [one.name for one in user.mission.helmet.electrodes] == ["Cz", "C3", "O2", "Ch4"]


def test_no_warning_is_pushed_out_of_sight(sit_down):
    samples = eeg(rate=200)
    samples[0], samples[1], samples[4] = 0, 187_500, samples[5]
    samples[2] *= 30
    samples[3] += 200 * np.sin(2 * np.pi * 50 * np.arange(1200) / 200)
    sender = Sender(rate=256)
    user = sit_down("Ana", source=f"lsl:{sender.name}")
    sender.rate = 200
    feed(user, sender, samples * 1e-6)
    user.click("Spectrum")
    shown = " ".join(user.read())
    for words in ("No signal", "Off the", "Noise", "50 Hz mains", "Bridged", "200 Hz", "volts"):
        assert words in shown


@pytest.mark.parametrize(("source_id", "quits"), [("", True), (None, True), (None, False)])
def test_a_stream_that_is_gone_for_10_s_pauses_and_resumes(sit_down, source_id, quits):
    sender = Sender(source_id=source_id)
    user = sit_down("Ana", source=f"lsl:{sender.name}")
    feed(user, sender, eeg())
    user.calibrate()
    feed(user, sender, eeg(seconds=1))
    before = user.mission.feedback.progress
    if quits:
        sender.stop()
    for __ in range(10):
        user.app.step(1.0)
    assert (user.mission.feedback.signal, user.mission.feedback.progress) == (Signal.LOST, before)
    if quits:
        sender.start()
    sender.clock += 10
    wait(user, sender.outlet.have_consumers)
    feed(user, sender, eeg(seconds=2))
    assert user.mission.feedback.signal is Signal.GOOD
    assert user.mission.feedback.progress > before
    assert any("came back" in text and "10 s" in text for text in user.read())
    user.station.end_mission()
    saves = user.station.saves
    folder = saves.session_folder(list_sessions(saves)[0].id)
    assert "gap" in next(folder.glob("events*")).read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_flight_with_no_labels_and_every_fault_of_the_signal(sit_down, tmp_path):
    """Offset, drift, an average reference, a bridge, a railed electrode, NaN, and a death."""
    pilot, trace = Simulator("strong", 1), tmp_path / "trace.csv"
    sender = Sender(19, 500)
    protocol = write_protocol(tmp_path, flight_seconds=20)
    user = sit_down("Ana", source=f"lsl:{sender.name}", protocol=protocol, trace=trace)

    def second(flown=-1):
        samples = pilot.read(500).astype(float)
        samples[1] = samples[0]
        samples += 30_000 + 5 * (sender.sent + np.arange(500)) / 500 - samples.mean(axis=0)
        samples[2] = 187_500
        samples[:, 100:112] += np.nan if flown == 3 else 0
        samples[7] *= flown < 10
        feed(user, sender, samples)

    for __ in range(4):
        second()
    user.calibrate()
    mission, shown = user.mission, ""
    while mission.feedback.phase is not Phase.DONE:
        hear(user, lambda: mission.feedback.phase not in (Phase.FITTING, Phase.REFITTING), 0.1)
        assert mission.feedback.phase is not Phase.REVIEW
        mission.proceed()
        pilot.pilot.follow(mission.feedback.cue or mission.feedback.phase)
        flying = mission.feedback.phase is Phase.FLIGHT
        second(20 - round(mission.feedback.seconds_left) if flying else -1)
        shown = mission.helmet.alert
    assert "Contact was lost at Ch8." in user.read()
    user.station.end_mission()
    assert (mission.status, shown) == ("complete", "Contact was lost at Ch8.")
    withheld = read_trace(trace, "flight")["withheld"]
    assert withheld[32:51].all()
    assert withheld[55:100].mean() < 0.5
    assert withheld[130:].mean() < 0.5


@pytest.mark.slow
def test_a_warning_that_arises_in_a_session_reaches_stderr(cli, tmp_path):
    sender, done = Sender(), threading.Event()

    def send():
        while not done.wait(0.03):
            if sender.outlet.have_consumers():
                sender.push(eeg(seconds=0.5, seed=sender.sent))
                sender.clock += 0.4 * (sender.sent > 2500)

    thread = threading.Thread(target=send)
    thread.start()
    try:
        protocol, source = write_protocol(tmp_path), f"lsl:{sender.name}"
        cli.run("session", "--player=A", "--source", source, "--protocol", protocol, "--headless")
    finally:
        done.set()
        thread.join()
    assert "of the samples are lost" in cli.err


def real_eeg(data, sites):
    recording = read_recording(data / "motor-moved" / "S004.edf")
    rows = [recording.channels.index(site) for site in sites]
    return recording.eeg[rows, : round(24 * recording.rate)].astype(float), recording.rate


def test_an_electrode_in_a_muses_spare_input_is_placed_and_trained_on(sit_down, data):
    samples, rate = real_eeg(data, ["T7", "Fp1", "Fp2", "T8", "Cz"])
    sender = Sender(["TP9", "AF7", "AF8", "TP10", "Right AUX"], rate, unique("Muse-{}"))
    user = sit_down(
        "Ana", source=f"lsl:{sender.name}", protocol=None, training=load_band_protocol("smr")
    )
    feed(user, sender, samples[:, :800])
    assert "plugged into Right AUX, choose Place sensors" in user.mission.helmet.problem
    user.click("Place sensors")
    user.click_at(user.app.scene.head.spots["Cz"])
    user.click("Done")
    feed(user, sender, samples[:, 800:])
    hear(user, lambda: user.mission.helmet.ready)
    assert [one.name for one in user.mission.helmet.electrodes][-2:] == ["TP10", "Cz"]
    user.app.step(0)
    user.click("Ready")
    assert user.mission.headset.stream.channels[-1] == "Cz"
    assert user.screen != "Helmet"


def test_a_unit_is_typed_behind_the_pin_and_applies_at_once(sit_down, data):
    samples, rate = real_eeg(data, ["C3", "C4"])
    sender = Sender(["C3", "C4"], rate)
    user = sit_down("Ana", source=f"lsl:{sender.name}")
    set_pin(user.station.saves, "2468")
    feed(user, sender, (samples[:, :800] * 8).round())
    assert "may be counts" in " ".join(user.read())
    user.click("Headset")
    pick(user, sender)
    row = user.widget(sender.name).rect
    user.click_at((row.right + 60, row.centery))
    user.submit()
    user.submit("counts")
    assert "There is no unit 'counts'" in " ".join(user.read())
    user.fill("Unit", "0.125")
    user.press(pygame.K_RETURN)
    assert "0.125 µV" in user.read()
    user.click("Back")
    feed(user, sender, (samples[:, 800:] * 8).round())
    assert user.mission.helmet.warnings == ()
    hear(user, lambda: user.mission.helmet.ready)
    assert Headsets(user.station.saves).units == {sender.name: "0.125"}


def test_the_picker_asks_each_board_for_what_it_reads(sit_down):
    user = sit_down()
    user.click("Headset")
    user.click("Unicorn")
    user.fill("Serial number", "00:55:da:b0:00:01")
    user.press(pygame.K_RETURN)
    assert not user.widget("Use this headset").enabled
    assert any("Unicorn would ignore" in text for text in user.read())
    user.fill("Serial number", "UN-2021.05.36")
    user.press(pygame.K_RETURN)
    assert Headsets(user.station.saves).chosen == "brainflow:unicorn@UN-2021.05.36"

"""An intake as a clinic records it: from the console, over live LSL, on real EEG."""

import numpy as np

from bci.flight.modes import Mode
from bci.formats import read_recording
from game.clinic.children.players import get_player
from game.clinic.trial.studies import Arm, create_study, enrol
from game.intake.saved import figures, intakes
from tests.senders import Sender, until

SITES = ["Fz", "C3", "Cz", "C4", "Pz", "O1", "O2"]


def open_assess(user):
    user.unlock()
    user.click_row(0, 2)
    user.click("Assess")


class Rester:
    """Sends a child's real EEG, with alpha added while the screen asks for closed eyes."""

    def __init__(self, data):
        recording = read_recording(sorted((data / "children-null").glob("*.edf"))[13])
        self._eeg = recording.eeg[[recording.channels.index(site) for site in SITES]].astype(float)
        self.sender, self.loose = Sender(SITES, recording.rate), False

    def rest(self, user, done):
        seconds, sender = 0, self.sender
        until(lambda: user.mission.headset.device.description, lambda: user.station.update(0))
        while not done():
            numbers = sender.sent + np.arange(4 * round(sender.rate))
            chunk = self._eeg[:, numbers % self._eeg.shape[1]]
            if user.mission.progress.eyes == "eyes-closed":
                chunk[4:] += 15 * np.sin(2 * np.pi * 9 * numbers / sender.rate)
            chunk[2] *= not self.loose
            sender.push(chunk)
            headset, seconds = user.mission.headset, seconds + 4
            until(
                lambda headset=headset: headset.device.heard == sender.sent or user.mission.done,
                lambda: user.station.update(0),
            )
            for _ in range(9):
                user.station.update(0)
            assert seconds < 300
        user.app.step(0)
        user.app.step(0)
        return seconds


def record(user, child, loose_until=0):
    open_assess(user)
    user.click("Record")
    child.rest(user, lambda: user.mission.helmet.ready)
    user.click("Ready")
    intake = user.mission
    assert "look at the moon" in " ".join(user.read())
    user.click("Ready")
    if loose_until:
        child.loose = True
        child.rest(user, lambda: intake.progress.share > loose_until)
        assert intake.progress.signal == "contact"
        child.loose = False
    seconds = child.rest(user, lambda: intake.progress.waiting)
    assert "Close your eyes" in " ".join(user.app.scene.speech)
    user.click("Ready")
    child.rest(user, lambda: intake.done)
    assert user.app.scene.speech[0] == "You can open your eyes."
    assert not any("Hz" in text for text in user.read())
    user.click("Done")
    return seconds


def test_two_intakes_of_a_blinded_child_with_a_lead_off_then_a_protocol(sit_down, data):
    child = Rester(data)
    user = sit_down(source=f"lsl:{child.sender.name}")
    saves, ana = user.station.saves, user.station.register("Ana", None)
    enrol(
        saves,
        create_study(
            saves,
            "Trial",
            [Arm("real", Mode.STANDARD), Arm("control", Mode.YOKED)],
            passphrase="a long secret",
        ),
        ana,
    )
    open_assess(user)
    user.click("Set up")
    user.click("Protocol")
    user.click("Set from the alpha peak")
    assert "Record one first" in user.app.scene.message
    user.click("Lock")
    assert record(user, child) < 132
    child.sender.sent = 0
    assert record(user, child, loose_until=0.4) > 80
    for saved in intakes(saves, ana.id):
        assert saved.session.results.items() >= figures(saved.findings).items()
        assert saved.session.results["clean_seconds"]["open"] >= 90
    open_assess(user)
    hertz = saved.findings.peak.hertz
    assert abs(hertz - 9) < 0.25
    assert f"{hertz:.1f} Hz" in user.read()
    user.click("Maps")
    assert "Alpha, eyes closed" in user.read()
    user.click("Close")
    user.click("Compare")
    assert any("no clear change" in text for text in user.read())
    assert any(text.endswith(f" {saved.session.started:%H:%M}") for text in user.read())
    user.click("Close")
    user.click("Accept")
    user.click("Accept")
    assert get_player(saves, ana.id).settings.training.alpha_hertz == round(hertz, 1)
    user.click("Set up")
    user.click("Protocol")
    user.click("Set from the alpha peak")
    assert any("already suit" in text for text in user.read())
    user.click("Back")
    user.click_row(0)
    user.click("Set from the alpha peak")
    user.click("Move the bands")
    assert "have moved" in user.app.scene.message

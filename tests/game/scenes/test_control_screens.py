"""The check for EEG, probes and the verdict, on the real screens and over real LSL."""

import time

import pygame
import pytest

from bci.bands.protocol import BandProtocol
from bci.feedback import Cue, Phase
from bci.sources.simulator import Simulator
from game.clinic.children.players import list_players
from game.clinic.export import export_bids
from game.clinic.measures.summary import summarise
from game.clinic.recordings.decisions import secret_decisions
from game.clinic.recordings.sessions import list_sessions
from game.clinic.station.pin import set_pin
from game.clinic.trial.studies import CONTROLLED_ARMS, create_study, enrol
from tests.game.scenes.test_live_faults import feed
from tests.game.test_is_it_eeg import FAULTS, fake, head
from tests.game.test_probes import probed
from tests.senders import Sender
from tests.support import read_trace, write_protocol

BANDS = BandProtocol(reward=[[12, 15]], baseline_seconds=10, runs=1, run_seconds=60)


@pytest.mark.parametrize("kind", ["noise", "short", "hum", "sine", "bad lead"])
def test_over_lsl_ready_waits_for_a_head_and_going_on_needs_the_pin(sit_down, kind):
    sender = Sender(["Cz"])
    user = sit_down("Ana", source=f"lsl:{sender.name}", training=BANDS)
    set_pin(user.station.saves, "2468")
    for second, piece in enumerate(fake(kind, 25).reshape(25, 1, -1)):
        feed(user, sender, piece)
        user.app.step(1.8 * (second > 21))  # a fault must last before it is shown
        assert not user.widget("Ready").enabled
    assert any(FAULTS[kind] in text for text in user.read())
    user.click("Fly anyway")
    assert user.mission.session_id is None
    user.submit()
    assert user.screen == "Briefing"
    user.station.end_mission()
    saves = user.station.saves
    assert summarise(saves, list_sessions(saves)[0]).excluded == "not_eeg"


def test_over_lsl_a_mended_lead_lights_ready(sit_down):
    sender = Sender(["Cz"])
    user = sit_down("Ana", source=f"lsl:{sender.name}", training=BANDS)
    feed(user, sender, fake("bad lead", 10)[None])
    assert not user.widget("Ready").enabled
    feed(user, sender, head(12)[None])
    assert user.widget("Ready").enabled


@pytest.mark.parametrize("source", ["sim:strong", "sim:none"])
def test_a_probe_is_announced_shows_both_cues_and_always_ends_in_thanks(sit_down, source):
    user = sit_down("Ana", source=source, training=BANDS)
    user.wait(lambda: user.screen == "Flight" or user.app.scene.go_on())
    user.wait(lambda: user.mission.feedback.probing)
    user.app.step(0.5)
    assert "Free ride! Let's signal the planet" in user.read()
    seen = {}
    while user.mission.feedback.probing:
        user.app.step(0.5)
        seen[user.mission.feedback.cue] = user.read()
    assert ("Focus" in seen[Cue.ATTENTION], "Rest" in seen[Cue.REST]) == (True, True)
    user.app.step(0.5)
    assert "They heard you! Your turn to fly" in user.read()


def test_the_console_gives_the_verdict_and_sets_the_hold_smoothing_and_strictness(sit_down):
    user = sit_down()
    probed(user.station.saves, user.station.register("Ana", None), 0.0, sessions=8)
    user.unlock()
    user.click_row()
    user.press(pygame.K_RETURN)
    user.click("Progress")
    texts = " ".join(user.read())
    assert all(
        words in texts for words in ("No sign of control yet", "95% interval", "other bands")
    )
    user.click("Set up")
    user.click("Protocol")
    for label, text in (("Name", "Mine"), ("Time over (%)", "50; 50"), ("Time to hold (s)", "0,5")):
        user.fill(label, text)
    user.click("Medium")
    assert "about 1.0 s late" in " ".join(user.read())
    user.click("Save")
    assert "leave less than the reward rate" in " ".join(user.read())
    user.fill("Time over (%)", "20; 5")
    user.click("Probes")
    user.click("Save")
    saved = list_players(user.station.saves)[0].settings.training
    assert (saved.inhibit_rates, saved.hold_seconds) == ((0.2, 0.05), 0.5)
    assert (saved.smoothing, saved.probes) == ("medium", False)


@pytest.mark.slow
def test_over_lsl_a_blinded_child_is_probed_and_the_flight_replays_exactly(sit_down, cli, tmp_path):
    child = Simulator("strong", 1)
    sender = Sender(list(child.stream().channels), rate=500)
    timings = write_protocol(tmp_path, flight_seconds=60)
    user = sit_down(source=f"lsl:{sender.name}", protocol=timings)
    saves, ana = user.station.saves, user.station.register("Ana", None)
    study = create_study(saves, "T", CONTROLLED_ARMS, "purple heron")
    enrol(saves, study, ana)
    user.app.stage.enter(mission := user.station.start_mission(ana))
    while mission.feedback.phase is not Phase.DONE:
        feedback = mission.feedback
        child.pilot.follow(feedback.cue or feedback.phase)
        feed(user, sender, child.read(250))
        if mission.session_id and not feedback.probing and 0.6 < feedback.progress < 0.8:
            time.sleep(0.2)  # the samples come faster than in life, and the refit does not
        user.app.scene.go_on()
    assert mission.result().as_json()["control"] is None
    user.station.end_mission()
    [session] = list_sessions(saves)
    assert (session.results["control"]["pairs"], "learned" in session.results) == (1, True)
    export_bids(saves, tmp_path / "bids")
    [header] = (tmp_path / "bids").rglob("*.vhdr")
    assert b"control_" not in b"".join(f.read_bytes() for f in (tmp_path / "bids").rglob("*.tsv"))
    replay = "--player=Copy", f"--source=replay:{header}", "--trace", tmp_path / "t.csv"
    cli.json("session", "--headless", *replay)
    scores = secret_decisions(saves, session).score
    assert read_trace(tmp_path / "t.csv")["score"] == pytest.approx(scores, abs=1e-5)

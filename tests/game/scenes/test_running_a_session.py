"""A whole session run from the live view: baselines, thresholds, notes, and what it shows."""

import json

import numpy as np
import pygame
import pytest

from bci.bands.protocol import BandProtocol
from bci.feedback import Phase
from bci.scope import Scope
from bci.sources.base import Stream
from game.clinic.interfaces.kinds import Offer, selecting
from game.clinic.recordings.changes import read_changes
from game.clinic.recordings.decisions import secret_decisions
from game.clinic.recordings.sessions import list_sessions
from game.clinic.trial.studies import CONTROLLED_ARMS, create_study, enrol
from game.scenes.stage import Visit
from game.ui import theme
from tests.game.scenes.therapist import Therapist
from tests.game.test_is_it_eeg import head
from tests.senders import Sender, until
from tests.support import read_trace

SHORT = BandProtocol(
    reward=[[12, 15]], inhibit=[[4, 7]], baseline_seconds=6, runs=3, run_seconds=13
)


def play(user, seconds):
    for __ in range(round(4 * seconds)):
        user.station.update(0.25)
    user.app.step(0)


def watch(user, where="window"):
    user.app.stage.prefer("live_view", where)
    return Therapist(user)


def in_a_run(user, where="window"):
    therapist = watch(user, where)
    play(user, 3)
    therapist.click("Ready")
    therapist.click("Start the baseline")
    play(user, 6)
    therapist.click("Start the run")
    play(user, 2)
    return therapist


def notes(user):
    saves = user.station.saves
    found = [read_changes(saves, session) for session in list_sessions(saves)]
    return [change.text for changes in found for change in changes if change.text]


def green_pixels(user):
    """Counts the pixels among the gauges that say that a threshold is met."""
    host = user.app.live_view
    host.view.draw(host.canvas)
    card = host.canvas.surface.subsurface(host.canvas.area(host.view.layout.gauges))
    return (pygame.surfarray.array3d(card) == theme.TEAL).all(axis=2).sum()


def replayed_baselines(user, cli, tmp_path):
    """Checks that a replay of the export decides as the session did, and counts its baselines."""
    [session] = list_sessions(user.station.saves)
    flown = secret_decisions(user.station.saves, session)
    cli.json("export", "--bids", bids := tmp_path / "bids")
    [header], [training] = bids.rglob("*.vhdr"), bids.rglob("*_training.toml")
    replay = "--source", f"replay:{header}", "--training", training, "--trace", tmp_path / "t.csv"
    result = cli.json("session", "--headless", "--player=Copy", *replay)
    again = read_trace(tmp_path / "t.csv")
    assert again["score"] == pytest.approx(flown.score, abs=1e-5)
    assert again["speed"] == pytest.approx(flown.speed, abs=1e-2)
    assert result["baseline"] == session.results["baseline"]
    return round((flown.phase == Phase.BASELINE).sum() / 60)


def test_baselines_are_repeated_thresholds_held_and_the_export_replays_it(sit_down, cli, tmp_path):
    user = sit_down("Ana", folder=cli.saves, training=SHORT)
    therapist, mission = watch(user), user.mission

    def repeat():
        therapist.click("Repeat the baseline")
        therapist.click("Repeat the baseline")
        assert (user.screen, mission.feedback.phase) == ("Briefing", Phase.BASELINE)

    def start(what, seconds):
        therapist.click(f"Start the {what}")
        play(user, seconds)

    def levels():
        return [gauge.threshold for gauge in mission.vitals().gauges]

    play(user, 3)
    therapist.click("Ready")
    for seconds in (2, 6):  # one is given up, and one is replaced after it was accepted
        start("baseline", seconds)
        repeat()
    start("baseline", 6)
    start("run", 2)
    for typed in ("abc", "0", "2,5"):
        before = levels()
        therapist.click("Threshold of 12–15 Hz")
        user.app.live_view.view.form.focus.clear()
        therapist.write(typed)
        therapist.press(pygame.K_RETURN)
        refused = any("Type a number from 0.01 to 1000" in text for text in therapist.read())
        assert (refused, levels() == before) == (typed != "2,5",) * 2
    play(user, 11)
    after_run = levels()
    assert (after_run[0], after_run[1] != before[1], "held" in therapist.read()) == (2.5, 1, 1)
    for seconds in (3, 6):
        repeat()
        start("baseline", seconds)
    assert (levels()[0], levels()[1] != after_run[1], mission.feedback.cycle) == (2.5, True, 2)
    start("run", 3)
    therapist.click("Hand back 12–15 Hz")
    assert (levels()[0] != 2.5, "held" in therapist.read()) == (True, False)
    play(user, 10)
    repeat()
    start("baseline", 4)  # the session ends in this one
    therapist.click("Finish")
    assert user.screen == "Baseline"
    therapist.click("Finish")
    assert user.screen == "Results"

    assert replayed_baselines(user, cli, tmp_path) == 3


def test_a_lead_that_is_off_is_never_called_clean_or_shown_green(sit_down, cli, tmp_path):
    sender, wave = Sender(["Pz", "Cz"]), head(70)
    user = sit_down("Ana", folder=cli.saves, source=f"lsl:{sender.name}", training=SHORT)
    therapist, device = watch(user, "panel"), user.mission.headset.device

    def feed(seconds, on=True):
        new = slice(sender.sent, sender.sent + 250 * seconds)
        sender.push(np.stack([wave[::-1][new], wave[new] * on]))
        until(lambda: device.heard == sender.sent, lambda: user.station.update(0))
        for __ in range(2 * seconds):
            user.station.update(0)
        user.app.step(0)
        return set(therapist.read())

    until(lambda: device.description, lambda: user.station.update(0))
    assert "Listening…" in therapist.read()
    assert "Check Cz" in feed(3, on=False)
    assert "Good contact" in feed(10)
    therapist.click("Ready")
    therapist.click("Start the baseline")
    feed(9, on=False)
    assert {"Baseline refused", "The baseline must be recorded again"} <= feed(10)
    therapist.click("Repeat the baseline")
    therapist.click("Start the baseline")
    feed(7)
    therapist.click("Start the run")
    feed(3)
    assert green_pixels(user) > 0
    user.station.update(0.9)
    user.station.update(0.9)
    assert ("No signal" in therapist.read(), green_pixels(user)) == (True, 0)
    shown = feed(3, on=False)
    assert "Loose electrode" in shown
    assert not any(text.endswith(" µV") and text[0] != "±" for text in shown)
    user.app.stage.finish()
    assert replayed_baselines(user, cli, tmp_path) == 1


@pytest.mark.parametrize("ending", ["last run", "quit", "window", "next protocol"])
def test_a_note_that_is_being_typed_is_never_lost(sit_down, ending):
    user = sit_down("Ana", training=SHORT.model_copy(update={"runs": 1, "run_seconds": 3}))
    therapist = in_a_run(user, "panel" if ending == "next protocol" else "window")
    stage, expected = user.app.stage, ["Ana yawned"]
    therapist.click("Write a note")
    therapist.write("Ana ")
    if ending == "last run":
        play(user, 2)
        assert user.mission.feedback.phase is Phase.DONE
    therapist.write("yawned")
    if ending == "window":
        user.post(pygame.WINDOWCLOSE, window=user.app.live_view.window.window)
        assert user.mission.draft == ""
    if ending == "next protocol":
        other = selecting(training=SHORT.model_copy(update={"reward": ((15, 18),)}))
        stage.visit = Visit(user.station.change_to(user.mission, Offer("", "", other)), 0)
        therapist.write("twice")
        therapist.press(pygame.K_p)  # the keyboard is still the panel's
        assert user.screen == "Helmet"
        in_a_run(user, "panel")
        assert "Reward 15–18 Hz" in therapist.read()
        expected.append("twice")
    stage.quit()
    assert sorted(notes(user)) == expected


def test_it_shows_each_bands_share_its_history_and_its_own_rhythm(sit_down):
    user = sit_down("Ana", training=SHORT)
    therapist, mission = in_a_run(user), user.mission
    for __ in range(80):
        user.station.update(0.1)
    vitals = mission.vitals()
    shares = [gauge.met for gauge in vitals.gauges]
    assert sum(shares) - 1 <= vitals.reward_rate <= min(shares) < 1
    assert {f"met {share:.0%}" for share in shares} <= set(therapist.read())
    past = mission.history(15)["12-15"]
    assert (past.values[-80:] > past.thresholds[-80:]).mean() == pytest.approx(shares[0], abs=0.15)
    assert np.isnan(mission.history(180)["12-15"].values[:130]).all()
    for trace, (low, high) in zip(mission.band_traces(5).values(), [(11, 16), (3, 8)], strict=True):
        assert low <= np.abs(np.fft.rfft(trace)).argmax() / 5 <= high
    seen = set()
    for __ in range(3):
        seen |= set(therapist.read())
        therapist.click("Next electrodes")
    assert set(mission.headset.stream.channels) <= seen


def test_the_scope_keeps_the_last_seconds_of_every_channel_however_they_come():
    names, times = tuple(f"E{n}" for n in range(64)), np.arange(128 * 60) / 128
    eeg = (np.arange(64)[:, None] * np.sin(2 * np.pi * 10 * times)).astype(np.float32)
    scope = Scope(Stream("cap", names, 128.0), [40])
    for chunk in np.split(eeg, [7, 3000, 3050, 4600, 6000, 7600], axis=1):
        scope.on_samples(chunk)
    assert list(scope.contacts())[:2] == ["E40", "E0"]
    assert scope.traces(["E63"], 10)["E63"] == pytest.approx(eeg[63, -1280::2], abs=1)


def test_the_baseline_flies_by_the_clock_alone(sit_down):
    speeds = []
    for source in ("sim:strong", "sim:none"):
        user = sit_down("Ana", folder=source[4:], source=source, training=SHORT)
        play(user, 3)
        user.calibrate()
        for __ in range(6):
            user.app.step(0.25)
        speeds.append(user.app.scene.cruise.speed)
    assert speeds[0] == speeds[1] > 10


def test_a_study_that_began_with_a_still_baseline_keeps_it(sit_down):
    user = sit_down(training=SHORT)
    saves, player = user.station.saves, user.station.register("Ana", None)
    enrol(saves, create_study(saves, "T", CONTROLLED_ARMS), player)
    assert user.station.start_mission(player).screens == "flying"
    older = json.loads(saves.query("SELECT treatment FROM studies")[0][0])
    del older["still_baseline"]
    with saves.transaction():
        saves.query("UPDATE studies SET treatment = ?", json.dumps(older))
    user.app.stage.enter(user.station.start_mission(player))
    play(user, 3)
    user.calibrate()
    assert (user.screen, user.app.scene.cruise) == ("Baseline", None)

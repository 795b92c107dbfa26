"""Band training and the live view on the real screens, with both windows."""

import pygame
import pytest

from bci.bands.protocol import BandProtocol
from bci.feedback import Phase
from bci.flight.modes import Mode
from game.clinic.children.players import list_players
from game.clinic.recordings.changes import read_changes
from game.clinic.recordings.sessions import list_sessions
from game.clinic.station.pin import set_pin
from game.clinic.station.protocols import own_protocols
from game.clinic.trial.studies import Arm, create_study, enrol
from tests.game.scenes.therapist import Therapist
from tests.game.test_is_it_eeg import head
from tests.senders import Sender, eeg, until
from tests.support import write_protocol

SHORT = BandProtocol(reward=[[12, 15]], inhibit=[[4, 7]], baseline_seconds=6, runs=2, run_seconds=8)


def flying(sit_down, where, user=None):
    user = user or sit_down("Ana", training=SHORT)
    user.app.stage.prefer("live_view", where)
    user.calibrate()
    user.reach("Briefing")
    user.click("Let's go!")
    user.wait(lambda: user.mission.feedback.progress > 0.15)
    return user, Therapist(user)


@pytest.mark.parametrize("where", ["window", "panel"])
def test_the_therapist_steers_the_session_and_every_change_is_saved(sit_down, where):
    user, therapist = flying(sit_down, where)
    mission = user.mission
    shown = therapist.read()
    assert {"Reward 12–15 Hz", "Inhibit 4–7 Hz", "Cz", "Withheld", "Reward rate"} <= set(shown)
    before = mission.vitals().gauges[1].threshold
    therapist.click("Raise 4–7 Hz")
    assert mission.vitals().gauges[1].threshold == pytest.approx(1.04 * before, abs=0.01)
    therapist.click("Write a note")
    therapist.press(pygame.K_p)  # in the game, that would pause
    therapist.write('=said "hi", twice')
    therapist.press(pygame.K_RETURN)
    assert user.screen == "Flight"
    for label in ("Mark", "Add a run", "Pause"):
        therapist.click(label)
    assert (user.screen, mission.feedback.cycles) == ("Pause", 3)
    therapist.click("Go on")
    therapist.click("End the run")
    assert (user.screen, mission.feedback.cycle) == ("RestBreak", 2)
    user.click("Fly on")
    user.station.end_mission()
    [session] = list_sessions(user.station.saves)
    made = [change for change in read_changes(user.station.saves, session) if change.words]
    assert [change.name.partition("=")[0] for change in made] == [
        *("threshold_4-7", "note", "mark", "add_run", "end_run")
    ]
    assert (made[1].text, 8 < made[0].time < made[-1].time < 10) == ('=said "hi", twice', True)


def test_closing_the_second_window_leaves_the_child_flying(sit_down):
    user, __ = flying(sit_down, "window")
    user.post(pygame.WINDOWCLOSE, window=user.app.live_view.window.window)
    assert (user.app.live_view.window, user.screen) == (None, "Flight")


def test_the_panel_takes_the_keyboard_only_when_asked(sit_down):
    user, __ = flying(sit_down, "panel")
    user.press(pygame.K_F2, pygame.K_TAB, pygame.K_TAB, pygame.K_RETURN, pygame.K_ESCAPE)
    assert (user.screen, user.mission.feedback.cycles) == ("Flight", 3)
    user.press(pygame.K_ESCAPE)
    assert user.screen == "Pause"


@pytest.mark.usefixtures("arms_flown")
@pytest.mark.parametrize("where", ["window", "panel"])
def test_while_blinded_it_looks_the_same_whatever_the_arm_or_the_eeg(sit_down, where):
    pictures = []
    for mode, source in ((Mode.SHAM, "sim:strong"), (Mode.YOKED, "sim:none")):
        user = sit_down(folder=mode, source=source, training=SHORT)
        saves, player = user.station.saves, user.station.register("Ana", None)
        enrol(
            saves,
            create_study(saves, "T", [Arm("A", mode), Arm("B", mode)], "purple heron"),
            player,
        )
        user.app.stage.enter(user.station.start_mission(player))
        user.app.step(0)
        user, therapist = flying(sit_down, where, user)
        user.mission.move_threshold("12-15", 1.0)
        pictures.append([text for text in therapist.read() if not text.endswith("%")])
        assert not any("µV" in text or "Hz" in text for text in pictures[-1])
        assert (user.mission.electrodes(), user.mission.vitals().reward_rate) == ((), None)
        mission, widgets = user.mission, user.app.live_view.view.form.widgets
        assert (mission.traces(["Cz"], 5), mission.band_traces(5), mission.history(30)) == ({},) * 3
        assert not any("met " in text or text == "held" for text in therapist.read())
        assert {widget.label for widget in widgets if widget.visible} == {
            *("Pause", "Mark", "Add a run", "End the run", "Write a note", "Save"),
            *("Start the run", "Repeat the baseline", "Finish"),
        }
        mission.hand_back("12-15")
        user.station.end_mission()
        assert not any(change.words for change in read_changes(saves, list_sessions(saves)[0]))
    assert pictures[0] == pictures[1]


def test_after_a_failed_calibration_only_the_therapist_sees_why_and_chooses_bands(
    sit_down, tmp_path
):
    user = sit_down("Ana", source="sim:none", seed=3, protocol=write_protocol(tmp_path, cycles=4))
    set_pin(user.station.saves, "2468")
    user.calibrate()
    user.reach("Review")
    assert not any("%" in text or "not pass" in text for text in user.read())
    assert not user.widget("Band training").enabled
    user.click("Therapist")
    user.submit()
    assert "The calibration did not pass" in user.read()
    user.click("Band training")
    user.calibrate()
    assert (user.screen, user.mission.training.name) == ("Baseline", "Theta/beta")
    user.station.end_mission()
    kinds = [session.setup["decoder"] for session in list_sessions(user.station.saves)]
    assert kinds == ["default", "bands"]
    assert not list_players(user.station.saves)[0].settings.band_training  # for today only


def test_flying_anyway_shows_the_child_no_failure_and_no_percentage(sit_down, tmp_path):
    protocol = write_protocol(tmp_path, cycles=4, flight_seconds=2)
    user, seen = sit_down("Ana", source="sim:none", seed=3, protocol=protocol), set()
    while user.screen != "Results":
        seen |= set(user.read())
        user.app.scene.go_on()
        user.app.step(1.0)
    assert not user.mission.validation.usable
    words = " ".join(seen | set(user.read())).lower()
    assert not any(word in words for word in ("%", "fail", "not pass", "out of 100"))


def test_a_spoilt_baseline_stops_early_and_can_be_recorded_again_over_lsl(sit_down):
    sender, training = Sender(["Cz"]), SHORT.model_copy(update={"baseline_seconds": 60})
    user = sit_down("Ana", source=f"lsl:{sender.name}", training=training)
    device = user.mission.headset.device

    def feed(samples):
        sender.push(samples)
        until(lambda: device.heard == sender.sent, lambda: user.station.update(0))
        for __ in range(2 * samples.shape[1] // 250):
            user.app.step(0)

    until(lambda: device.description, lambda: user.station.update(0))
    feed(head(6)[None])
    user.calibrate()
    feed(0 * eeg(1, 11))
    assert user.screen == "Review"
    user.click("Therapist")
    assert any("had no contact" in text for text in user.read())
    user.click("Start again")
    user.click("Let's go!")
    feed(head(12)[None])
    assert (user.screen, user.mission.feedback.phase) == ("Baseline", Phase.BASELINE)


@pytest.fixture
def console(sit_down):
    user = sit_down()
    for name in ("Ana", "Bo"):
        user.station.register(name, None)
    user.unlock()
    user.click_row()
    user.click("Protocol")
    return user


def test_a_protocol_is_edited_named_and_reused_with_no_file(console, cli):
    user, saves = console, console.station.saves
    user.fill("Site", "c3 - c4")
    user.fill("Inhibit (Hz)", "3,5-7,22-36 Hz")
    user.click("Save")
    assert "a name of its own" in user.app.scene.message
    user.fill("Name", "<b>Mine")
    for label in ("Manual", "Save", "Children"):
        user.click(label)
    user.click_row(1)
    user.click("Protocol")
    user.click_row(2)
    user.click("Save")
    [mine] = own_protocols(saves)
    assert (mine.site, mine.inhibit, mine.thresholds) == (
        ("C3-C4",),
        ((3.5, 7), (22, 36)),
        "manual",
    )
    assert [(p.settings.band_training, p.settings.training) for p in list_players(saves)] == [
        (True, mine)
    ] * 2
    assert cli.json("players", "edit", "Ana", "--training", "<b>mine")["training"]["site"] == [
        "C3-C4"
    ]
    for label in ("Delete", "Delete", "Training", "Classic"):
        user.click(label)
    settings = list_players(saves)[1].settings
    assert (own_protocols(saves), settings.band_training, settings.training) == ([], False, mine)


@pytest.mark.parametrize(
    ("field", "text", "words"),
    [
        ("Reward (Hz)", "beta", "as in 12-15"),
        ("Reward (Hz)", "15-12", "1 Hz wide"),
        ("Site", " ", "Give a site"),
        ("Reward rate (%)", "0.6", "from 20 to 90"),
        ("Runs", "2.5", "whole number from 1 to 20"),
        ("Transfer runs", "last", "by their numbers"),
        ("Transfer runs", "5", "from 1 to 4"),
    ],
)
def test_a_mistake_in_the_form_is_named_and_loses_nothing(console, field, text, words):
    console.fill(field, text)
    console.click("Save")
    assert words in console.app.scene.message
    assert console.widget(field).text == text


def test_an_old_decoder_is_offered_only_to_a_child_who_has_it(console, cli):
    console.click("Training")
    assert "SMR" not in console.read()
    cli.json("players", "edit", "Ana", "--decoder", "smr")
    console.click("Training")
    assert console.widget("SMR").chosen()

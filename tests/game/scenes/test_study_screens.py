import queue
import re
import webbrowser

import pygame
import pytest

from game.clinic.children.settings import Mode
from game.clinic.recordings.decisions import secret_decisions
from game.clinic.recordings.sessions import list_sessions
from game.clinic.trial.studies import Arm, create_study, enrol, secret_mode
from tests.support import write_protocol


def _save_into(user, folder):
    user.go_to(folder)
    user.click("Save here")
    user.await_job()


def test_register_assign_play_and_review(sit_down, tmp_path, monkeypatch):
    opened = queue.Queue()
    monkeypatch.setattr(webbrowser, "open", opened.put)
    user = sit_down(protocol=write_protocol(tmp_path))
    user.unlock()
    user.click("Add a child")
    user.write("<script>Conceição")
    for label in ("Add the child", "Studies", "New study"):
        user.click(label)
    user.write("=1+1")
    user.fill("Passphrase", "purple heron")
    user.fill("Passphrase again", "purple heron")
    user.click("Treatment and strata…")
    user.fill("Session numbers", "1, 5")
    user.click("Done")
    user.click("Create the study")
    user.click("Enrol a child")
    user.click_row()
    user.click("Enrol")
    assert {"=1+1", "<script>Conceição", "Hidden"} <= set(user.read())

    for label in ("Lock", "Play with the headset", "Start", "Launch!"):
        user.click(label)
    user.wait(lambda: user.screen == "Questions" or user.app.scene.go_on())
    for answer in ("Calm", "Skip", "Skip", "Skip", "Counted", "No"):
        user.click(answer)
    assert not {"Stars", "Mean speed", "Points", "Your speed during the flight"} & set(user.read())
    user.click("Done")
    user.press(pygame.K_ESCAPE, pygame.K_ESCAPE)
    [session] = list_sessions(user.station.saves)
    assert session.answers == {"mood": "calm", "strategy": "count", "guess_child": "not_real"}

    user.unlock()
    user.click_row()
    user.click("Sessions")
    assert "No: simulated" in user.read()
    user.click("Make the report")
    _save_into(user, tmp_path)
    user.click("Open it")
    [report] = tmp_path.glob("*.html")
    assert opened.get(timeout=30) == report.resolve().as_uri()
    assert "&lt;script&gt;Conceição" in report.read_text(encoding="utf-8")

    user.click("Data")
    for label in ("Export CSV", "Export BIDS"):
        user.click(label)
        _save_into(user, tmp_path)
        user.click("Close")
    assert list(tmp_path.glob("neurorocket-export-*.csv"))
    assert list(tmp_path.glob("neurorocket-bids-*/dataset_description.json"))

    user.click("Studies")
    user.click_row()
    user.click_row()
    user.click("Control")
    assert list_sessions(user.station.saves)[0].answers["guess_therapist"] == "Control"
    user.click("Back")
    user.click("Unblind…")
    user.submit("wrong heron")
    assert (user.screen, user.app.scene.failed) == ("Unblind", True)
    user.submit("purple heron")
    assert {"Active", "Control"} & set(user.read())
    user.click("Study report")
    user.fill("Name", "study")
    _save_into(user, tmp_path)
    assert "=1+1" in (tmp_path / "study.html").read_text(encoding="utf-8")


def _everything_read(user):
    """Each screen's text, from a session and then the console. Clock times are masked."""
    pages = {}

    def note(name, counters=False):
        texts = ("#" if counters and text.isdigit() else text for text in user.read())
        texts = (re.sub(r"(?<=/\d{4}) \d\d:\d\d", " hh:mm", text) for text in texts)
        pages.setdefault(name, set()).add(tuple(texts))

    user.click("Play with the headset")
    user.click("Start")
    user.click("Launch!")
    while user.screen != "Questions":
        # The rocket's counters are the feedback itself.
        note(user.screen, counters=user.screen == "Flight")
        user.app.scene.go_on()
        user.app.step(3.0 if user.screen == "Calibration" else 1.0)
    while user.screen == "Questions":
        note(user.screen)
        user.click("Skip")
    note("Results")
    user.click("Done")
    note("StarMap")
    for room in ("Hangar", "Badges"):
        user.click(room)
        note(room)
        user.click("Back")
    user.press(pygame.K_ESCAPE, pygame.K_ESCAPE)
    user.unlock()
    note("Children")
    user.click_row()
    for __ in user.turn_every_page():
        note(user.screen)
    for section in ("Data", "Audit log", "Studies"):
        user.click(section)
        note(user.screen)
    user.click_row()
    note(user.screen)
    user.press(pygame.K_ESCAPE)
    return pages


@pytest.mark.slow
@pytest.mark.usefixtures("arms_flown")
def test_no_screens_text_differs_between_the_arms_of_a_blinded_study(sit_down, tmp_path):
    """One child, one seed and one design, at stations whose allocations differ."""

    arms = [Arm(f"Arm {number}", mode) for number, mode in enumerate(Mode)]
    protocol = write_protocol(tmp_path, attention_seconds=3, rest_seconds=3, flight_seconds=5)
    seen, speeds = {}, set()
    for seed in range(40):
        user = sit_down(folder=f"saves{seed}", protocol=protocol)
        saves, player = user.station.saves, user.station.register("Ana", None)
        study = create_study(saves, "Trial", arms, "purple heron", seed)
        enrol(saves, study, player)
        if (mode := secret_mode(saves, study, player.id)) not in seen:
            seen[mode] = _everything_read(user)
            speeds.add(secret_decisions(saves, list_sessions(saves)[0]).speed.tobytes())
        if len(seen) == len(Mode):
            break
    assert len(speeds) == len(Mode)  # each arm was really flown
    standard = seen[Mode.STANDARD]
    assert len(standard) >= 19
    for mode in Mode:
        assert seen[mode] == standard


def test_a_double_click_gives_one_answer(sit_down, tmp_path):
    user = sit_down("Ana", protocol=write_protocol(tmp_path))
    user.wait(lambda: user.screen == "Questions" or user.app.scene.go_on())
    user.double_click("Calm")
    user.click("Pause")
    user.double_click("Settings")
    user.click("Done")
    user.click_at((500, 320))  # Keep going, which lies over an answer
    user.click_at((500, 320), clicks=2)
    assert "How was your attention?" in user.read()
    user.station.end_mission()
    assert list_sessions(user.station.saves)[0].answers == {"mood": "calm"}

"""The roster, a child's record, a study's end, merging and repair, in the window."""

from contextlib import closing
from datetime import date

import pygame
import pytest

from game.cli import opening
from game.clinic.backups.backup import backup
from game.clinic.children.players import add_player, erase_player, list_players
from game.clinic.recordings.sessions import list_sessions
from game.clinic.scores.assessments import list_assessments
from game.clinic.station.pin import set_pin
from game.clinic.storage.audit import read_log
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import list_studies, study_of
from game.station import Options
from tests.game.scenes.conftest import User
from tests.support import saved_flight, write_protocol


@pytest.fixture
def user(sit_down):
    user = sit_down()
    for name in ("Ana Lima", "Ana Souza"):
        saved_flight(user.station.saves, user.station.register(name, None, "fox"))
    return user


def click(user, *labels):
    for label in labels:
        user.click(label)


def pick(user, index):
    user.click_at(user.app.scene.list._cells()[index][1].center)


def test_the_roster_shows_no_surname_and_preselects_nobody(user):
    user.click("Play with the headset")
    assert [text for text in user.read() if "Ana" in text] == ["Ana", "Ana 2"]
    user.press(pygame.K_RETURN)
    assert (user.screen, user.widget("Start").enabled) == ("Roster", False)
    user.write("Souza")
    assert "Nobody has that name" in user.read()
    user.widget("Search by name").clear()
    pick(user, 1)
    words = user.read()
    user.click("Launch!")
    assert user.mission.player.name == "Ana Souza"
    assert "Souza" not in " ".join(words + user.read())
    click(user, "Back", "Back")
    assert (user.screen, user.app.scene.list.selected) == ("Roster", None)


@pytest.mark.parametrize("way_in", [["Play with the headset"], ["Minigames", "Play"]])
def test_a_clinic_can_have_the_therapist_pick(user, way_in):
    user.unlock()
    click(user, "Station", "The therapist picks the child", "Lock", *way_in)
    assert user.screen == "Lock"
    user.submit()
    pick(user, 0)
    user.click("Back")
    assert user.screen in ("Menu", "Minigames")


def test_a_named_therapists_changes_bear_their_name(user):
    user.unlock()
    click(user, "Station", "Therapists")
    for typed in ("Rita", "1357", "1357"):
        user.submit(typed)
    click(user, "Turn the shared PIN off", "Lock", "Therapist")
    user.submit()
    assert user.screen == "Lock"
    user.submit("1357")
    user.click_row()
    click(user, "Set up", "Training", "Yoked", "Cancel")
    assert list_players(user.station.saves)[0].settings.mode == "standard"
    click(user, "Yoked", "Change the mode", "Children")
    assert "Yoked" in user.read()
    user.click("Audit log")
    assert user.read().count("Rita") == 3  # her change, her being added, and who is here
    user.click("Lock")
    user.station.register("Cy", None)
    assert [entry.who for entry in read_log(user.station.saves)[-2:]] == ["Rita", ""]


def test_a_session_is_opened_annotated_excluded_and_moved(user):
    saves = user.station.saves
    user.unlock()
    user.click_row()
    click(user, "Sessions", "Open it", "Not taken")
    user.fill("Hours", "80")
    user.click("Save")
    assert "from 0 to 24" in user.app.scene.message
    user.fill("Hours", "7,5")
    user.fill("Leave empty if there was none", "Headache")
    click(user, "Back", "Stay", "Save")
    assert "Adverse event" in user.read()
    click(user, "Open it", "Exclude…", "Exclude")
    assert "Give a reason" in user.app.scene.message
    user.submit("Fell asleep")
    assert "No: excluded" in user.read()
    click(user, "Open it", "Move…")
    user.click_row()
    user.submit("Wrong picture")
    moved = list_sessions(saves, list_players(saves)[1].id)[0]
    notes = {"medication": "not_taken", "sleep_hours": 7.5, "adverse_event": "Headache"}
    assert (moved.notes, moved.excluded) == (notes, True)
    assert [entry.reason for entry in read_log(saves)[-2:]] == ["Fell asleep", "Wrong picture"]


def test_a_child_is_added_scored_and_joined(user):
    saves = user.station.saves
    user.unlock()
    user.click("Add a child")
    for label, text in {"Name": "Ana P. Lima", "Nickname": "Nina", "Code": "P7"}.items():
        user.fill(label, text)
    click(user, "Add the child", "Assess", "Scores", "Baseline", "Teacher", "SNAP-IV")
    user.submit("31")
    click(user, "Set up", "Join…")
    user.click_row()
    user.submit("One child")
    child = list_players(saves)[0]
    assert (child.name, child.nickname, child.code) == ("Ana P. Lima", "Nina", "P7")
    [score] = list_assessments(saves, child.id)
    assert (score.timepoint, score.rater, len(list_sessions(saves, child.id))) == (
        "baseline",
        "teacher",
        1,
    )


def test_a_study_is_planned_left_and_closed(user):
    saves = user.station.saves
    user.unlock()
    click(user, "Studies", "New study")
    for label in ("Name of the study", "Passphrase", "Passphrase again"):
        user.fill(label, "purple heron")
    user.click("Treatment and strata…")
    user.click_row(4)
    user.click("Lagoon Drift")
    user.fill("Strata", "Girls; Boys")
    click(user, "Done", "Create the study")
    for __ in range(2):
        user.click("Enrol a child")
        user.click_row()
        user.click("Enrol")
        assert "stratum" in user.app.scene.message
        click(user, "Girls", "Enrol")
    treatment = list_studies(saves)[0].treatment
    assert (treatment.training.name, treatment.level.name) == ("SMR", "Lagoon Drift")
    user.click_row()
    user.click("Unblind this child…")
    user.fill("Reason", "A seizure")
    user.press(pygame.K_TAB)
    user.submit("purple heron")
    assert user.read().count("Hidden") == 1
    user.click_row()
    user.click("Withdraw…")
    user.submit("A seizure")
    assert [bool(study_of(saves, child.id)) for child in list_players(saves)] == [False, True]
    user.click("Close…")
    assert "no end score yet: 1" in user.app.scene.text
    user.click("Close the study")
    assert {"Withdrawn", "Finished", "Hidden"} <= set(user.read())
    assert "Enrol a child" not in user.read()


def test_a_merge_previews_its_matches_and_asks(user, tmp_path):
    with closing(Saves(tmp_path / "other")) as other:
        for name in ("Ana Lima", "Ana Sousa"):
            saved_flight(other, add_player(other, name, date(2016, 1, 1)))
    user.unlock()
    click(user, "Data", "Merge another station")
    user.go_to(tmp_path / "other")
    user.click("Use this folder")
    user.await_job()
    user.click("Merge")
    assert (user.app.scene.failed, len(list_sessions(user.station.saves))) == (True, 2)
    click(user, "Two children", "One child", "Merge")
    user.await_job()
    children = list_players(user.station.saves)
    assert [child.name for child in children] == ["Ana Lima", "Ana Lima (2)", "Ana Souza"]
    assert len(list_sessions(user.station.saves, children[2].id)) == 2


def test_damaged_saves_open_a_window_that_restores_them(tmp_path, monkeypatch):
    with closing(Saves(home := tmp_path / "saves")) as saves:
        saved_flight(saves, add_player(saves, "Ana"))
        set_pin(saves, "2468")
        backup(saves, tmp_path / "backup.age", passphrase="purple heron")
    (home / DATABASE).write_bytes(b"damaged" * 999)

    def therapist(app):
        user = User.__new__(User)
        user.app = app
        assert "The saves need a repair" in user.read()
        for passphrase in ("wrong heron", "purple heron"):
            user.click("Restore a backup")
            user.go_to(tmp_path / "backup.age")
            user.submit(passphrase)
            user.await_job()
            user.press(pygame.K_RETURN)
        assert not app.running
        app.close()

    monkeypatch.setattr(opening.App, "run", therapist)
    with closing(opening.open_station(home, Options())) as station:
        assert [player.name for player in station.players()] == ["Ana"]
    assert len(list(home.glob("damaged-*"))) == 1


@pytest.mark.parametrize("screen", ["StarMap", "Helmet", "Calibration", "Questions", "Results"])
def test_erasing_a_child_who_is_flying_in_another_copy_ends_with_a_message(
    sit_down, tmp_path, screen
):
    user = sit_down(protocol=write_protocol(tmp_path, cycles=4, flight_seconds=2))
    ana = user.station.register("Ana", None)
    click(user, "Play with the headset", "Start", *["Launch!"] * (screen != "StarMap"))
    user.wait(lambda: user.screen == screen or user.app.scene.go_on())
    with closing(Saves(user.station.saves.folder)) as other:
        erase_player(other, ana)
    if screen == "StarMap":
        user.click("Launch!")
    user.wait(lambda: user.screen in ("Problem", "Notice", "Menu") or user.app.scene.go_on())
    if user.screen != "Menu":
        assert any("erased" in text for text in user.read())
        user.click("Back")
    assert not list((user.station.saves.folder / "sessions").iterdir())

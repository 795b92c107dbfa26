"""Conflicts, late scores and the backup folder, in the window."""

from contextlib import closing
from datetime import date

import pytest

from game.clinic.children.players import list_players
from game.clinic.merge import merge
from game.clinic.recordings.edits import SessionNotes, annotate
from game.clinic.recordings.files import EEG_FILE
from game.clinic.recordings.sessions import list_sessions
from game.clinic.scores.assessments import add_assessment
from game.clinic.storage.audit import read_log
from game.clinic.storage.saves import Saves
from game.clinic.trial import studies
from game.clinic.trial.endings import close_study
from game.clinic.trial.scores import left_out
from tests.game.clinic.stations import sealed_flight, spoil


@pytest.fixture
def user(sit_down):
    user = sit_down()
    sealed_flight(user.station.saves, user.station.register("Ana Lima", None))
    return user


def words(user):
    return " ".join(user.read())


def test_a_merge_leads_to_its_conflicts_and_one_is_settled(user, tmp_path):
    saves = user.station.saves
    with closing(Saves(tmp_path / "other")) as other:
        merge(other, saves.folder)
        for station, event in ((saves, "Headache"), (other, "Felt <b>dizzy")):
            annotate(station, list_sessions(station)[0], SessionNotes(adverse_event=event))
    user.unlock()
    user.click("Data")
    user.click("Merge another station")
    user.go_to(tmp_path / "other")
    user.click("Use this folder")
    user.await_job()
    assert "differ on “Adverse event”" in words(user)
    user.click("Settle conflicts")
    user.click("Children")
    assert "Conflicts to settle: 1." in words(user)
    user.click("Data")
    user.click("Conflicts: 1")
    user.click_row()
    assert {"Headache", "Felt <b>dizzy", "In use"} <= {*user.read()}
    user.click_row(2)
    kept = user.app.scene.table.selected.text
    user.click("Keep the chosen value")
    assert "Give a reason" in words(user)
    user.submit("Asked her mother")
    assert "There is nothing to settle" in user.read()
    assert list_sessions(saves)[0].notes == {"adverse_event": kept}
    user.click("Audit log")
    assert "Adverse event · Asked her mother" in words(user)


def test_late_scores_are_shown_and_admitted(user):
    saves = user.station.saves
    study = studies.create_study(saves, "Trial", studies.CONTROLLED_ARMS, "purple heron")
    studies.enrol(saves, study, ana := list_players(saves)[0])
    close_study(saves, study)
    add_assessment(saves, ana.id, date.today(), "SNAP-IV", 20, "end")
    user.unlock()
    user.click("Studies")
    user.click_row()
    assert "entered after its end: 1." in words(user)
    user.click("Admit late scores…")
    user.submit("The form was in the post")
    assert "Scores admitted: 1." in user.read()
    assert (left_out(saves, study.id), read_log(saves)[-1].action) == ([], "admit scores")


def test_a_backup_folder_asks_for_its_passphrase_once_and_mends_the_saves(user, tmp_path):
    saves, folder = user.station.saves, tmp_path / "neurorocket-backups"
    user.unlock()
    user.click("Data")
    user.click("Back up to a folder")
    user.go_to(tmp_path)
    user.click("Use this folder")
    for _ in range(2):
        user.submit("purple heron")
    user.await_job()
    user.click("Close")
    second = sealed_flight(saves, list_players(saves)[0])
    user.click("Back up to a folder")
    user.click("Back up")
    user.await_job()
    user.click("Close")
    assert len([*folder.glob("sessions/*")]) == 2
    spoil(saves.session_folder(second.id) / EEG_FILE)
    user.click("Export BIDS")
    user.click("Save here")
    user.await_job()
    assert "Damaged, and left out: Ana Lima, session 2" in words(user)
    user.click("Close")
    for button, news in (("Check a backup", "The backup is sound"), ("Restore a backup", "Mended")):
        user.click(button)
        user.go_to(folder)
        user.submit("purple heron")
        user.await_job()
        assert news in words(user)
        user.click("Close")

import os
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date

import pytest

from bci.errors import InputError
from game.clinic.backups.backup import backup, restore
from game.clinic.children import players
from game.clinic.merge import MergeResult, merge
from game.clinic.recordings.files import EEG_FILE
from game.clinic.recordings.sessions import (
    COMPLETE,
    SavedSession,
    add_session,
    eeg_samples,
    list_sessions,
    update_session,
)
from game.clinic.scores.assessments import add_assessment, list_assessments, remove_assessment
from game.clinic.storage.audit import read_log
from game.clinic.storage.database import DATABASE
from game.clinic.trial import studies
from game.clinic.trial.blinding import visible_mode
from tests.game.clinic.stations import files, names

BORN = date(2015, 3, 4)


def play(saves, player, study=None, status=COMPLETE):
    session = SavedSession(
        player.id, "flight", "lsl", 1, 250.0, ["Cz"], {}, study and study.id, status=status
    )
    add_session(saves, session)
    saves.session_folder(session.id).mkdir()
    (saves.session_folder(session.id) / EEG_FILE).write_bytes(bytes(range(40)))
    return session


def test_both_ways_and_again(a, b):
    for saves in (a, b):
        play(saves, players.add_player(saves, "Ana", BORN))
    play(b, players.add_player(b, "Bia"))
    b.set_setting("pin", "theirs")
    before = files(b.folder)
    assert replace(merge(a, b.folder), notes=[]) == MergeResult(1, 2, [])
    assert files(b.folder) == before
    assert a.setting("pin") is None
    assert merge(b, a.folder).sessions == 1
    assert merge(a, b.folder) == merge(b, a.folder) == MergeResult(0, 0, [])
    assert names(a) == names(b) == ["Ana", "Bia"]
    assert files(a.folder / "sessions") == files(b.folder / "sessions")
    assert [s.number for s in list_sessions(a)] == [s.number for s in list_sessions(b)] == [1, 2, 1]
    assert "merge" in [entry.action for entry in read_log(a)]


def test_an_interrupted_merge_and_a_grown_session_are_finished(a, b):
    ana = players.add_player(b, "Ana")
    running = play(b, ana, status="interrupted")
    play(b, ana)

    def stop(done):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        merge(a, b.folder, stop)
    (b.session_folder(running.id) / EEG_FILE).write_bytes(bytes(range(80)))
    update_session(b, running.id, COMPLETE, {"stars": 3}, {"mood": "calm"})
    assert merge(b, a.folder).sessions == 0
    assert merge(a, b.folder).sessions == 2
    assert list_sessions(a) == list_sessions(b)
    assert eeg_samples(a, running) == 20


def test_what_was_erased_stays_erased(a, b):
    ana = players.add_player(a, "Ana", BORN)
    play(b, players.add_player(b, "Ana", BORN))
    bia = players.add_player(b, "Bia")
    score = add_assessment(b, bia.id, BORN, "SNAP", 3)
    merge(a, b.folder)
    players.erase_player(a, ana)
    remove_assessment(a, score)
    assert merge(a, b.folder) == MergeResult(0, 0, [])
    assert (names(a), list_assessments(a, bia.id)) == (["Bia"], [])
    assert files(a.folder / "sessions") == {}
    assert sum("here too" in note for note in merge(b, a.folder).notes) == 2
    assert (names(b), list_assessments(b, bia.id)) == (["Bia"], [])


@pytest.mark.parametrize("born", [None, date(2016, 1, 1)])
def test_namesakes_are_kept_apart(a, b, born):
    players.add_player(a, "Ana", BORN)
    players.add_player(b, "Ana", born)
    assert "Ana (2)" in merge(a, b.folder).notes[0]
    merge(b, a.folder)
    merge(a, b.folder)
    assert names(a) == names(b) == ["Ana", "Ana (2)"]


@pytest.mark.parametrize("same_id", [False, True])
def test_a_child_enrolled_twice_keeps_each_sessions_arm(a, b, same_id):
    study = studies.create_study(a, "Trial", studies.THESIS_ARMS, "a passphrase")
    players.add_player(a, "Ana")
    if not same_id:
        players.add_player(b, "Other")
    merge(b, a.folder)
    for saves in (a, b):
        child = players.find_or_add_player(saves, "Ana" if same_id else "Bia")
        studies.enrol(saves, study, child)
        play(saves, child, study)
    studies.unblind(a, study, "a passphrase")
    for _ in range(2):
        merge(a, b.folder)
        merge(b, a.folder)
    assert not studies.get_study(b, study.id).blinded
    assert names(a) == names(b)
    sql = "SELECT s.id, stratum, position FROM sessions s JOIN enrolments USING (player_id)"
    places = [sorted(map(tuple, saves.query(sql))) for saves in (a, b)]
    assert places[0] == places[1]
    assert len({place[1:] for place in places[0]}) == len(studies.members(a, study)) == 2
    assert all(visible_mode(a, s) for s in list_sessions(a))


def test_a_copied_folder_gets_a_queue_of_its_own(a, station, tmp_path):
    study = studies.create_study(a, "Trial", studies.THESIS_ARMS)
    shutil.copytree(a.folder, tmp_path / "copy")
    copy = station("copy")
    for saves, name in ((a, "Ana"), (copy, "Bia")):
        studies.enrol(saves, study, players.add_player(saves, name))
    assert "one queue" in merge(a, copy.folder).notes[0]
    assert len({s.query("SELECT stratum FROM studies")[0][0] for s in (a, copy)}) == 2


@pytest.mark.parametrize(
    ("sql", "cause"),
    [
        ("PRAGMA user_version = 999", "newer"),
        ("UPDATE sessions SET id = '../../x'", "damaged"),
        ("UPDATE players SET settings = 'x'", "damaged"),
    ],
)
def test_bad_saves_change_nothing(a, b, sql, cause):
    play(b, players.add_player(b, "Ana"))
    b.query(sql)
    before = files(a.folder)
    with pytest.raises(InputError, match=cause):
        merge(a, b.folder)
    assert files(a.folder) == before


def test_saves_left_by_a_crash_in_mid_write(a, b, tmp_path):
    players.add_player(b, "Ana")
    with closing(sqlite3.connect(b.folder / DATABASE)) as db:
        db.execute("PRAGMA cache_size = 1")
        db.execute("UPDATE players SET name = 'Half', notes = ?", ["x" * 10**6])
        crashed = shutil.copytree(b.folder, tmp_path / "crashed")
    before = files(crashed)
    merge(a, crashed)
    assert (names(a), files(crashed)) == (["Ana"], before)


def test_a_backup_gives_everything_back(a, b, tmp_path):
    study = studies.create_study(a, "Trial", studies.THESIS_ARMS, "a passphrase")
    ana = players.add_player(a, "Ana", BORN)
    studies.enrol(a, study, ana)
    play(a, ana, study)
    add_assessment(a, ana.id, BORN, "SNAP", 3)
    a.set_setting("pin", "hash")
    backup(a, file := tmp_path / "backup.zip")
    assert os.name == "nt" or file.stat().st_mode & 0o077 == 0
    assert restore(b, file) == MergeResult(1, 1, [])
    for table in ("settings", "players", "studies", "enrolments", "assessments", "sessions"):
        assert a.query(f"SELECT * FROM {table}") == b.query(f"SELECT * FROM {table}")
    assert files(a.folder / "sessions") == files(b.folder / "sessions")
    play(b, ana, study)
    b.set_setting("pin", "newer")
    assert restore(b, file) == MergeResult(0, 0, [])
    assert (len(list_sessions(b)), b.setting("pin")) == (2, "newer")


def test_the_commands_and_their_refusals(cli, b, tmp_path):
    play(b, players.add_player(b, "Ana"))
    assert cli.json("merge", b.folder) == {"players": 1, "sessions": 1, "notes": []}
    file = tmp_path / "backup.zip"
    assert cli.json("backup", file)["bytes"] > 0
    assert cli.json("restore", file, "--saves", tmp_path / "new")["sessions"] == 1
    file.write_bytes(file.read_bytes()[:-50])
    assert "damaged" in cli.refuses("restore", file)
    assert "part of the saves" in cli.refuses("backup", cli.saves / DATABASE)
    assert "Cannot write" in cli.refuses("backup", b.folder)
    assert "holds no saves" in cli.refuses("merge", tmp_path / "nowhere")
    assert "own saves" in cli.refuses("merge", cli.saves)

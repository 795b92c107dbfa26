"""The backup folder: encrypted, written a little at a time, checked, and true to erasures."""

import io
import shutil
import subprocess
import sys
from contextlib import closing
from zipfile import ZipFile

import pyrage
import pytest

from game.clinic.backups.backup import backup_reminder, backup_to_folder, restore
from game.clinic.backups.reading import verify
from game.clinic.backups.recovery import recover
from game.clinic.children.players import (
    add_player,
    erase_player,
    find_or_add_player,
    require_player,
)
from game.clinic.merge import merge
from game.clinic.recordings.files import EEG_FILE
from game.clinic.recordings.sessions import list_sessions
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import Saves
from tests.game.clinic.stations import (
    files,
    holding,
    names,
    on_a_small_disk,
    sealed_flight,
    spoil,
)

PASSPHRASE = "purple héron"


@pytest.fixture(scope="module")
def first_backup(tmp_path_factory):
    """Made once, since a passphrase is slow by design. With its secret key."""
    home = tmp_path_factory.mktemp("first")
    with closing(Saves(home / "a")) as saves:
        for name in ("Ana", "Zuleika", "Ana"):
            sealed_flight(saves, find_or_add_player(saves, name))
        saves.set_setting("pin", "hash")
        backup_to_folder(saves, home / "backups", passphrase=PASSPHRASE)
    key = pyrage.passphrase.decrypt((home / "backups" / "key.age").read_bytes(), PASSPHRASE)
    return home, pyrage.x25519.Identity.from_str(key.decode().strip())


@pytest.fixture
def folder(first_backup, tmp_path):
    return shutil.copytree(first_backup[0] / "backups", tmp_path / "backups")


@pytest.fixture
def a(first_backup, folder, station, tmp_path):
    shutil.copytree(first_backup[0] / "a", tmp_path / "a")
    backup_to_folder(saves := station("a"), folder)
    return saves


@pytest.fixture
def decrypted(first_backup, folder):
    """Gives all that the passphrase would show, read without the game."""

    def read():
        sealed = (path.read_bytes() for path in folder.rglob("*.zip.age"))
        zips = [ZipFile(io.BytesIO(pyrage.decrypt(data, [first_backup[1]]))) for data in sealed]
        return b"".join(one.read(name) for one in zips for name in one.namelist())

    return read


def eeg(saves, session):
    return saves.session_folder(session.id) / EEG_FILE


@pytest.mark.heavy
def test_a_second_backup_writes_only_what_is_new_and_gives_everything_back(
    a, folder, cli, typing, tmp_path
):
    before = files(folder / "sessions")
    sealed_flight(a, add_player(a, "Bia"))
    with eeg(a, grown := list_sessions(a)[0]).open("ab") as file:
        file.write(b"more")
    done = cli.json("backup", folder, "--saves", a.folder)
    assert (done["sessions"], done["written"], done["notes"]) == (4, 2, [])
    after = files(folder / "sessions")
    assert [path.name[:12] for path in before if before[path] != after.get(path)] == [grown.id]
    assert len(after) == 4
    assert not holding(folder, "Ana", "Zuleika", "SQLite")
    assert eeg(a, grown).read_bytes()[:16] not in b"".join(after.values())
    for secret, words in (("", "is encrypted"), ("purple heron", "does not open")):
        typing(secret)
        assert words in cli.refuses("restore", folder)
    typing(PASSPHRASE)
    assert cli.json("restore", folder) == {"players": 3, "sessions": 4, "notes": []}
    assert files(cli.saves / "sessions") == files(a.folder / "sessions")
    # The new computer has taken over, and the old one may no longer write there.
    assert cli.json("backup", folder)["written"] == 0
    assert "Restore it first" in cli.refuses("backup", folder, "--saves", a.folder)


def test_an_erasure_reaches_the_folder_at_once(a, folder, decrypted):
    [session] = list_sessions(a, (child := require_player(a, "Zuleika")).id)
    marks = b"Zuleika", eeg(a, session).read_bytes()
    assert all(mark in decrypted() for mark in marks)
    assert erase_player(a, child) == []
    assert not any(mark in decrypted() for mark in marks)
    assert len(files(folder / "sessions")) == 2


def test_an_erasure_by_a_merge_waits_for_a_disk_that_is_away(a, b, folder, decrypted, tmp_path):
    merge(b, a.folder)
    erase_player(b, require_player(b, "Zuleika"))
    away = folder.rename(tmp_path / "away")
    assert "may hold an erased child" in merge(a, b.folder).notes[-1]
    assert str(folder) in backup_reminder(a)
    assert not folder.exists()
    away.rename(folder)
    backup_to_folder(a, folder)
    assert (b"Zuleika" in decrypted(), backup_reminder(a)) == (False, "")


def test_a_copy_of_the_saves_erases_nothing_in_the_originals_folder(a, folder, station, tmp_path):
    shutil.copytree(a.folder, tmp_path / "copy")
    before = files(folder)
    erase_player(copy := station("copy"), require_player(copy, "Zuleika"))
    assert files(folder) == before


def test_other_saves_cannot_overwrite_it(a, b, folder, cli, typing):
    merge(b, a.folder)
    before = files(folder)
    assert "another station's" in cli.refuses("backup", folder, "--saves", b.folder)
    assert "part of the saves" in cli.refuses("export", "--csv", folder / "key.age")
    assert files(folder) == before
    typing(PASSPHRASE)
    assert "holds other files" in cli.refuses("backup", b.folder, "--folder")
    typing("short")
    assert "too short" in cli.refuses("backup", folder.with_name("new"), "--folder")


@pytest.mark.heavy
def test_damage_there_stays_local_is_found_and_is_written_again(a, b, folder):
    spoil(session := next(folder.glob("sessions/*")))
    spoil(folder / "key.age", 40)
    spoil(max(folder.glob("database-*"), key=lambda path: path.stat().st_mtime_ns))
    assert session.name[:12] in restore(b, folder, passphrase=PASSPHRASE).notes[0]
    assert (names(b), len(files(b.folder / "sessions"))) == (["Ana", "Zuleika"], 2)
    found = verify(folder, PASSPHRASE)
    assert (found.ok, found.damaged, len(found.notes)) == (False, [f"{session.name[:12]}/*"], 2)
    assert backup_to_folder(a, folder).written == 1
    assert verify(folder, PASSPHRASE).ok


@pytest.mark.heavy
def test_damage_here_never_replaces_a_sound_copy_and_the_folder_mends_it(a, folder):
    whole, before = files(a.folder / "sessions"), files(folder / "sessions")
    first, second, _ = list_sessions(a)
    eeg(a, first).write_bytes(b"longer, and wrong" * 100)
    eeg(a, second).unlink()
    assert backup_to_folder(a, folder).notes[0].count("eeg.f32") == 2
    assert files(folder / "sessions") == before
    a.close()
    (a.folder / DATABASE).write_bytes(b"x" * 5000)
    shutil.rmtree(a.folder / "copies")
    assert recover(a.folder, folder, passphrase=PASSPHRASE).sessions == 3
    assert files(a.folder / "sessions") == whole


_KILLED = """
import os, pathlib, sys
from game.clinic.backups import backup
from game.clinic.storage import saves

home, place, left = pathlib.Path(sys.argv[1]), pathlib.Path(sys.argv[2]), [int(sys.argv[3])]

def step(event, args):
    if event in ("os.rename", "os.remove") and home not in pathlib.Path(args[0]).parents:
        left[0] -= os.path.exists(args[0])
        if left[0] < 0:
            os._exit(9)

sys.addaudithook(step)
(backup.backup if place.suffix else backup.backup_to_folder)(saves.Saves(home), place)
"""


def killed(saves, place, step):
    command = [sys.executable, "-c", _KILLED, saves.folder, place, str(step)]
    return subprocess.run(command).returncode == 9


@pytest.mark.parametrize("step", range(5))
def test_a_killed_backup_is_finished_by_the_next(a, folder, decrypted, step):
    new = sealed_flight(a, add_player(a, "Bia"))
    assert killed(a, folder, step)
    assert b"Zuleika" in decrypted()
    backup_to_folder(a, folder)
    assert eeg(a, new).read_bytes() in decrypted()
    assert len(files(folder)) == 3 + 2 + 4  # the keys and the note, the database twice, sessions


@pytest.mark.parametrize("then", ["backup", "erase"])
def test_a_killed_one_file_backup_is_cleared_up(a, cli, tmp_path, then):
    assert killed(a, tmp_path / "backups.zip", 0)
    assert list(tmp_path.rglob("*.part"))
    if then == "backup":
        cli.json("backup", tmp_path / "elsewhere" / "two.zip", "--saves", a.folder)
    else:
        erase_player(a, require_player(a, "Zuleika"))
    assert not list(tmp_path.rglob("*.part"))


def test_a_full_backup_disk_is_called_full_and_keeps_what_it_had(a, folder, tmp_path):
    with eeg(a, sealed_flight(a, add_player(a, "Bia"))).open("ab") as file:
        file.write(bytes(2 * 10**6))
    disk = tmp_path / "disk"
    script = f'cp -r "{folder}" "{disk}/b"; game backup "{disk}/b" --saves "{a.folder}"'
    done = on_a_small_disk(disk, "1m", f'{script}; ls -A "{disk}/b/sessions"')
    assert "the disk is full" in done.stderr
    assert sorted(done.stdout.split()) == sorted(path.name for path in folder.glob("sessions/*"))

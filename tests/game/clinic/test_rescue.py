"""Backups, damage, a full disk, and a migration that is cut short."""

import io
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path
from zipfile import ZipFile

import pytest
from pyrage.passphrase import decrypt

from game.clinic import archive
from game.clinic.backup import backup, backup_reminder
from game.clinic.copies import keep_todays_copy, list_copies
from game.clinic.players import add_player, erase_player
from game.clinic.saves import DATABASE, Saves
from tests.support import saved_flight

FORMAT_1 = Path(__file__).parent / "saves" / "version-1"


def recordings(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.glob("sessions/*/*")}


def dump(file):
    with closing(sqlite3.connect(file)) as db:
        return [db.execute("PRAGMA user_version").fetchone()[0], *db.iterdump()]


def test_an_encrypted_backup_is_an_age_file(cli, saves, typing, tmp_path):
    saved_flight(saves, add_player(saves, "Zuleika"))
    file, new = tmp_path / "backup.age", ("--saves", tmp_path / "new")
    typing("short")
    assert "too short" in cli.refuses("backup", file, "--encrypt")
    typing("purple héron")
    cli.json("backup", file, "--encrypt")
    assert DATABASE in ZipFile(io.BytesIO(decrypt(file.read_bytes(), "purple héron"))).namelist()
    for secret, words in (("", "is encrypted"), ("purple heron", "does not open")):
        typing(secret)
        assert words in cli.refuses("restore", file, *new)
    typing("purple héron")
    cli.json("restore", file, *new)
    assert recordings(tmp_path / "new") == recordings(cli.saves) != {}


@pytest.mark.slow
def test_a_large_one_is_encrypted_in_parts(cli, saves, typing, tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "PART_BYTES", 900)
    ana = add_player(saves, "Ana")
    for __ in range(3):
        saved_flight(saves, ana)
    backup(saves, file := tmp_path / "backup.age", passphrase="purple heron")
    with ZipFile(file) as outer:
        assert [outer.read(name)[:14] for name in outer.namelist()] == [b"age-encryption"] * 2
    typing("purple heron")
    assert cli.json("restore", file, "--saves", tmp_path / "new")["sessions"] == 3
    assert recordings(tmp_path / "new") == recordings(cli.saves)


@pytest.mark.parametrize("damage", ["header", "pages", "empty"])
@pytest.mark.parametrize("with_backup", [True, False])
def test_a_damaged_database_is_replaced_and_kept(cli, tmp_path, damage, with_backup):
    with closing(Saves(cli.saves)) as saves:
        saved_flight(saves, add_player(saves, "Ana"))
        gone = add_player(saves, "Gone")
        backup(saves, file := tmp_path / "backup.zip")
        saved_flight(saves, add_player(saves, "Newer"))
        keep_todays_copy(cli.saves)
        erase_player(saves, gone)
    whole = (cli.saves / DATABASE).read_bytes()
    broken = {
        "header": b"x" * len(whole),
        "pages": whole[:12288] + b"\xff" * len(whole[12288:]),
        "empty": b"",
    }[damage]
    (cli.saves / DATABASE).write_bytes(broken)
    assert "neurorocket restore" in cli.refuses("sessions")
    assert "Check the path" in cli.refuses("restore", tmp_path / "missing.zip")
    assert (cli.saves / DATABASE).read_bytes() == broken
    notes = cli.json("restore", *[file] * with_backup)["notes"]
    assert [s["player"] for s in cli.json("sessions")["sessions"]] == ["Ana", "Newer"]
    assert len(cli.json("players", "list")["players"]) == 2
    assert [path.read_bytes() for path in cli.saves.glob("damaged-*")] == [broken]
    assert ("Gone was skipped, having been erased here." in notes) == with_backup


def test_five_days_of_copies_are_kept(saves):
    add_player(saves, "Ana")
    (saves.folder / "copies").mkdir()
    for day in range(1, 8):
        (saves.folder / "copies" / f"day-2020-01-0{day}.sqlite3").touch()
    keep_todays_copy(saves.folder)
    copies = list_copies(saves.folder)
    assert (len(copies), dump(copies[0])) == (5, dump(saves.folder / DATABASE))


def test_a_backup_is_overdue_a_week_after_a_real_session(saves, tmp_path):
    ana, now = add_player(saves, "Ana"), datetime.now().astimezone()
    saved_flight(saves, ana, started=now - timedelta(30), source="sim")
    saved_flight(saves, ana, started=now - timedelta(6))
    assert not backup_reminder(saves)
    saved_flight(saves, ana, started=now - timedelta(8))
    assert "overdue" in backup_reminder(saves)
    backup(saves, tmp_path / "backup.zip")
    assert not backup_reminder(saves)


@pytest.mark.parametrize("version", [1, 2])
def test_a_backup_needs_no_room_on_the_saves_disk(cli, tmp_path, version):
    """On a real small disk, in a mount namespace of its own."""
    (disk := tmp_path / "disk").mkdir()
    mount = f'mount -t tmpfs -o size=4m none "{disk}"'
    if (
        not shutil.which("unshare")
        or subprocess.run(["unshare", "-rm", "sh", "-c", mount]).returncode
    ):
        pytest.skip("no small disk can be mounted here")
    source = FORMAT_1.with_name(f"version-{version}")
    fill = f'cp -r "{source}" "{disk}/saves" && (cat /dev/zero > "{disk}/full"; true)'
    command = f'"{sys.executable}" -m game backup "{tmp_path}/b.zip" --saves "{disk}/saves"'
    subprocess.run(["unshare", "-rm", "sh", "-c", f"{mount} && {fill} && {command}"], check=True)
    cli.json("restore", tmp_path / "b.zip")
    assert recordings(cli.saves) == recordings(source)


def test_format_1s_backup_opens_whole_with_its_erased_counted_and_its_paths_gone(
    cli, typing, tmp_path
):
    old = shutil.copytree(FORMAT_1, tmp_path / "old")
    with closing(sqlite3.connect(old / DATABASE)) as db, db:
        db.execute("UPDATE studies SET enrolled = 3")  # two more, since erased
        detail = r"level: 1 -> C:\Levels\Zuleika; v2.toml; volume: 70 -> 60"
        entry = "a", "2030-01-01T00:00:00+00:00", "change player", "x", None, detail
        db.execute("INSERT INTO audit VALUES (?, ?, ?, ?, ?, ?)", entry)
    cli.json("restore", shutil.make_archive(tmp_path / "backup", "zip", old))
    assert recordings(cli.saves) == recordings(FORMAT_1)
    assert cli.json("audit")["entries"][-1]["detail"] == "level: 1 -> file; volume: 70 -> 60"
    typing("a passphrase")
    assert cli.json("study", "unblind", "Trial")["members"] == [{"player": "Enrolled", "arm": "G3"}]
    figures = cli.json("report", "--study=Trial", "--out", tmp_path / "r.html")
    assert (figures["randomised"], figures["erased"]) == (3, 2)


_KILLED = """
import json, os, pathlib, shutil, sqlite3, sys
from game.clinic import saves

source, home = map(pathlib.Path, sys.argv[1:])
for turn in range(1000):
    shutil.copytree(source, folder := home / str(turn), ignore=shutil.ignore_patterns("sessions"))
    if not (child := os.fork()):
        left = [turn]

        def step(*args):
            left[0] -= 1
            if left[0] < 0:
                os._exit(9)

        def connect(file, real=saves.connect):
            db = real(file)
            db.execute("PRAGMA cache_size = 1")  # so that half-made pages reach the disk
            db.set_trace_callback(step)
            return db

        saves.connect = connect
        sys.addaudithook(lambda event, args: event in ("open", "os.rename", "os.mkdir") and step())
        saves.Saves(folder)
        os._exit(0)
    if not os.waitpid(child, 0)[1]:
        break
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks, to be quick")
def test_a_migration_killed_at_any_step_loses_nothing(tmp_path):
    subprocess.run([sys.executable, "-c", _KILLED, FORMAT_1, tmp_path], check=True)
    folders = sorted(tmp_path.iterdir(), key=lambda path: int(path.name))
    assert len(folders) > 35
    assert any(list(folder.glob("*-journal")) for folder in folders)
    before, after = dump(FORMAT_1 / DATABASE), dump(folders[-1] / DATABASE)
    assert (before[0], after[0]) == (1, 2)
    for folder in folders:
        Saves(folder).close()
        assert dump(folder / DATABASE) == after
        assert [dump(copy) for copy in list_copies(folder)] == [before]

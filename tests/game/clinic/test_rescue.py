"""Backups, damage, a full disk, and a migration that is cut short."""

import io
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from datetime import date, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZipFile

import pytest
from pyrage.passphrase import decrypt

from bci.errors import InputError
from game.clinic.backups import archive, cipher
from game.clinic.backups.backup import backup, backup_reminder
from game.clinic.children.players import add_player, erase_player
from game.clinic.storage import copies
from game.clinic.storage.copies import keep_todays_copy, list_copies
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import Saves
from game.clinic.storage.schema import VERSION
from game.station import Options, Station
from tests.game.clinic.stations import clock_wrong_by, files, on_a_small_disk, spoil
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


# age refuses for excessive work three times, in its own words, as it does on a busy computer.
_BUSY = """
import re, pyrage
real, refusals = pyrage.passphrase.decrypt, iter(range(3, 0, -1))
harder = lambda data: re.sub(rb"(scrypt \\S+) \\d+", rb"\\1 40", data)
pyrage.passphrase.decrypt = lambda data, key: real(harder(data) if next(refusals, 0) else data, key)
"""


def test_a_busy_computer_does_not_call_the_right_passphrase_wrong(monkeypatch):
    cipher.seal(io.BytesIO(b"a plan"), sealed := io.BytesIO(), "green kite")
    monkeypatch.setattr(cipher, "_CHILD", _BUSY + cipher._CHILD)
    assert cipher.unseal(io.BytesIO(sealed.getvalue()), "green kite", Path()).read() == b"a plan"
    monkeypatch.setattr(cipher, "_CHILD", cipher._CHILD.replace("range(3,", "range(999,"))
    with pytest.raises(InputError, match="Close other programs"):
        cipher.unseal(io.BytesIO(sealed.getvalue()), "green kite", Path())
    damaged = re.sub(rb"(scrypt \S+) \d+", rb"\1 40", sealed.getvalue())
    with pytest.raises(cipher.Unopened):
        cipher.unseal(io.BytesIO(damaged), "green kite", Path())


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


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_a_backup_needs_no_room_on_the_saves_disk(cli, tmp_path, version):
    """On a real small disk, in a mount namespace of its own."""
    disk = tmp_path / "disk"
    source = FORMAT_1.with_name(f"version-{version}")
    fill = f'cp -r "{source}" "{disk}/saves" && (cat /dev/zero > "{disk}/full"; true)'
    done = on_a_small_disk(
        disk, "4m", f'{fill} && game backup "{tmp_path}/b.zip" --saves "{disk}/saves"'
    )
    assert done.returncode == 0, done.stderr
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


def test_a_repair_keeps_what_the_command_line_changed_and_says_how_far_it_went(cli):
    cli.json("players", "add", "Ana")
    cli.json("study", "create", "Trial", "--preset=controlled")
    cli.json("study", "enrol", "Trial", "Ana")
    cli.json("study", "withdraw", "Trial", "Ana", "--reason=Headaches")
    last = datetime.fromisoformat(cli.json("audit")["entries"][-1]["time"])
    (cli.saves / DATABASE).write_bytes(b"x" * 5000)
    assert f"{last:%H:%M}. Enter again" in cli.json("restore")["notes"][0]
    assert cli.json("study", "show", "Trial")["withdrawn"] == ["Ana"]


def test_a_repair_counts_the_changes_that_it_could_not_keep(cli):
    cli.json("players", "add", "Ana")
    kept = files(cli.saves / "copies")
    cli.json("players", "add", "Bia")
    shutil.rmtree(cli.saves / "copies")
    (cli.saves / "copies").mkdir()
    for name, data in kept.items():
        (cli.saves / "copies" / name).write_bytes(data)
    with closing(sqlite3.connect(cli.saves / DATABASE)) as db:
        [[page]] = db.execute("SELECT rootpage FROM sqlite_master WHERE name = 'players'")
    spoil(cli.saves / DATABASE, 4096 * (page - 1))
    assert "that are lost: 1." in cli.json("restore")["notes"][0]


def test_a_copy_made_by_a_clock_in_2037_does_not_stay_the_newest(cli, monkeypatch):
    with monkeypatch.context() as patch, clock_wrong_by(4000):
        patch.setattr(copies, "date", SimpleNamespace(today=lambda: date(2037, 1, 1)))
        cli.json("players", "add", "Ana")
    os.utime(list_copies(cli.saves)[0], (2.12e9, 2.12e9))
    cli.json("players", "add", "Bia")
    assert "2037" not in list_copies(cli.saves)[0].name
    (cli.saves / DATABASE).write_bytes(b"")
    assert cli.json("restore")["players"] == 2


def test_a_game_that_stays_open_keeps_its_copy_fresh(tmp_path, monkeypatch):
    monkeypatch.setattr(copies, "_WATCH_SECONDS", 0.02)
    with closing(Station(tmp_path, Options())) as station:
        station.register("Zuleika", None)
        for _ in range(500):
            if list_copies(tmp_path):
                break
            time.sleep(0.02)
        assert b"Zuleika" in list_copies(tmp_path)[0].read_bytes()


_KILLED = """
import json, os, pathlib, shutil, sqlite3, sys
from game.clinic.storage import saves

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
    assert (before[0], after[0]) == (1, VERSION)
    for folder in folders:
        Saves(folder).close()
        assert dump(folder / DATABASE) == after
        assert [dump(copy) for copy in list_copies(folder)] == [before]

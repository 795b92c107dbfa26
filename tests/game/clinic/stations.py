"""What the tests of merging, damage and backups share."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from datetime import datetime, timedelta
from unittest import mock

import pytest

from game.clinic.children.players import list_players
from game.clinic.merge import merge
from game.clinic.recordings.files import Checksum, session_files
from game.clinic.recordings.sessions import save_checksums
from game.clinic.storage import audit
from tests.support import saved_flight


def names(saves):
    return [player.name for player in list_players(saves)]


def files(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def holding(folder, *texts):
    """The files that hold any of these texts."""
    return [path for path, data in files(folder).items() if any(t.encode() in data for t in texts)]


def both_ways(a, b):
    """The notes of both merges, as one text."""
    return " ".join(merge(a, b.folder).notes + merge(b, a.folder).notes)


def sealed_flight(saves, player, study=None, **changes):
    """As `saved_flight`, with the checksums that a real session saves."""
    session = saved_flight(saves, player, study, **changes)
    paths = session_files(saves.session_folder(session.id))
    save_checksums(saves, session.id, {p.name: Checksum().after(p.read_bytes()) for p in paths})
    return session


def spoil(file, at=None, filler=b"\xa5"):
    """Overwrites 512 bytes, or what is left, from the middle of a file."""
    data = bytearray(file.read_bytes())
    at = len(data) // 2 if at is None else at
    data[at : at + 512] = filler * len(data[at : at + 512])
    file.write_bytes(data)


@contextmanager
def clock_wrong_by(days):
    class Clock(datetime):
        @classmethod
        def now(cls):
            return datetime.now() + timedelta(days)

    with mock.patch.object(audit, "datetime", Clock):
        yield


def on_a_small_disk(disk, size, script, **options):
    """Runs a shell script with a real small disk mounted. In it, `game` is the command line."""
    disk.mkdir(exist_ok=True)
    mount = f'mount -t tmpfs -o size={size} none "{disk}"'
    shell = ["unshare", "-rm", "sh", "-c"]
    if not shutil.which("unshare") or subprocess.run([*shell, mount]).returncode:
        pytest.skip("no small disk can be mounted here")
    game = f'game() {{ "{sys.executable}" -m game "$@"; }}'
    command = [*shell, f"{game}; {mount} && {script}"]
    return subprocess.run(command, capture_output=True, text=True, **options)

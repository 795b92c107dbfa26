"""A folder that refuses new files, although Windows says that it may be written to."""

import ctypes
import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

# As before Python 3.13.13, where `tempfile` tries this many names before it gives up.
_OLD_PYTHON = "import tempfile; tempfile.TMP_MAX = 2**31 - 1; from game.cli import main; main()"


def writable(folder):
    try:
        (probe := folder / "probe").touch()
    except PermissionError:
        return False
    probe.unlink()
    return True


def set_lock(folder, on):
    if hasattr(ctypes.windll.ntdll, "wine_get_version"):
        # Wine leaves permissions to Linux, where only this flag binds root.
        unix = ctypes.cdll.kernel32.wine_get_unix_file_name
        unix.restype = ctypes.c_char_p
        path = unix(str(folder)).decode()
        steps = [("chmod", "u-w"), ("chattr", "+i")] if on else [("chattr", "-i"), ("chmod", "u+w")]
        for program, change in steps * 10:  # Wine cannot wait for a Linux program, or see it fail
            if writable(folder) != on:
                return
            with suppress(OSError):
                subprocess.run(["start.exe", "/unix", f"/usr/bin/{program}", change, path])
            time.sleep(0.5)
        pytest.fail(f"The lock on {folder} did not change.")
    else:
        everyone = "*S-1-1-0"
        change = ["/deny", f"{everyone}:(WD,AD)"] if on else ["/remove:d", everyone]
        subprocess.run(["icacls", folder, *change], check=True, capture_output=True)


@contextmanager
def locked(folder):
    folder.mkdir(parents=True, exist_ok=True)
    try:
        set_lock(folder, True)
        assert (writable(folder), os.access(folder, os.W_OK)) == (False, True)
        yield folder
    finally:
        set_lock(folder, False)


def refusal(cli, *args):
    command = [sys.executable, "-c", _OLD_PYTHON, *map(str, args), "--saves", cli.saves]
    done = subprocess.run(command, capture_output=True, text=True, timeout=40)
    assert done.returncode == 2, done.stderr
    return done.stderr


@pytest.mark.parametrize(
    ("command", "name"),
    [("report --player Ana --out", "a.html"), ("export --csv", "a.csv"), ("backup", "a.zip")],
)
def test_a_file_in_a_locked_folder_is_refused_at_once(cli, tmp_path, command, name):
    cli.json("players", "add", "Ana")
    with locked(tmp_path / "locked") as folder:
        assert "another place" in refusal(cli, *command.split(), folder / name)
        assert not list(folder.iterdir())


def test_a_session_in_locked_saves_is_refused_at_once(cli):
    cli.json("players", "add", "Ana")
    with locked(cli.saves / "sessions"):
        said = refusal(cli, "session", "--player", "Ana", "--source", "sim", "--headless")
    assert "Make it writable" in said

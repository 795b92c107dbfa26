"""Starting with no console, crashing, and checking the computer."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest

from bci.errors import install_command
from game.clinic.storage.database import DATABASE
from game.computer import checkup
from game.ui.display import in_pixels
from game.ui.pacing import Pacer
from game.version import VERSION
from tests.support import text_of

ROOT = Path(__file__).parents[2]
# As `pythonw` starts it. The box is the one part that would wait for a person.
_NO_CONSOLE = """
import ctypes, pathlib, sys
sys.stdin = sys.stdout = sys.stderr = None
import game.computer.crash, pygame
home = pathlib.Path(sys.argv.pop(1))
game.computer.crash.log_file = lambda: home / "logs" / "neurorocket.log"

def box(*words):
    (home / "box.txt").write_text(" ".join(map(str, words)), encoding="utf-8")

pygame.display.message_box = box
if sys.platform == "win32":
    ctypes.windll.user32.MessageBoxW = box
{fault}
from game.cli import main
main()
"""
_IN_A_FRAME = """
import game.app
game.app.has_display = lambda: True
game.app.App.step = lambda app, dt: {}
"""


def start(home, fault, *args):
    program = _NO_CONSOLE.format(fault=fault)
    command = [sys.executable, "-c", program, home, *args, "--saves", home / "Zuleika"]
    code = subprocess.run(command, cwd=ROOT).returncode
    box, log = home / "box.txt", home / "logs" / "neurorocket.log"
    return code, *(file.read_text(encoding="utf-8") if file.exists() else "" for file in (box, log))


@pytest.mark.parametrize(
    ("fault", "logged"),
    [
        (_IN_A_FRAME.format("{}['Zul' + 'eika']"), "KeyError"),
        (_IN_A_FRAME.format("open(home / 'Zuleika' / 'none')"), "errno=2"),
        ("sys.modules['typer'] = None", "name=typer"),
    ],
)
def test_a_failure_with_no_console_is_shown_and_logged_without_names(tmp_path, fault, logged):
    code, box, log = start(tmp_path, fault)
    assert (code, "had to close" in box, "neurorocket.log" in box) == (1, True, True)
    assert all(words in log for words in (logged, VERSION, "game.cli:"))
    assert not any(words in log for words in ("Zuleika", str(ROOT), str(tmp_path)))


def test_bad_input_with_no_console_is_shown(tmp_path):
    code, box, log = start(tmp_path, "", "players", "show", "Nobody")
    assert (code, "There is no player Nobody" in box, log) == (2, True, "")


def test_a_crash_outside_python_is_told_at_the_next_start(tmp_path):
    assert start(tmp_path, _IN_A_FRAME.format("__import__('os').abort()"))[0]
    code, box, log = start(tmp_path, _IN_A_FRAME.format("app.stage.quit()"))
    assert (code, "without warning" in box, '"app.py"' in log, str(ROOT) in log) == (
        0,
        True,
        True,
        False,
    )
    assert [path.name for path in (tmp_path / "logs").iterdir()] == ["neurorocket.log"]


def test_check_finds_what_works_and_gives_a_remedy_for_the_rest(cli, tmp_path):
    cli.saves.mkdir()
    (cli.saves / DATABASE).write_bytes(b"damaged" * 99)
    result = cli.json("check", "--out", out := tmp_path / "help.txt")
    found = {one["name"]: one for one in result["checks"]}
    passed = {name for name, one in found.items() if one["ok"]}
    assert (passed - {"disk"}, result["ok"]) == ({"lsl", "brainflow"}, False)
    assert all(one["remedy"] for one in found.values() if not one["ok"])
    assert "neurorocket restore" in found["saves"]["remedy"]
    text = out.read_text(encoding="utf-8")
    assert ("saves: FAILED" in text, VERSION in text, str(tmp_path) in text) == (True, True, False)
    assert ".txt" in cli.refuses("check", "--out", cli.saves / DATABASE)


def test_lsl_that_will_not_load_is_a_finding(tmp_path):
    (broken := tmp_path / "liblsl.so").write_bytes(b"")
    command = [sys.executable, "-m", "game", "check", "--json", "--out", tmp_path / "help.txt"]
    environment = os.environ | {"PYLSL_LIB": str(broken)}
    done = subprocess.run(
        [*command, "--saves", tmp_path], env=environment, capture_output=True, cwd=ROOT
    )
    remedy = json.loads(done.stdout)["checks"][0]["remedy"]
    assert ("Visual C++" if sys.platform == "win32" else "PYLSL_LIB") in remedy


@pytest.mark.parametrize(
    ("refresh", "late", "words"), [(60, 2, ""), (60, 20, "Close other"), (30, 0, "60 Hz or more")]
)
def test_the_display_is_judged_by_its_refresh_and_its_dropped_frames(refresh, late, words):
    found = checkup.judge_display(refresh, [1 / refresh] * 100 + [2 / refresh] * late)
    assert (found.ok, words in found.remedy) == (not words, True)
    assert f"{late / (100 + 2 * late):.0%} dropped" in found.detail


def test_a_display_that_is_steadily_slow_fails():
    assert not checkup.judge_display(60, [1 / 50] * 100).ok


def test_the_version_is_shown_and_saved(cli, capsys, tmp_path):
    from game.cli.commands import run

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert (run(["--version"]), capsys.readouterr().out) == (
        0,
        f"Neurorocket {project['version']}\n",
    )
    report = cli.json("demo", "--headless", "--training=smr")["report"]
    assert cli.json("sessions")["sessions"][0]["version"] == VERSION
    assert text_of(Path(report)).count(f"Neurorocket {VERSION}") == 2


def test_the_advice_to_install_names_the_games_own_python():
    assert install_command("brainflow").startswith(f'"{Path(sys.executable).parent}')


def test_a_click_on_a_retina_screen_is_scaled_to_its_pixels():
    import pygame

    window = SimpleNamespace(size=(640, 360), get_surface=lambda: pygame.Surface((1280, 720)))
    click = pygame.Event(pygame.MOUSEBUTTONDOWN, pos=(10, 20), button=1, window=window)
    assert (in_pixels(click).pos, in_pixels(click).button) == ((20, 40), 1)


@pytest.mark.parametrize(
    ("flushes", "sleeps"), [([0.9], False), ([0.1, 1.0], False), ([0, 0], True)]
)
def test_no_sleep_follows_a_compositor_that_waited(monkeypatch, flushes, sleeps):
    """Each flush takes this share of a refresh. One that is minimised or remote does not wait."""
    now, slept, pacer = [0.0], [], Pacer()
    monkeypatch.setattr("time.perf_counter", lambda: now[0])
    monkeypatch.setattr("time.sleep", slept.append)
    pacer.compositor = lambda: now.__setitem__(0, now[0] + flushes.pop(0) / 60)
    pacer.mark()
    pacer.wait()
    assert (bool(slept), flushes) == (sleeps, [])

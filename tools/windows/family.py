"""A plan's round trip, for the rehearsal. It runs on Windows, in a throwaway account.

The clinic is the installed library. The home is the installed game, started by opening the plan's
file, and worked with the real mouse and keys.
"""

import ctypes
import os
import sys
import time
from collections.abc import Callable
from contextlib import closing
from ctypes import wintypes
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import psutil
from platformdirs import user_documents_path

from game.clinic.children.players import Player, add_player, list_players, update_player
from game.clinic.home import issuing, receiving
from game.clinic.home.plan import Terms
from game.clinic.recordings.sessions import list_sessions
from game.clinic.station.protocols import presets
from game.clinic.storage.saves import Saves
from game.content.paths import default_saves

_WINDOWS: Any = ctypes
_USER = _WINDOWS.windll.user32
_PASSPHRASE, _ENTER = "green kite", "\r"
_KEY_UP, _PRESS, _RELEASE, _CLOSE = 0x2, 0x2, 0x4, 0x10
_LAST_ERROR = 32  # of those that opening a file can give
# The middles of buttons, on the game's screen of 1280 by 720.
_PICTURE, _LAUNCH, _ALL_WELL, _NEXT = (640, 240), (850, 648), (380, 450), (1080, 574)
_CHECK_SIGNAL, _SEND = (730, 648), (280, 604)


def _until(done: Callable[[], object], meanwhile: Callable[[], None] = lambda: None) -> None:
    deadline = time.monotonic() + 120
    while not done():
        assert time.monotonic() < deadline, "It never happened."
        meanwhile()
        time.sleep(0.5)


def _window() -> int:
    window = _USER.FindWindowW(None, "Neurorocket")
    return int(window if _USER.IsWindowVisible(window) else 0)


def _click(x: float, y: float) -> None:
    size = wintypes.RECT()
    _USER.GetClientRect(_window(), ctypes.byref(size))
    scale = min(size.right / 1280, size.bottom / 720)
    across, down = size.right / 2 + scale * (x - 640), size.bottom / 2 + scale * (y - 360)
    point = wintypes.POINT(round(across), round(down))
    _USER.ClientToScreen(_window(), ctypes.byref(point))
    _USER.SetCursorPos(point.x, point.y)
    for step in _PRESS, _RELEASE:
        time.sleep(0.2)
        _USER.mouse_event(step, 0, 0, 0, 0)
    time.sleep(0.4)


def _type(text: str) -> None:
    for key in map(ord, text.upper()):
        for way in 0, _KEY_UP:
            _USER.keybd_event(key, _USER.MapVirtualKeyW(key, 0), way, 0)
            time.sleep(0.02)


def _issue_and_open(clinic: Saves, home: Saves, child: Player, protocol: str) -> None:
    short = {"baseline_seconds": 10.0, "runs": 1, "run_seconds": 8.0}
    training = presets()[protocol].model_copy(update=short)
    settings = child.settings.model_copy(update={"training": training, "band_training": True})
    child = update_player(clinic, replace(child, settings=settings))
    file = user_documents_path() / f"plano da Conceição {protocol}.neuroplan"
    issuing.issue(clinic, child, Terms(sessions=2, until=date.max), file, _PASSPHRASE)
    shell = _WINDOWS.windll.shell32
    assert shell.ShellExecuteW(None, None, str(file), None, str(file.parent), 1) > _LAST_ERROR
    _until(_window)
    _until(lambda: not _USER.IsHungAppWindow(_window()))
    time.sleep(4)  # until its first frame
    _click(640, 355)
    _type(_PASSPHRASE + _ENTER)
    _until(
        lambda: (
            [one.settings.training.reward for one in list_players(home) if one.settings.training]
            == [training.reward]
        )
    )
    time.sleep(1.5)


def _quit() -> None:
    _USER.GetWindowThreadProcessId(_window(), ctypes.byref(pid := wintypes.DWORD()))
    game = psutil.Process(pid.value)
    _USER.PostMessageW(_window(), _CLOSE, 0, 0)
    game.wait(30)  # it outlives its window, and the installer refuses until it has gone


def rehearse(folder: Path) -> None:
    """Raises AssertionError unless the session reaches the clinic's saves in `folder`."""
    del os.environ["SDL_VIDEODRIVER"]
    with closing(Saves(folder)) as clinic, closing(Saves(default_saves())) as home:
        other, child = add_player(clinic, "Bruno Reis"), add_player(clinic, "Conceição Lima")
        _issue_and_open(clinic, home, child, "smr")
        for button in _PICTURE, _LAUNCH, _ALL_WELL, _NEXT, _CHECK_SIGNAL:
            _click(*button)
        _until(
            lambda: any(s.status == "complete" for s in list_sessions(home)), lambda: _type(_ENTER)
        )
        _quit()
        _issue_and_open(clinic, home, child, "theta-beta")
        _click(*_SEND)
        _type(_ENTER)
        _until(lambda: any(user_documents_path().glob("*.neuroback")))
        _quit()
        [back] = user_documents_path().glob("*.neuroback")
        assert [receiving.receive(clinic, back).sessions for __ in range(2)] == [1, 0]
        [flown] = list_sessions(clinic, child.id)
        assert (flown.home, flown.source, flown.counts) == (True, "lsl", True)
    for path in filter(Path.is_file, default_saves().rglob("*")):
        assert not any(word.encode() in path.read_bytes() for word in ("Bruno", other.id)), path
    print("A session flown at home has reached the clinic.")


if __name__ == "__main__":
    rehearse(Path(sys.argv[1]))

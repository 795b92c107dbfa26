"""A hand on the real mouse. It is a process of its own, since the game's may be frozen."""

import ctypes
import subprocess
import sys
import time

_DOWN, _UP = 0x2, 0x4
_SYSTEM_COMMAND, _MOVE_BY_TITLE = 0x112, 0xF012


def play(app, done, seconds=60):
    """Runs the game on the real clock until something is so."""
    deadline = time.monotonic() + seconds
    while not done():
        assert time.monotonic() < deadline, f"still at {type(app.scene).__name__}"
        app.step(app.wait_for_frame())


def press(app, x, y, seconds, slide=0):
    """Holds the left button at a place on the screen, while the game runs as best it can."""
    with subprocess.Popen([sys.executable, __file__, *map(str, (x, y, seconds, slide))]) as hand:
        play(app, lambda: hand.poll() is not None)
    assert hand.returncode == 0


def _hand(x, y, seconds, slide):
    user = ctypes.windll.user32
    user.SetProcessDPIAware()
    user.SetCursorPos(round(x), round(y))
    time.sleep(0.2)
    if slide and hasattr(ctypes.windll.ntdll, "wine_get_version"):
        # Wine leaves the title bar to X. A press on it sends this, which starts the same loop.
        window = user.FindWindowW(None, "Neurorocket")
        user.PostMessageW(window, _SYSTEM_COMMAND, _MOVE_BY_TITLE, round(y) << 16 | round(x))
    else:
        user.mouse_event(_DOWN, 0, 0, 0, 0)
    for step in range(1, 11):
        time.sleep(seconds / 10)
        if slide:
            user.SetCursorPos(round(x + slide * step / 10), round(y))
    user.mouse_event(_UP, 0, 0, 0, 0)
    time.sleep(0.3)


if __name__ == "__main__":
    _hand(*map(float, sys.argv[1:]))

"""A real X11 desktop with a compositor, another program's film on it, and a way to look."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from PIL import ImageGrab

from game.bench import desktop

SIZE = 1280, 720
needs_a_desktop = pytest.mark.skipif(
    not (desktop.available() and all(map(shutil.which, ("xdotool", "openbox", "xwininfo")))),
    reason="needs Debian's xvfb, xcompmgr, openbox, xdotool and x11-utils",
)


def light(x=300, y=400):
    """What a screenshot shows at this pixel, from 0 to 255."""
    return ImageGrab.grab(xdisplay=os.environ["DISPLAY"]).getpixel((x, y))[1]


def xdotool(*words):
    return subprocess.run(["xdotool", *map(str, words)], capture_output=True, text=True).stdout


def shown(title):
    """Whether a window with this title is on the screen. xdotool cannot read SDL's titles."""
    return b"IsViewable" in subprocess.run(["xwininfo", "-name", title], capture_output=True).stdout


def until(done, step=lambda: time.sleep(0.03), seconds=30):
    deadline = time.monotonic() + seconds
    while not done():
        assert time.monotonic() < deadline, "it never happened"
        step()


@contextmanager
def film(*words):
    """Plays the film, and gives a function that lists the clicks and keys that it has had."""
    with desktop.running(sys.executable, str(Path(__file__).with_name("player.py")), *words) as one:
        os.set_blocking(one.stdout.fileno(), False)
        heard = []
        yield lambda: heard.extend((one.stdout.buffer.read() or b"").decode().split()) or heard

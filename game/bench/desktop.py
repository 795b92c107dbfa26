"""An X11 desktop that nobody sees, with a compositor, for measuring and testing the veil."""

import os
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from bci.errors import InputError
from game.film import desktop

_SERVER = "Xvfb -displayfd 1 -nolisten tcp -noreset -screen 0"
_PATIENCE_SECONDS = 20.0


def available() -> bool:
    """Says whether the programs that make one are installed."""
    return bool(shutil.which("Xvfb") and shutil.which("xcompmgr"))


@contextmanager
def running(*command: str) -> Iterator[subprocess.Popen[str]]:
    """Runs a program for as long as the block lasts."""
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    with subprocess.Popen(command, stdout=pipe, stderr=nowhere, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def virtual_desktop(size: tuple[int, int]) -> Iterator[tuple[int, int]]:
    """Makes one this process's display, and yields the ids of its server and its compositor."""
    before = dict(os.environ)
    with ExitStack() as stack:
        stack.callback(os.environ.update, before)
        stack.callback(os.environ.clear)
        server = stack.enter_context(running(*_SERVER.split(), "{}x{}x24".format(*size)))
        assert server.stdout
        os.environ.pop("WAYLAND_DISPLAY", None)
        display = f":{server.stdout.readline().strip()}"  # written once it is ready
        os.environ.update(DISPLAY=display, XDG_SESSION_TYPE="x11", SDL_VIDEODRIVER="x11")
        compositor = stack.enter_context(running("xcompmgr"))
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while desktop.problem():
            if time.monotonic() > deadline:
                raise InputError("Xvfb and xcompmgr did not start. Run each by hand to see why.")
            time.sleep(0.02)
        yield server.pid, compositor.pid

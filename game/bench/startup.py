"""From a fresh process to the drawn menu, beside a fresh process that only imports pyRiemann."""

import subprocess
import sys
from contextlib import closing
from pathlib import Path
from statistics import median
from time import perf_counter

from bci.errors import InputError
from game.bench.groups import Figures
from game.clinic.storage.saves import Saves
from game.station import WELCOMED

_READY = "import os; print('ready', flush=True); os._exit(0)"
_IMPORT = f"import pyriemann; {_READY}"
# The real command, stopped at the first frame that has all of its art.
_MENU = f"""
from game.cli import main
import game.app

def step(app, dt, step=game.app.App.step):
    step(app, dt)
    if not app.display.canvas.images.behind:
        {_READY}

game.app.App.step = step
game.app.has_display = lambda: True
main()
"""


def _seconds(program: str, *arguments: str) -> float:
    started = perf_counter()
    command = [sys.executable, "-c", program, *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        if any(line.startswith(b"ready") for line in process.stdout):
            return perf_counter() - started
    raise InputError("The benchmark could not start the game or pyRiemann. Install again.")


def measure(folder: Path, quick: bool) -> Figures:
    with closing(Saves(folder / "saves")) as saves:
        saves.set_setting(WELCOMED, True)
    runs = [
        (_seconds(_MENU, "--saves", str(folder / "saves")), _seconds(_IMPORT))
        for _ in range(2 if quick else 8)
    ]
    menu, library = (median(times) for times in zip(*runs[1:], strict=True))  # the first warms up
    return {"menu_seconds": menu, "import_pyriemann_seconds": library, "ratio": menu / library}

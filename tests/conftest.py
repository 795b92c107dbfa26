import io
import json
import os
import random
import tempfile
import time
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import settings

# Before anything loads liblsl, NumPy or SDL. Child processes inherit all of it.
os.environ["LSLAPICFG"] = str(Path(__file__).with_name("lsl_api.cfg"))
os.environ["SDL_VIDEODRIVER"] = os.environ["SDL_AUDIODRIVER"] = "dummy"
os.environ["XDG_STATE_HOME"] = str(Path(tempfile.gettempdir(), "neurorocket-tests"))  # the log
os.environ["LANGUAGE"] = "en"
os.environ["PYGAME_HIDE_SUPPORT_PROMPT"] = "1"
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

# A run that passed midnight would have two todays, so a late one moves to where it is noon.
if time.localtime().tm_hour == 23 and hasattr(time, "tzset"):
    os.environ["TZ"] = f"NOON{time.gmtime().tm_hour - 12:+}"
    time.tzset()

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _english_afterwards():
    yield
    from bci.language import set_language

    set_language("en")


@pytest.fixture(autouse=True)
def _same_seeds():
    """A session that is given no seed draws one. In a test it draws the same ones every time."""
    with patch("secrets.randbelow", random.Random(0).randrange):
        yield


@pytest.fixture(scope="session")
def data():
    from tests.support import data_folder

    if not (folder := data_folder()):
        pytest.skip("no real EEG: set NEUROROCKET_DATA to the reference data folder")
    return folder


class Cli:
    """The real command line, in this process, on a saves folder of its own."""

    def __init__(self, capsys, saves):
        self._capsys = capsys
        self.saves = saves

    def run(self, *args):
        from game.cli.commands import run

        args = [str(arg) for arg in args]
        if args[0] not in ("evaluate", "bench") and "--saves" not in args:
            args += ["--saves", str(self.saves)]
        self._capsys.readouterr()
        code = run(args)
        self.out, self.err = self._capsys.readouterr()
        return code

    def json(self, *args):
        assert self.run(*args, "--json") == 0, self.err
        return json.loads(self.out)

    def refuses(self, *args):
        """The one-line message."""
        assert self.run(*args, "--json") == 2, self.out
        assert self.out == ""
        return self.err.strip().splitlines()[-1]


@pytest.fixture
def cli(capsys, tmp_path):
    return Cli(capsys, tmp_path / "saves")


@pytest.fixture
def saves(cli):
    """The command line's, open."""
    from game.clinic.storage.saves import Saves

    with closing(Saves(cli.saves)) as saves:
        yield saves


@pytest.fixture
def arms_flown(monkeypatch):
    """Lets the simulator fly a study's arm, as only a headset does. Else it flies `standard`."""
    monkeypatch.setattr("game.training.mission.is_worn", lambda source: True)


@pytest.fixture
def typing(monkeypatch):
    """Pipes a secret into the next command."""
    return lambda text: monkeypatch.setattr("sys.stdin", io.StringIO(text + "\n"))

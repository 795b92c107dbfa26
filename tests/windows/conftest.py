"""Real windows on Windows, or under Wine. Elsewhere these tests are skipped."""

import sys
from contextlib import ExitStack, closing

import pytest

from game.app import App
from game.station import Options, Station


@pytest.fixture(autouse=True)
def _only_on_windows():
    if sys.platform != "win32":
        pytest.skip("needs Windows, or Wine: python run.py test-windows")


@pytest.fixture
def app(tmp_path, monkeypatch):
    """The game at its menu, in a window that is really on the screen."""
    monkeypatch.delenv("SDL_VIDEODRIVER")
    with ExitStack() as stack:
        station = stack.enter_context(closing(Station(tmp_path / "saves", Options("sim:strong"))))
        app = stack.enter_context(closing(App(station, size=(640, 360))))
        stack.callback(station.end_mission)
        app.display.window.position = 1100, 200
        yield app

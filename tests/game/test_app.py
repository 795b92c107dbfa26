import os
import subprocess
import sys
from contextlib import closing

import pygame
import pytest

from bci.errors import InputError
from game.app import App, has_display
from game.content.paths import LEVELS
from game.station import Options, Station


def _fly(saves, source="sim:strong", screenshots=None):
    protocol = LEVELS / "protocols" / "demo.toml"
    station = Station(saves, Options(source=source, protocol=protocol, seed=1, realtime=False))
    try:
        player = station.register("Ana", None)
        app = App(station, player=player, headless=True, screenshots=screenshots)
        mission = station.mission
        app.run()
        return mission.outcome()
    finally:
        station.close()


@pytest.mark.heavy
def test_headless_flies_silently_and_screenshots_change_nothing(tmp_path, capfd):
    plain = _fly(tmp_path / "a")
    photographed = _fly(tmp_path / "b", screenshots=tmp_path / "shots")
    assert plain.status == "complete"
    assert plain.speeds == photographed.speeds
    assert capfd.readouterr().out == ""
    shots = {path.stem[3:]: path for path in (tmp_path / "shots").glob("*.png")}
    screens = {"helmet", "calibration-attention", "calibration-rest", "flight", "results"}
    assert screens <= shots.keys()
    assert pygame.image.load(shots["flight"]).size == (1366, 768)


@pytest.mark.heavy
def test_headless_goes_on_after_a_failed_calibration(tmp_path):
    outcome = _fly(tmp_path, "sim:none")
    assert (outcome.status, outcome.validation.usable) == ("complete", False)


def test_headless_raises_what_a_window_would_show(tmp_path):
    with closing(Station(tmp_path, Options(source="sim", realtime=False))) as station:
        app = App(station, player=station.register("Ana", None), headless=True)
        station.mission.error = "The disk is full."
        with pytest.raises(InputError, match="The disk is full"):
            app.run()
        assert station.mission is None


def test_headless_leaves_the_environment_as_it_was(tmp_path, monkeypatch):
    monkeypatch.delenv("SDL_VIDEODRIVER")
    monkeypatch.delenv("SDL_AUDIODRIVER")
    with closing(Station(tmp_path, Options(source="sim", realtime=False))) as station:
        app = App(station, headless=True)
        assert pygame.display.get_driver() == "dummy"
        app.run()
    assert not {"SDL_VIDEODRIVER", "SDL_AUDIODRIVER"} & os.environ.keys()


def test_an_unusable_screenshot_folder_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Screenshots"):
        _fly(tmp_path / "saves", screenshots=tmp_path / "file")


@pytest.mark.parametrize("driver", ["dummy", "offscreen", "no-such-driver"])
def test_a_window_that_nobody_sees_is_no_display(monkeypatch, driver):
    monkeypatch.setenv("SDL_VIDEODRIVER", driver)
    assert not has_display()


def test_the_menu_needs_nothing_heavy():
    heavy = "{'scipy', 'sklearn', 'pyriemann', 'mne', 'pylsl'}"
    code = f"import sys, game.app; print(*{heavy} & sys.modules.keys(), end='')"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout == b""
    )

"""The veil's window on Windows: its styles, its opacity, and what a click on it reaches."""

import ctypes
from ctypes import byref, c_void_p, wintypes

import pytest

from bci.bands.protocol import BandProtocol
from game.film.pane import TITLE
from game.station import Options
from game.training.planning import plan_mission
from tests.windows.desk import play, press

TOPMOST, TRANSPARENT, TOOL_WINDOW, LAYERED, NO_ACTIVATE = 0x8, 0x20, 0x80, 0x80000, 0x8000000
CAPTION, SIZE_BOX, STYLE, EXTENDED_STYLE = 0xC00000, 0x40000, -16, -20
TRAINING = BandProtocol(reward=[[15, 18]], baseline_seconds=10, run_seconds=600, probes=False)


@pytest.mark.slow
def test_the_veil_is_layered_follows_the_signal_lets_clicks_by_and_goes_at_stop(app):
    user = ctypes.WinDLL("user32")
    user.FindWindowW.restype = user.WindowFromPoint.restype = c_void_p

    def alpha():
        value, flags = wintypes.BYTE(), wintypes.DWORD()
        assert user.GetLayeredWindowAttributes(veil, None, byref(value), byref(flags))
        assert flags.value == 2  # by alpha, and with no colour key
        return value.value % 256

    station, options = (
        app.stage.station,
        Options("sim:strong", seed=1, training=TRAINING, film=True),
    )
    app.stage.enter(mission := station.start(station.register("Ana", None), plan_mission, options))
    app.step(0)
    while mission.feedback.waiting or not mission.feedback.cycle:
        assert not mission.error
        app.scene.go_on()
        app.step(0.25)
    play(app, lambda: app.film.veil.ready)
    veil, bar = c_void_p(user.FindWindowW(TITLE, TITLE)), app.film.bar
    wanted = TOPMOST | TRANSPARENT | TOOL_WINDOW | LAYERED | NO_ACTIVATE
    assert user.GetWindowLongW(veil, EXTENDED_STYLE) & wanted == wanted
    assert not user.GetWindowLongW(veil, STYLE) & (CAPTION | SIZE_BOX)
    wanted = TOPMOST | NO_ACTIVATE
    assert user.GetWindowLongW(c_void_p(bar.window.handle), EXTENDED_STYLE) & wanted == wanted
    user.GetWindowRect(veil, byref(area := wintypes.RECT()))
    assert (user.IsWindowVisible(veil), area.right, area.bottom) == (
        True,
        user.GetSystemMetrics(78),
        user.GetSystemMetrics(79),
    )
    assert user.IsIconic(c_void_p(app.display.window.handle))

    mission.move_threshold("15-18", 90)  # out of reach
    play(app, lambda: alpha() > 100)
    assert alpha() <= 191
    assert user.WindowFromPoint(wintypes.POINT(400, 600)) != veil.value
    mission.paused = True
    play(app, lambda: alpha() < 10)

    stop = next(widget for widget in app.scene.form.widgets if widget.label == "Stop")
    (left, top), (x, y) = bar.window.position, bar.canvas.to_pixels(stop.rect.center)
    press(app, left + x, top + y, 0.2)
    play(app, lambda: not user.FindWindowW(TITLE, TITLE))
    assert (app.scene.name, user.IsIconic(c_void_p(app.display.window.handle))) == ("results", 0)

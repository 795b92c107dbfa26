"""The click that brings a window forward must also press what it lands on."""

import time

from game.scenes.pause import PauseScene
from tests.windows.desk import play, press


def click(app, window, canvas, form, label):
    widget = next(one for one in form.widgets if one.label == label)
    (left, top), (x, y) = window.position, canvas.to_pixels(widget.rect.center)
    press(app, left + x, top + y, 0.2)


def test_the_first_click_in_each_window_counts(app):
    station, game = app.stage.station, app.display.window
    app.stage.prefer("live_view", "window")
    app.stage.enter(mission := station.start_mission(station.register("Ana", None)))
    marks = []
    mission.mark = lambda note="": marks.append(note)
    app.step(0)
    play(app, lambda: app.scene.go_on() or (mission.session_id and not mission.feedback.waiting))
    live, settled = app.live_view, time.monotonic() + 1
    play(app, lambda: time.monotonic() > settled and game.focused)
    for turn in (1, 2):
        click(app, live.window.window, live.canvas, live.view.form, "Mark")
        assert (live.window.window.focused, len(marks)) == (True, turn)
        label = "Pause" if turn == 1 else app.scene.form.widgets[0].label
        click(app, game, app.display.canvas, app.scene.form, label)
        assert (game.focused, isinstance(app.scene, PauseScene)) == (True, turn == 1)

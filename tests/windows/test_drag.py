"""While a title bar is held, Windows keeps the game's main thread in a loop of its own."""

import threading
import time
from contextlib import closing
from datetime import date
from functools import partial
from itertools import pairwise

from bci.steady_state.feedback import Job, Move, Phase
from game.rover.planning import RoverOptions, plan_rover
from game.rover.setup import record_screening
from tests.windows.desk import play, press
from tests.windows.device import Device, LoopbackLink

_HELD = 3.0  # seconds


def drag(app):
    left, top = app.display.window.position
    press(app, left + 200, top - 8, _HELD, slide=40)


def test_the_device_gets_stop_while_the_title_bar_is_held(app, monkeypatch):
    monkeypatch.setattr("game.rover.planning.ModbusLink", LoopbackLink)
    station, frames = app.stage.station, []
    player = record_screening(station.saves, station.register("Ana", None), date.today())
    changes = {"lights": "steady", "baseline_seconds": 0, "cue_seconds": 30, "method": "mc"}
    with closing(Device()) as device:
        rover = RoverOptions(Job.TEST, changes=changes, modbus_port=device.port)
        app.stage.enter(run := station.start(player, partial(plan_rover, rover=rover)))
        app.step(0)
        play(app, lambda: app.scene.go_on() or run.feedback.phase is Phase.RUNNING)
        update = run.update
        run.update = lambda dt: (update(dt), frames.append(time.time()))
        for __ in range(4):  # the pilot may happen to stop as the hand reaches for the window
            play(app, lambda: run.feedback.move is not Move.STOP)
            frames.clear()
            drag(app)
            last, resumed = max(pairwise(frames), key=lambda pair: pair[1] - pair[0])
            if moving := [value for when, value in device.commands if when < last + 0.1][-1]:
                break
        station.end_mission()
    assert resumed - last > _HELD / 2, "the window was not held"
    assert moving
    stopped = min(when - last for when, value in device.commands if when > last and value == 0)
    print(f"Stop came {stopped:.3f} s into a hold of {resumed - last:.1f} s")
    assert stopped <= 0.35
    assert [value for when, value in device.commands if when < resumed - 0.1][-1] == 0


def test_other_threads_run_while_the_title_bar_is_held(app):
    ticks, over = [], threading.Event()

    def tick():
        while not over.wait(0.02):
            ticks.append(time.monotonic())

    play(app, lambda: not app.loading)
    before = app.display.window.position
    (thread := threading.Thread(target=tick)).start()
    try:
        drag(app)
    finally:
        over.set()
        thread.join()
    assert app.display.window.position != before, "the window was not dragged"
    assert max(later - earlier for earlier, later in pairwise(ticks)) < _HELD / 3

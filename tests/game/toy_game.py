"""A whole game in one module: keep still, and each calm second earns a star."""

import numpy as np
from pygame import FRect

from bci.errors import InputError
from bci.task import Task
from game.games.base import Card, Game
from game.scenes.console.child.tab import ChildTab
from game.scenes.session import ActivityScene
from game.scenes.stage import Step
from game.session.activity import Activity
from game.session.booking import book, check_source

SECONDS, CALM_UV = 4, 300


def require(stream):
    if "Cz" not in stream.channels:
        raise InputError("Statues needs Cz. Add that electrode.")


class KeepingStill(Task):
    def __init__(self, headset, stream, fitter, listeners, seconds, save):
        super().__init__(headset, stream, fitter, listeners)
        self._seconds, self._save, self._second, self.calm = seconds, save, [], []

    def _step(self):
        return "statue", round(self._stream.rate) - len(self._second)

    def _consume(self, chunk, start, event):
        if event == "statue":
            self._second += chunk[self._stream.channels.index("Cz")].tolist()
        if len(self._second) == round(self._stream.rate):
            self.calm.append(bool(np.ptp(self._second) < CALM_UV))
            self._save([(len(self.calm), int(self.calm[-1]))])
            self._second = []
            self.done = self.complete = len(self.calm) == self._seconds


class Statues(Activity):
    fits = False
    calm = ()

    def _require(self, stream):
        require(stream)

    def _start(self, stream, recorder, listeners):
        save = recorder.table(StatuesGame.decisions_file, ("time", "calm"))
        seconds = self._booking.record.setup["seconds"]
        return KeepingStill(self._headset, stream, self._fitter, listeners, seconds, save)

    def _play(self, dt):
        self.calm = self._task.calm

    def _results(self):
        return {"stars": sum(self.calm), "accuracy": sum(self.calm) / max(len(self.calm), 1)}

    def _news(self):
        return len(self.calm)


class StatueScene(ActivityScene):
    def update(self, dt):
        if self.mission.status == "complete":
            self.stage.finish()


class StatueResultsScene(ActivityScene):
    def draw(self, canvas):
        canvas.text(f"Calm seconds: {sum(self.mission.calm)}", (640, 360))

    def go_on(self):
        self.stage.leave()


class StatuesTabScene(ChildTab):
    @staticmethod
    def heading():
        return "Statues"

    def lay_out(self):
        self.button(FRect(self.left, 170, 200, 40), "Longer", self._lengthen, "plus")

    def _lengthen(self):
        self.set("games", self.player.settings.games | {"statues": 2 * SECONDS})


class StatuesGame(Game):
    key = "statues"
    decisions_file = "statues_seconds.csv"
    events = {"statue": "The player keeps still."}  # noqa: RUF012

    def title(self):
        return "Statues"

    def cards(self):
        return [Card("Statues", "Keep as still as you can.", "moon")]

    def check(self, options):
        check_source(options, require)

    def plan(self, saves, player, options, markers):
        setup = {"seconds": player.settings.games.get(self.key, SECONDS)}
        return Statues(book(saves, player, options, markers, self.key, setup))

    def screens(self):
        return lambda visit: StatueResultsScene if visit.step is Step.RESULTS else StatueScene

    def console_tabs(self):
        return [StatuesTabScene]

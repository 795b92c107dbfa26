"""Checking this computer."""

from concurrent.futures import Future, ThreadPoolExecutor
from datetime import date
from pathlib import Path

from pygame import FRect

from bci.language import _
from game.computer import checkup
from game.computer.checkup import Finding
from game.scenes.console.chooser import SaveScene
from game.scenes.console.console import Console
from game.scenes.console.job import show_saved
from game.scenes.console.screen import Screen
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.pacing import refresh_rate

_WARM_SECONDS = 0.6  # the screen's fade is no fair test
_STEP = 72


class CheckScene(Screen):
    """The display is timed first, by this screen's own frames, with nothing else running."""

    name = "console-check"

    def __init__(self, console: Console) -> None:
        super().__init__(console, FRect(140, 24, 1000, 672), _("Check this computer"))
        self.findings: list[Finding] = []
        self.rest: Future[list[Finding]] | None = None
        self._intervals: list[float] = []
        self.every_refresh = True
        self._save = self.footer(_("Save a file to send for help"), self._choose, "file")
        self._save.enabled = False
        self.form.focus = self.footer(_("Back"), self.escape, "back")
        found = checkup.versions()
        about = f"Neurorocket {found['neurorocket']} · Python {found['python']} · {found['system']}"
        self.note(about, self.left, 104)

    def update(self, dt: float) -> None:
        super().update(dt)
        if self.rest is None:
            self._time_frame(dt)
        elif self.rest.done() and not self._save.enabled:
            self.findings += self.rest.result()
            self._save.enabled = True

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        for row, found in enumerate(self.findings):
            y = 164 + _STEP * row
            icon, colour = ("check", theme.TEAL) if found.ok else ("alert", theme.CORAL)
            parts.token(canvas, icon, (self.left + 16, y), 15, colour)
            canvas.text(found.title, (self.left + 44, y), 18, bold=True, width=140)
            words, ink = f"{found.detail} {found.remedy}", theme.MUTED if found.ok else theme.WHITE
            canvas.text(words, (self.left + 190, y), 15, ink, width=self.width - 190, lines=3)
        if not self._save.enabled:
            canvas.text(_("Checking…"), (self.left + 44, 164 + _STEP * len(self.findings)), 18)

    def _time_frame(self, dt: float) -> None:
        self._intervals += [dt] * (self.time > _WARM_SECONDS and dt > 0)
        if sum(self._intervals) >= checkup.WATCH_SECONDS:
            self.every_refresh = False
            self.findings.append(checkup.judge_display(refresh_rate(), self._intervals))
            self.findings.append(checkup.judge_sound(self.stage.sound.audible))
            self.stage.sound.play("check")
            pool = ThreadPoolExecutor(1, "check")
            self.rest = pool.submit(checkup.check_headsets_and_saves, self.saves.folder)
            pool.shutdown(wait=False)

    def _choose(self) -> None:
        def write(path: Path) -> None:
            checkup.write_help_file(path, self.findings)
            show_saved(self.console, _("Done"), path)

        name = f"neurorocket-check-{date.today()}"
        self.stage.push(SaveScene(self.console, _("Choose where to save"), name, ".txt", write))

"""Long work, such as a report, in a thread behind a progress bar."""

import re
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date
from pathlib import Path
from typing import Generic, TypeVar

from pygame import FRect

from bci.errors import InputError
from bci.language import _
from game.clinic.storage.cancelling import Cancelled, cancelled_by
from game.clinic.storage.saves import Saves
from game.computer.browser import show_file
from game.scenes.console.chooser import SaveScene
from game.scenes.console.console import Console
from game.scenes.console.dialog import DIALOG, DialogScene
from game.scenes.console.screen import Screen
from game.ui import parts, theme
from game.ui.canvas import Canvas

Progress = Callable[[float], None]
_Result = TypeVar("_Result")
_PATIENCE_SECONDS = 5.0


class JobScene(Screen, Generic[_Result]):
    """Runs `work` in a thread, on a connection of its own, and then `done` in the frame loop.

    The thread is no daemon: closing the window lets it finish, and leaves no half-written file.
    Cancelling stops it at its next `checkpoint`, and `cancelled` then says how things stand.
    """

    name = "console-job"

    def __init__(
        self,
        console: Console,
        title: str,
        work: Callable[[Saves, Progress], _Result],
        done: Callable[[_Result], None],
        *,
        cancelled: Callable[[], None] | None = None,
        can_cancel: bool = True,
    ) -> None:
        super().__init__(console, DIALOG, title)
        self._share = 0.0
        self._done = done
        self._cancelled = cancelled or self._say_cancelled
        self._asked = threading.Event()
        self._asked_at = 0.0
        # With no focus, so that the Enter which started the job cannot also stop it.
        self._cancel = self.footer(_("Cancel"), self.escape, "cross")
        self._cancel.visible = self._cancel.enabled = can_cancel
        self.form.focus = None
        pool = ThreadPoolExecutor(1)
        self.future = pool.submit(self._run, work)
        pool.shutdown(wait=False)

    def update(self, dt: float) -> None:
        self.stage.idle.touch()  # whoever waits for it has not gone away
        super().update(dt)
        if not self.future.done():
            if self._asked.is_set() and self.time > self._asked_at + _PATIENCE_SECONDS:
                self._stop_waiting()
            return
        self.stage.pop()
        try:
            self._done(self.future.result())
        except Cancelled:
            self._cancelled()
        except (InputError, OSError) as error:
            self.stage.push(DialogScene(self.console, _("That did not work"), str(error)))

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        canvas.art("computer", (theme.MIDDLE, 316 + parts.bob(self.sway, 4)), 140)
        parts.bar(canvas, FRect(self.left, 416, self.width, 16), self._share)
        canvas.text(f"{self._share:.0%}", (theme.MIDDLE, 460), bold=True, align="centre")

    def escape(self) -> None:
        if self._cancel.enabled:
            self.title, self._cancel.enabled, self._asked_at = _("Cancelling…"), False, self.time
            self._asked.set()

    def _say_cancelled(self) -> None:
        if isinstance(below := self.stage.scenes[-1], Screen):
            below.say(_("Cancelled. Nothing was changed."))

    def _stop_waiting(self) -> None:
        """Gives the console back, since a drive that has gone away may never answer."""
        text = _(
            "The job will stop as soon as it can. If a network drive or a memory stick does not "
            "answer, connect it again. Then check what was saved."
        )
        self.stage.pop()
        self.stage.push(DialogScene(self.console, _("Still stopping"), text))

    def _run(self, work: Callable[[Saves, Progress], _Result]) -> _Result:
        with closing(Saves(self.saves.folder)) as saves, cancelled_by(self._asked):
            saves.who = self.saves.who
            return work(saves, self._advance)

    def _advance(self, share: float) -> None:
        self._share = share


def show_saved(
    console: Console, title: str, path: Path, opens: Path | None = None, notes: Sequence[str] = ()
) -> None:
    """Says where a job's file is, and offers to open it or its folder."""

    def browse() -> None:
        # Some browsers do not return until they are closed.
        threading.Thread(target=show_file, args=(opens or path.parent,), daemon=True).start()

    text = " ".join([*notes, _("Saved as {path}").format(path=path)])
    answers = {_("Open it") if opens else _("Open its folder"): browse}
    dialog = DialogScene(console, title, text, answers, _("Close"))
    dialog.form.focus = dialog.form.widgets[0]
    console.stage.push(dialog)


def make_report(
    console: Console, about: str, write: Callable[[Saves, Path, Progress], object]
) -> None:
    def start(path: Path) -> None:
        job = JobScene(
            console,
            _("Making the report…"),
            lambda saves, progress: write(saves, path, progress),
            lambda __: show_saved(console, _("The report is ready"), path, opens=path),
        )
        console.stage.push(job)

    # Letters and digits only: a name such as ../x or CON must not steer the path.
    name = "-".join(["report", *re.findall(r"\w+", about[:40]), date.today().isoformat()])
    console.stage.push(SaveScene(console, _("Save the report"), name, ".html", start, private=True))

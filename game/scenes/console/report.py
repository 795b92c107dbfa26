"""Making a report: where to save it, the wait, and opening it."""

import re
from collections.abc import Callable
from datetime import date
from pathlib import Path

from bci.language import _
from game.clinic.storage.saves import Saves
from game.scenes.console.chooser import SaveScene
from game.scenes.console.console import Console
from game.scenes.console.job import JobScene, Progress, show_saved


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
    console.stage.push(SaveScene(console, _("Save the report"), name, ".html", start))

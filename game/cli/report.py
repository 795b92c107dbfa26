"""`report`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from bci.errors import InputError
from bci.language import _
from game.cli.options import Json, SavesFolder, open_saves
from game.cli.output import show_record, warn_if_synced
from game.clinic.children.players import require_player
from game.clinic.trial.studies import require_study

_Out = Annotated[Path, Option("--out", metavar="FILE.html", help="Where to write it.")]
_Player = Annotated[str | None, Option("--player", metavar="NAME", help="A player's report.")]
_Study = Annotated[str | None, Option("--study", metavar="NAME", help="A study's report.")]


@contextmanager
def _bar() -> Iterator[Callable[[float], None]]:
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), redirect_stdout=False, redirect_stderr=False)
    task = bar.add_task(_("Writing the report"), total=1)

    def advance(done: float) -> None:
        bar.start()  # not before: a refusal is one line
        bar.update(task, completed=done)

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()


def report(
    out: _Out,
    player: _Player = None,
    study: _Study = None,
    saves: SavesFolder = None,
    json: Json = False,
    handout: Annotated[bool, Option("--handout", help="One page for a player's parents.")] = False,
    sessions: Annotated[
        bool | None,
        Option(
            "--sessions/--no-sessions",
            help="Print a player's sessions too, or leave them out. By default they are folded.",
        ),
    ] = None,
) -> None:
    """Write a player's or a study's report, as one HTML file."""
    from game.clinic.reports import write_handout, write_player_report, write_study_report

    warn_if_synced(out)
    with open_saves(saves) as folder, _bar() as advance:
        if player is not None and study is None:
            write = write_handout if handout else partial(write_player_report, sessions=sessions)
            write(folder, child := require_player(folder, player), out, advance)
            subject = {"player": child.name}
        elif handout:
            raise InputError(_("A handout is for one player's parents. Give only --player."))
        elif study is not None and player is None:
            trial = require_study(folder, study)
            subject = {"study": trial.name} | write_study_report(folder, trial, out, advance)
        else:
            raise InputError(_("A report is of one player or one study. Give --player or --study."))
    show_record({**subject, "file": str(out)}, json)

"""`sessions`."""

from typing import Annotated, Any

from pydantic import ValidationError
from typer import Argument, Context, Option, Typer

from bci.errors import InputError
from game.cli.options import Json, Reason, SavesFolder, open_saves
from game.cli.output import show_record, show_rows
from game.clinic.children.players import get_player, list_players, require_player
from game.clinic.recordings import edits
from game.clinic.recordings.sessions import eeg_seconds
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import Shown, shown_session, shown_sessions
from game.content.toml_file import explain

app = Typer()

Id = Annotated[str, Argument(metavar="SESSION_ID")]


def _row(saves: Saves, session: Shown, player: str) -> dict[str, Any]:
    return {
        "session_id": session.id,
        "player": player,
        "number": session.number or None,
        "started": session.started.isoformat(timespec="seconds"),
        "game": session.game,
        "film": session.film,
        "status": session.status,
        "simulated": session.simulated,
        "eeg_seconds": eeg_seconds(saves, session),
        "mode": session.mode,
        "excluded": session.excluded,
        "version": session.version,
        "home": session.home,
    }


def _show(saves: Saves, session_id: str, json: bool) -> None:
    session = shown_session(saves, session_id)
    row = _row(saves, session, get_player(saves, session.player_id).name)
    show_record(row | {"notes": edits.SessionNotes(**session.notes).model_dump()}, json)


def sessions(saves: SavesFolder = None, json: Json = False) -> None:
    """List the saved sessions, oldest first."""
    with open_saves(saves) as folder:
        saved = shown_sessions(folder)
        names = {player.id: player.name for player in list_players(folder, demo=True)}
        rows = [_row(folder, session, names[session.player_id]) for session in saved]
    show_rows("sessions", rows, json)


@app.callback(invoke_without_command=True)
def _list(context: Context, saves: SavesFolder = None, json: Json = False) -> None:
    """List the saved sessions, oldest first; or annotate, exclude or move one."""
    if not (command := context.invoked_subcommand):
        sessions(saves, json)
    elif saves or json:
        raise InputError(f"Put the options after the command: neurorocket sessions {command} ...")


@app.command()
def show(session_id: Id, saves: SavesFolder = None, json: Json = False) -> None:
    """Show one session, with its notes."""
    with open_saves(saves) as folder:
        _show(folder, session_id, json)


@app.command()
def annotate(
    session_id: Id,
    notes: str | None = None,
    medication: Annotated[str | None, Option(metavar="taken|not_taken")] = None,
    sleep_hours: Annotated[float | None, Option(help="The night before.")] = None,
    adverse_event: Annotated[str | None, Option(help="What happened.")] = None,
    reason: Annotated[str, Option(help="Needed to change what was noted before.")] = "",
    saves: SavesFolder = None,
    json: Json = False,
) -> None:
    """Add notes to a session."""
    given = {"text": notes, "medication": medication, "sleep_hours": sleep_hours}
    given["adverse_event"] = adverse_event
    with open_saves(saves) as folder:
        session = shown_session(folder, session_id)
        values = session.notes | {key: value for key, value in given.items() if value is not None}
        try:
            edits.annotate(folder, session, edits.SessionNotes.model_validate(values), reason)
        except ValidationError as error:
            raise InputError(explain(error, edits.SessionNotes)) from error
        _show(folder, session_id, json)


@app.command()
def exclude(session_id: Id, reason: Reason, saves: SavesFolder = None, json: Json = False) -> None:
    """Leave a session out of trends and studies."""
    with open_saves(saves) as folder:
        edits.exclude(folder, shown_session(folder, session_id), reason)
        _show(folder, session_id, json)


@app.command()
def include(session_id: Id, reason: Reason, saves: SavesFolder = None, json: Json = False) -> None:
    """Take an excluded session back."""
    with open_saves(saves) as folder:
        edits.exclude(folder, shown_session(folder, session_id), reason, excluded=False)
        _show(folder, session_id, json)


@app.command()
def move(
    session_id: Id, player: str, reason: Reason, saves: SavesFolder = None, json: Json = False
) -> None:
    """Give a session to the child who really flew it."""
    with open_saves(saves) as folder:
        edits.move(
            folder, shown_session(folder, session_id), require_player(folder, player), reason
        )
        _show(folder, session_id, json)

"""`settings`, `voices`, `pin` and `audit`."""

from typing import Annotated, get_args

from typer import Option, Typer

from bci.errors import InputError
from bci.language import LANGUAGES
from game.cli.options import Json, SavesFolder, open_saves, read_secret
from game.cli.output import show_record, show_rows
from game.clinic.children.players import list_players
from game.clinic.station.pin import set_pin
from game.clinic.station.preferences import LiveView, read_preferences, write_preferences
from game.clinic.station.therapists import set_shared_pin
from game.clinic.storage.audit import change_setting, read_log
from game.clinic.trial.studies import list_studies
from game.content.voices import prepare_recordings

pin = Typer(help="The PIN that keeps children out of the console.")


def settings(
    search_network: Annotated[
        bool | None, Option(help="Look for headsets beyond this computer.")
    ] = None,
    markers: Annotated[bool | None, Option(help="Send events as an LSL marker stream.")] = None,
    language: Annotated[
        str | None, Option(metavar="en|pt-BR", help="For children who have none of their own.")
    ] = None,
    saves: SavesFolder = None,
    json: Json = False,
    live_view: Annotated[
        str | None, Option(metavar="off|window|panel", help="The therapist's, during a flight.")
    ] = None,
    therapist_picks: Annotated[
        bool | None, Option(help="Ask for the PIN before showing the roster.")
    ] = None,
    clinic: Annotated[str | None, Option(help="The clinic's name, for reports.")] = None,
    speed_stream: Annotated[
        bool | None, Option(help="Offer the speed as an LSL stream. Never for a blinded child.")
    ] = None,
) -> None:
    """Show or change this station's settings."""
    known = {code.lower(): code for code in LANGUAGES}
    code = known.get((language or "").lower().replace("_", "-"))
    if language is not None and code is None:
        raise InputError(f"There is no language {language!r}. Use {' or '.join(LANGUAGES)}.")
    if live_view not in (None, *get_args(LiveView)):
        raise InputError(f"There is no live view {live_view!r}. Use off, window or panel.")
    given = {
        "search_network": search_network,
        "markers": markers,
        "therapist_picks": therapist_picks,
        "speed_stream": speed_stream,
    }
    with open_saves(saves) as folder:
        for key, value in given.items():
            if value is not None:
                change_setting(folder, key, value)
        if clinic is not None:
            change_setting(folder, "clinic", clinic.strip()[:80])
        if chosen := {k: v for k, v in {"language": code, "live_view": live_view}.items() if v}:
            write_preferences(folder, read_preferences(folder).model_copy(update=chosen))
        switches = {key: folder.setting(key, False) for key in given}
        preferences = read_preferences(folder).model_dump(include={"language", "live_view"})
        show_record({**switches, **preferences, "clinic": folder.setting("clinic", "")}, json)


def voices(saves: SavesFolder = None, json: Json = False) -> None:
    """Make the folder for your own recorded voices, with a sheet of file names and lines."""
    with open_saves(saves) as folder, folder.explained():
        show_record(prepare_recordings(folder.folder), json)


@pin.command("set")
def set_(saves: SavesFolder = None, json: Json = False) -> None:
    """Ask for a new PIN."""
    with open_saves(saves) as folder:
        set_shared_pin(folder, read_secret("New PIN", twice=True))
    show_record({"pin": True}, json)


@pin.command()
def reset(saves: SavesFolder = None, json: Json = False) -> None:
    """Remove a forgotten PIN. The console then asks for a new one."""
    with open_saves(saves) as folder:
        set_pin(folder, None)
    show_record({"pin": False}, json)


def audit(saves: SavesFolder = None, json: Json = False) -> None:
    """Show the audit log, oldest first."""
    with open_saves(saves) as folder:
        players = {player.id: player.name for player in list_players(folder, demo=True)}
        studies = {study.id: study.name for study in list_studies(folder)}
        rows = [
            {
                "time": entry.time.isoformat(timespec="seconds"),
                "action": entry.action,
                "player": players.get(entry.player_id or "", entry.player_id),
                "study": studies.get(entry.study_id or ""),
                "detail": entry.detail,
                "who": entry.who or None,
                "reason": entry.reason or None,
            }
            for entry in read_log(folder)
        ]
    show_rows("entries", rows, json)

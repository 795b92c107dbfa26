"""`scales`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option, Typer

from bci.errors import InputError
from bci.language import LANGUAGES, Language
from game.cli import options as o
from game.cli.output import say, show_record, show_rows
from game.clinic.children.players import Player, require_player
from game.clinic.scores.scales import Scale, bare, list_scales, remove_scale, require_scale
from game.clinic.scores.wording import load_file, questions_of, wordings
from game.clinic.station.preferences import read_preferences
from game.clinic.storage.saves import Saves

app = Typer(help="Questionnaires: their scoring, their wording and their printed forms.")

_Scale = Annotated[str, Argument(metavar="SCALE")]
Out = Annotated[Path, Option("--out", metavar="FILE.html", help="Where to write it.")]
LanguageName = Annotated[str | None, Option("--language", help="en or pt-BR.")]


def _language(typed: str) -> Language:
    for key in LANGUAGES:
        if bare(key) == bare(typed):
            return key
    raise InputError(f"--language is {typed!r}; use {' or '.join(LANGUAGES)}.")


def form_language(saves: Saves, player: Player, typed: str | None) -> Language:
    """Gives the language that was asked for, or else the child's, or else the station's."""
    usual = player.settings.language or read_preferences(saves).language
    return _language(typed) if typed else usual


def _record(saves: Saves, scale: Scale) -> dict[str, Any]:
    words = {key: one.model_dump(mode="json") for key, one in wordings(saves, scale).items()}
    return scale.model_dump(mode="json") | {"wording": words}


def _row(saves: Saves, scale: Scale) -> dict[str, Any]:
    record = _record(saves, scale)
    return record | {key: list(record[key]) for key in ("subscales", "wording")}


@app.command("list")
def list_(saves: o.SavesFolder = None, json: o.Json = False) -> None:
    """List the scales that can be answered item by item."""
    with o.open_saves(saves) as folder:
        show_rows("scales", [_row(folder, scale) for scale in list_scales(folder)], json)


@app.command()
def show(scale: _Scale, saves: o.SavesFolder = None, json: o.Json = False) -> None:
    """Show a scale's scoring and its wording."""
    with o.open_saves(saves) as folder:
        show_record(_record(folder, require_scale(folder, scale)), json)


@app.command()
def load(
    file: Annotated[Path, Argument(help="A TOML file, or a list with an item a line.")],
    scale: Annotated[str | None, Option(help="The scale that a list is the wording of.")] = None,
    language: LanguageName = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Define a scale, or load a scale's wording."""
    if file.suffix.lower() == ".toml" and (scale or language):
        raise InputError("A TOML file names its scale and languages. Leave out those options.")
    with o.open_saves(saves) as folder:
        chosen = require_scale(folder, scale) if scale else None
        loaded, notes = load_file(folder, file, chosen, _language(language) if language else None)
        for note in notes:
            say(note)
        show_record((_record if json else _row)(folder, loaded), json)


@app.command()
def remove(scale: _Scale, saves: o.SavesFolder = None, json: o.Json = False) -> None:
    """Remove a scale of your own that nobody has answered."""
    with o.open_saves(saves) as folder:
        remove_scale(folder, found := require_scale(folder, scale))
    show_record({"removed": found.name}, json)


@app.command()
def form(
    scale: _Scale,
    player: o.PlayerName,
    out: Out,
    language: LanguageName = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
) -> None:
    """Write a blank form to print, by default in the child's language."""
    from game.clinic.reports.questionnaires import write_form

    with o.open_saves(saves) as folder:
        found, child = require_scale(folder, scale), require_player(folder, player)
        key = form_language(folder, child, language)
        write_form(folder, child, partial(questions_of, folder, found, key), key, out)
        if key not in wordings(folder, found):
            say(f"Warning: {found.name} has no wording in {key}, so the form has numbers alone.")
    show_record({"player": child.name, "file": str(out)}, json)

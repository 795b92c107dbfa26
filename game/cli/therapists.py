"""`therapists`."""

from typer import Typer

from game.cli.options import Json, SavesFolder, open_saves, read_secret
from game.cli.output import show_rows
from game.clinic.station.therapists import list_therapists, remove_therapist, set_therapist
from game.clinic.storage.saves import Saves

app = Typer(help="Named therapists, whose own PINs tell the audit log who did what.")


def _show(saves: Saves, json: bool) -> None:
    show_rows("therapists", [{"name": name} for name in list_therapists(saves)], json)


@app.command("list")
def list_(saves: SavesFolder = None, json: Json = False) -> None:
    """List them."""
    with open_saves(saves) as folder:
        _show(folder, json)


@app.command("set")
def set_(name: str, saves: SavesFolder = None, json: Json = False) -> None:
    """Add a therapist, or change their PIN. Asks for it."""
    with open_saves(saves) as folder:
        set_therapist(folder, name, read_secret("PIN", twice=True))
        _show(folder, json)


@app.command()
def remove(name: str, saves: SavesFolder = None, json: Json = False) -> None:
    """Take away a therapist's PIN."""
    with open_saves(saves) as folder:
        remove_therapist(folder, name)
        _show(folder, json)

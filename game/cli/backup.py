"""`backup` and `restore`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bci.errors import InputError
from game.cli.options import Json, SavesFolder, open_saves, read_secret
from game.cli.output import show_record
from game.clinic import backup as backups
from game.clinic.archive import is_encrypted
from game.clinic.recovery import is_damaged, recover
from game.clinic.saves import DATABASE, Unwritable
from game.paths import default_saves


def backup(
    file: Annotated[Path, Argument(help="The backup, a zip file.")],
    saves: SavesFolder = None,
    json: Json = False,
    encrypt: Annotated[bool, Option("--encrypt", help="Asks for a passphrase.")] = False,
) -> None:
    """Copy all the saves, names included, into one file."""
    passphrase = read_secret("Passphrase", twice=True) if encrypt else None
    try:
        opened = open_saves(saves)
    except Unwritable:  # older saves cannot be migrated on a full disk, but they can be copied
        if not ((home := saves or default_saves()) / DATABASE).is_file():
            raise
        backups.backup_folder(home, file, passphrase=passphrase)
    else:
        with opened as folder:
            backups.backup(folder, file, passphrase=passphrase)
    show_record({"file": str(file), "bytes": file.stat().st_size, "encrypted": encrypt}, json)


def restore(
    file: Annotated[
        Path | None, Argument(help="The backup. With none, a damaged database's automatic copy.")
    ] = None,
    saves: SavesFolder = None,
    json: Json = False,
) -> None:
    """Bring back what a backup holds. Nothing that is here is lost."""
    passphrase = read_secret("Passphrase") if file and is_encrypted(file) else None
    if is_damaged(home := saves or default_saves()):
        result = recover(home, file, passphrase=passphrase)
    elif file is None:
        raise InputError("The saves need no repair. To bring in a backup, name its file.")
    else:
        with open_saves(saves) as folder:
            result = backups.restore(folder, file, passphrase=passphrase)
    show_record(asdict(result), json)

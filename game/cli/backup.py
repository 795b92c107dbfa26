"""`backup` and `restore`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from bci.errors import InputError
from game.cli.options import Json, SavesFolder, open_saves, read_secret
from game.cli.output import show_record, warn_if_synced
from game.clinic.backups import backup as backups
from game.clinic.backups import reading
from game.clinic.backups.archive import is_encrypted
from game.clinic.backups.folder import backup_folder_of
from game.clinic.backups.recovery import is_damaged, recover
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import Unwritable
from game.content.paths import default_saves


def backup(
    file: Annotated[Path, Argument(help="The backup: a zip file, or a folder.")],
    saves: SavesFolder = None,
    json: Json = False,
    encrypt: Annotated[bool, Option("--encrypt", help="Asks for a passphrase.")] = False,
    folder: Annotated[
        bool, Option("--folder", help="Start an encrypted folder, which takes only what is new.")
    ] = False,
    verify: Annotated[
        bool, Option("--verify", help="Only read it all. Exits 1 if damaged.")
    ] = False,
) -> None:
    """Copy all the saves, names included, into one file or a backup folder."""
    if verify:
        _verify(file, json)
    elif (known := backup_folder_of(file)) or folder:
        passphrase = None if known else read_secret("Passphrase", twice=True)
        with open_saves(saves) as opened:
            done = backups.backup_to_folder(opened, known or file, passphrase=passphrase)
        show_record({"file": str(known or file), "encrypted": True} | asdict(done), json)
    else:
        warn_if_synced(None if encrypt else file)
        notes = _one_file(file, saves, read_secret("Passphrase", twice=True) if encrypt else None)
        size = file.stat().st_size
        show_record({"file": str(file), "bytes": size, "encrypted": encrypt, "notes": notes}, json)


def _one_file(file: Path, saves: Path | None, passphrase: str | None) -> list[str]:
    try:
        opened = open_saves(saves)
    except Unwritable:  # older saves cannot be migrated on a full disk, but they can be copied
        if not ((home := saves or default_saves()) / DATABASE).is_file():
            raise
        backups.backup_folder(home, file, passphrase=passphrase)
        return []
    with opened as folder:
        return backups.backup(folder, file, passphrase=passphrase)


def _verify(file: Path, json: bool) -> None:
    found = reading.verify(file, read_secret("Passphrase") if is_encrypted(file) else None)
    show_record({"file": str(file)} | asdict(found), json)
    if not found.ok:
        raise Exit(1)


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

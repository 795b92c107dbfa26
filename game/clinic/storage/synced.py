"""Knows a folder that a program such as OneDrive copies to the internet."""

import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from bci.language import _

# The whole name of each service's folder, on Windows, macOS and Linux.
_NAMES = {
    "OneDrive": r"onedrive( ?-.+)?",
    "Dropbox": r"dropbox( \(.+\)|-.+)?|.+ dropbox",
    "Google Drive": r"google ?drive(-.+)?|google-drive:.+|(my|meu) drive( \(.+\))?"
    r"|shared drives|drives compartilhados",
    "iCloud": r"icloud ?drive|mobile documents",
    "Box": r"box sync|box-box",
    "Nextcloud": r"nextcloud\d*",
    "ownCloud": r"owncloud\d*",
    "pCloud": r"pcloud ?drive",
    "MEGA": r"megasync",
    "Proton Drive": r"proton ?drive(-.+)?",
}
# What a service leaves at the top of its folder, whatever the folder is called.
_MARKS = {
    ".dropbox.cache": "Dropbox",
    ".tmp.drivedownload": "Google Drive",
    ".shortcut-targets-by-id": "Google Drive",
    ".nextcloudsync.log": "Nextcloud",
    ".owncloudsync.log": "ownCloud",
    ".stfolder": "Syncthing",
}
_ONEDRIVE_VARIABLES = ("OneDrive", "OneDriveConsumer", "OneDriveCommercial")
_SYNC_ROOTS = r"SOFTWARE\Microsoft\Windows\CurrentVersion\Explorer\SyncRootManager"


def synced_by(path: Path) -> str | None:
    """Names the service that syncs this place, if one is known to. The place need not exist."""
    try:
        real = Path(os.path.realpath(path))
    except (OSError, ValueError):
        return None
    for root, service in _declared_roots():
        if real.is_relative_to(os.path.realpath(root)):
            return service
    for folder in (real, *real.parents):
        for service, pattern in _NAMES.items():
            if re.fullmatch(pattern, folder.name, re.IGNORECASE):
                return service
        for mark, service in _MARKS.items():
            if os.path.exists(folder / mark):  # noqa: PTH110 - unlike Path's, it never raises
                return service
        if folder.parent.parts[-2:] == ("Library", "CloudStorage"):  # any service, on macOS
            return folder.name.partition("-")[0]
    return None


def names_warning(path: Path) -> str:
    """Warns that a file with names is about to go into a synced folder; "" for any other."""
    message = _(
        "{service} copies this folder off the computer, and {path} will hold children's names or "
        "health records. Choose another folder, unless your clinic allows that."
    )
    return message.format(service=service, path=path) if (service := synced_by(path)) else ""


def saves_warning(folder: Path) -> str:
    """Warns that the saves are in a synced folder; "" for any other."""
    message = _(
        "{service} copies the saves folder off this computer, with the children's names, and may "
        "damage it. Move the folder, and start the game with --saves."
    )
    return message.format(service=service) if (service := synced_by(folder)) else ""


def _declared_roots() -> Iterator[tuple[str, str]]:
    """Gives each folder that a service has told this computer about, with the service's name."""
    for name in _ONEDRIVE_VARIABLES:
        if root := os.environ.get(name):
            yield root, "OneDrive"
    yield from _registered_roots()
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 - unlike Path's, it never raises
    windows = (Path(os.environ.get(name, home), "Dropbox") for name in ("APPDATA", "LOCALAPPDATA"))
    for folder in (home / ".dropbox", *windows):
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            accounts = json.loads((folder / "info.json").read_bytes()).values()
            yield from [(os.fspath(account["path"]), "Dropbox") for account in accounts]
    for name in ("Desktop", "Documents"):  # macOS can sync these two where they are
        if os.path.lexists(home / "Library/Mobile Documents/com~apple~CloudDocs" / name):
            yield str(home / name), "iCloud"


def _registered_roots() -> Iterator[tuple[str, str]]:
    """Reads Windows's own list of synced folders, which has SharePoint's libraries too."""
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, _SYNC_ROOTS) as services:
            for number in range(winreg.QueryInfoKey(services)[0]):
                key = winreg.EnumKey(services, number)  # service!user!account
                with suppress(OSError), winreg.OpenKey(services, rf"{key}\UserSyncRoots") as roots:
                    for index in range(winreg.QueryInfoKey(roots)[1]):
                        if root := winreg.EnumValue(roots, index)[1]:
                            yield str(root), key.partition("!")[0]
    yield from ()

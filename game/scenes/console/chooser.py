"""Choosing a file to open, a folder, or a place to save."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import platformdirs
import psutil
from pygame import FRect

from bci.errors import InputError
from bci.language import _
from game.clinic.backups.folder import backup_folder_of
from game.clinic.storage.synced import names_warning
from game.scenes.console.console import Console
from game.scenes.console.dialog import DialogScene
from game.scenes.console.screen import ROW, Screen
from game.ui.compact import Tab
from game.ui.table import Column, Table

_REMOVABLE = ("/media/", "/run/media/", "/mnt/", "/Volumes/")
_MOST_PLACES = 9
_UNPORTABLE = re.compile(r'[<>:"/\\|?*]|^\.|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE)


@dataclass(frozen=True)
class _Entry:
    path: Path
    folder: bool


def _places() -> dict[str, Path]:
    usual = {
        _("Documents"): platformdirs.user_documents_path(),
        _("Desktop"): platformdirs.user_desktop_path(),
        _("Downloads"): platformdirs.user_downloads_path(),
        _("Home"): Path.home(),
    }
    places = {name: path for name, path in usual.items() if path.is_dir()}
    for disk in psutil.disk_partitions():
        if os.name == "nt" or disk.mountpoint.startswith(_REMOVABLE):
            places[Path(disk.mountpoint).name or disk.mountpoint] = Path(disk.mountpoint)
    return dict(list(places.items())[:_MOST_PLACES])


class _Chooser(Screen):
    name = "console-chooser"

    def __init__(
        self,
        console: Console,
        title: str,
        suffixes: tuple[str, ...],
        chosen: Callable[[Path], None],
        rows: int = 11,
    ) -> None:
        super().__init__(console, FRect(140, 24, 1000, 672), title)
        self._suffixes, self._chosen = suffixes, chosen
        self.folder = Path.home()
        places = _places()
        for index, (name, path) in enumerate(places.items()):
            rect = FRect(self.left, 156 + 44 * index, 180, ROW)
            tab = Tab(rect, name, partial(self._enter, path), partial(self._is_in, path))
            self.form.add(tab).icon = "folder"
        self.button(FRect(self.left, 100, 180, ROW + 2), _("Folder above"), self._up, "up")
        self._address = self.field(
            FRect(368, 100, 744, ROW), _("Folder"), limit=4096, submit=self._go_to_typed
        )
        columns = [Column[_Entry]("", 1, lambda entry: entry.path.name)]
        self.table = Table(
            FRect(368, 156, 744, 36 * rows),
            _("Nothing to choose here"),
            columns,
            self._open,
            opens=True,
            icon=lambda entry: "folder" if entry.folder else "file",
        )
        self.form.add(self.table, focus=True)
        with self.explained():
            self._enter(console.folder or next(iter(places.values()), Path.cwd()))

    def drop(self, path: Path) -> None:
        if os.path.isfile(path):  # noqa: PTH113 - unlike Path's, it never raises
            self._pick(path)
        else:
            self._enter(path)

    def _pick(self, file: Path) -> None:
        self._finish(file)

    def _finish(self, path: Path) -> None:
        self.console.folder = path.parent
        self.dismiss(partial(self._chosen, path))

    def _is_in(self, folder: Path) -> bool:
        return self.folder == folder

    def _enter(self, folder: Path) -> None:
        try:
            with os.scandir(folder) as found:
                entries = [_Entry(Path(one), one.is_dir()) for one in found if one.name[0] != "."]
        except (OSError, ValueError) as error:
            message = _("{folder} cannot be opened as a folder. Choose another.")
            raise InputError(message.format(folder=folder)) from error
        entries = [e for e in entries if e.folder or e.path.suffix.lower() in self._suffixes]
        self.table.show(sorted(entries, key=lambda e: (not e.folder, e.path.name.casefold())))
        self.folder = folder.resolve()
        self._address.set(str(self.folder))

    def _up(self) -> None:
        self._enter(self.folder.parent)

    def _typed(self) -> Path:
        # Windows puts quotes round a copied path.
        return self.folder / os.path.expanduser(self._address.text.strip().strip('"'))  # noqa: PTH111

    def _go_to_typed(self) -> None:
        self.drop(self._typed())

    def _open(self) -> None:
        if entry := self.table.selected:
            self.stage.clicked = None  # the rows are about to change
            self.drop(entry.path)


class OpenScene(_Chooser):
    def __init__(
        self,
        console: Console,
        title: str,
        suffixes: tuple[str, ...],
        chosen: Callable[[Path], None],
    ) -> None:
        super().__init__(console, title, suffixes, chosen)
        self.footer(_("Cancel"), self.escape, "back")
        hint = _("Choose a file ({kinds}), or drop one on this window.")
        self.note(hint.format(kinds=", ".join(suffixes)), self.left, 656, 740)

    def drop(self, path: Path) -> None:
        if ".age" in self._suffixes and backup_folder_of(path):  # it is chosen whole, like a file
            self._pick(path)
        else:
            super().drop(path)


class FolderScene(_Chooser):
    def __init__(self, console: Console, title: str, chosen: Callable[[Path], None]) -> None:
        super().__init__(console, title, (), chosen)
        self.footer(_("Use this folder"), self._use, "check", primary=True)
        self.footer(_("Cancel"), self.escape, "back")
        self.note(_("Go into the folder, or drop it on this window."), self.left, 656, 500)

    def _pick(self, file: Path) -> None:
        self._enter(file.parent)

    def _use(self) -> None:
        self._enter(self._typed())
        self._finish(self.folder)


class SaveScene(_Chooser):
    """Asks where to save a file; with no suffix, a folder that is to be made.

    If what it will hold is `private`, a synced folder is taken only after a warning.
    """

    def __init__(
        self,
        console: Console,
        title: str,
        name: str,
        suffix: str,
        chosen: Callable[[Path], None],
        *,
        private: bool = False,
    ) -> None:
        super().__init__(console, title, (suffix,) if suffix else (), chosen, rows=10)
        self._suffix, self._private = suffix, private
        self.label(_("Save as"), self.left, 554, 180)
        self._name = self.field(
            FRect(368, 534, 744, ROW), _("Name"), name + suffix, limit=120, submit=self._save
        )
        self.form.focus = self.footer(_("Save here"), self._save, "check", primary=True)
        self.footer(_("Cancel"), self.escape, "back")

    def _pick(self, file: Path) -> None:
        self._enter(file.parent)
        self._name.set(file.name)

    def _save(self) -> None:
        self._enter(self._typed())
        name = self._name.text.strip()
        if not name or _UNPORTABLE.search(name):
            raise InputError(_("A file cannot have that name. Use letters, digits and dashes."))
        path = self.folder / (name if name.lower().endswith(self._suffix) else name + self._suffix)
        if self._private and (warning := names_warning(path)):
            go_on: dict[str, Callable[[], None]] = {_("Save anyway"): partial(self._use, path)}
            title, back = _("This folder is synced"), _("Another folder")
            self.stage.push(DialogScene(self.console, title, warning, go_on, back))
        else:
            self._use(path)

    def _use(self, path: Path) -> None:
        if self._suffix and os.path.lexists(path):
            text = _("{name} is in this folder already.").format(name=path.name)
            answers: dict[str, Callable[[], None]] = {_("Replace"): partial(self._finish, path)}
            self.stage.push(DialogScene(self.console, _("Replace the file?"), text, answers))
        else:
            self._finish(path)

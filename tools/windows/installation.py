"""The game as an installer leaves it under Wine: its folders, its shortcuts and its command."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tools.windows.downloads import sha256
from tools.windows.host import VERSION
from tools.windows.wine import Wine, windows_path

PROGRAM_LIST = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\Neurorocket"

# For each language of the installer: Windows' number for it, the names of the shortcuts to the
# two guides and the licences, and the page that the first one opens.
_LANGUAGES = {
    "en": (1033, "Therapist's guide", "Parent's guide", "Licences", "therapist-guide.html"),
    "pt-BR": (
        1046,
        "Guia do terapeuta",
        "Guia para os pais",
        "Licenças",
        "therapist-guide.pt-BR.html",
    ),
}


class Installation:
    """One account's copy of the game, whether or not it is installed yet."""

    def __init__(self, wine: Wine) -> None:
        self.wine = wine
        self.saves = wine.profile / "AppData/Local/Neurorocket"
        self.folder = wine.profile / "AppData/Local/Programs/Neurorocket"
        self.files = self.folder / "neurorocket-files"
        self.python = self.files / "python/python.exe"
        self.command = self.files / "bin/neurorocket.exe"
        self.uninstaller = self.folder / "uninstall-neurorocket.exe"
        self.menu = wine.profile / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs"

    def json(self, *args: str | Path) -> Any:
        """Runs the `neurorocket` command, which must succeed, and returns its JSON."""
        return json.loads(self.wine.run(self.command, *args, "--json"))

    def choose_language(self, language: str) -> None:
        """Makes the next silent install use a language, as if it had been chosen the last time."""
        value = ("/v", "InstallerLanguage", "/d", str(_LANGUAGES[language][0]))
        self.wine.run("reg", "add", f"HKCU\\{PROGRAM_LIST}", *value, "/f")

    def remove(self) -> None:
        """Runs the uninstaller, and waits until it has finished."""
        self.wine.run(self.uninstaller, "/S")
        # A copy of it carries on, and removes this last.
        wait_until(lambda: not self.wine.registry(PROGRAM_LIST))

    def shortcuts(self) -> list[Path]:
        """Lists the shortcuts on the desktop and in the Start menu."""
        folders = self.wine.profile / "Desktop", self.wine.profile / "AppData/Roaming"
        return [link for folder in folders for link in folder.rglob("*.lnk")]

    def check_installed(self, language: str, path_before: str = "") -> None:
        """Asserts that this version is installed, with a language's shortcuts and no others."""
        path = self.wine.registry("Environment")["Path"]
        assert path == path_before + windows_path(self.command.parent), path
        assert self.wine.registry(PROGRAM_LIST)["DisplayVersion"] == VERSION
        _, guide, parents, licences, page = _LANGUAGES[language]
        shortcuts = sorted(link.stem for link in self.shortcuts())
        assert shortcuts == sorted([guide, parents, licences, "Neurorocket", "Neurorocket"]), (
            shortcuts
        )
        assert page.encode() in (self.menu / "Neurorocket" / f"{guide}.lnk").read_bytes()
        for pattern in (
            "THIRD-PARTY-NOTICES.txt",
            f"guide/docs/{page}",
            f"guide/docs/{page.replace('therapist', 'parent')}",
            "python/Lib/site-packages/game/__pycache__/app.*.pyc",
            "python/Lib/site-packages/sklearn/__pycache__/base.*.pyc",
        ):
            assert any(self.files.glob(pattern)), pattern
        assert not any(self.files.glob("python/Lib/site-packages/*pytest*"))
        assert not any(self.files.rglob("ucrtbase.dll"))  # Windows has its own

    def check_computer(self) -> None:
        """Asserts that `neurorocket check` finds nothing wrong that the installer could mend."""
        checks = self.json("check")["checks"]
        failed = {check["name"] for check in checks if not check["ok"]}
        assert {"lsl", "brainflow"} <= {check["name"] for check in checks}, checks
        assert failed <= {"sound", "display"}, checks  # SDL's drivers are dummies here

    def program(self) -> dict[Path, str]:
        """Returns each of the program's files with its digest.

        Bytecode is left out unless its source is gone, since it depends on what has been run.
        """
        files = contents(self.files)
        return {path: digest for path, digest in files.items() if _source(path) not in files}


def contents(folder: Path) -> dict[Path, str]:
    """Returns each file under a folder with its digest."""
    return {path: sha256(path) for path in folder.rglob("*") if path.is_file()}


def check_same(found: dict[Path, str], wanted: dict[Path, str]) -> None:
    """Asserts that two listings of files agree, and names the files on which they do not."""
    assert found == wanted, sorted({str(path) for path, _ in found.items() ^ wanted.items()})


def wait_until(done: Callable[[], bool]) -> None:
    """Waits for a condition, and fails after two minutes."""
    deadline = time.monotonic() + 120
    while not done():
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.5)


def _source(path: Path) -> Path | None:
    is_bytecode = path.parent.name == "__pycache__"
    return path.parent.with_name(f"{path.name.partition('.')[0]}.py") if is_bytecode else None

"""The life of an installed copy, under Wine: install, fly, test, upgrade and uninstall."""

import json
import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tools.windows.downloads import sha256
from tools.windows.host import HERE, ROOT, VERSION, step
from tools.windows.wine import Wine, windows_path

# The tests that touch files and processes.
TESTS = (
    "tests/bci/formats/test_archives.py",
    "tests/game/cli/test_roster.py",
    "tests/game/clinic/test_durability.py",
    "tests/game/clinic/test_merge.py",
    "tests/game/clinic/test_migrations.py",
    "tests/game/clinic/test_rescue.py",
    "tests/game/clinic/test_saves.py",
    "tests/game/test_computer.py",
)
# Each takes 10 to 100 s under Wine, which CI cannot spare.
_LEFT_OUT = (
    "two_copies_share",
    "return_visit",
    "outside_python",
    "will_not_load",
    "is_shown_and_saved",
)

_PROGRAM_LIST = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\Neurorocket"
_IN_USE, _REFUSED = 3, 4  # the installer's exit codes
# Longer than NSIS can hold, and with a variable that must stay unexpanded.
_LONG_PATH = ";".join(rf"%USERPROFILE%\Programação\tool number {n}" for n in range(60))
_SHORT_PROTOCOL = """
cycles = 4
attention_seconds = 3
rest_seconds = 3
practice_seconds = 3
flight_seconds = 3
"""


class Rehearsal:
    """Each step starts from what the one before it left."""

    def __init__(self, wine: Wine, setup: Path) -> None:
        self.wine, self.setup = wine, setup
        self.saves = wine.profile / "AppData/Local/Neurorocket"
        self.folder = wine.profile / "AppData/Local/Programs/Neurorocket"
        self.files = self.folder / "neurorocket-files"
        self.python = self.files / "python/python.exe"
        self.command = self.files / "bin/neurorocket.exe"
        self.uninstaller = self.folder / "uninstall-neurorocket.exe"

    def install(self) -> None:
        """Installing"""
        self.wine.run(self.setup, "/S", *_unquoted("/D=", self.saves), codes=(_REFUSED,))
        self.wine.run(self.setup, "/S")
        self._check_installed(path_before="")
        assert not self.saves.exists()

    def ask_for_version_and_check(self) -> None:
        """Running --version and check"""
        assert VERSION in self.wine.run("cmd", "/c", "neurorocket", "--version")
        checks = self._json("check")["checks"]
        failed = {check["name"] for check in checks if not check["ok"]}
        assert {"lsl", "brainflow"} <= {check["name"] for check in checks}, checks
        assert failed <= {"sound", "display"}, checks  # there is neither here

    def load_libraries(self) -> None:
        """Loading Modbus, and LSL with and without our Visual C++ runtime"""
        self.wine.run(self.python, "-c", "import pylsl, pymodbus.client, serial")
        runtime = self.python.with_name("msvcp140.dll")
        hidden = runtime.rename(runtime.with_suffix(".hidden"))
        self.wine.run(self.python, "-c", "import pylsl", codes=(1,))  # so Wine's own is off
        hidden.rename(runtime)

    def fly(self) -> None:
        """Flying the demo and over LSL at once, while an upgrade and an uninstall are tried"""
        demo = self.wine.start(self.command, "demo", "--headless", "--seed", "1", "--json")
        (protocol := self.wine.folder / "protocol.toml").write_text(_SHORT_PROTOCOL, "utf-8")
        session = ["session", "--player", "Conceição", "--source", "lsl:rehearsal", "--headless"]
        sender = self.wine.start(self.python, HERE / "sender.py", "rehearsal")
        _wait_until(lambda: not sender.is_running() or bool(sender.out))
        assert sender.out, sender.err
        game = self.wine.start(self.command, *session, "--protocol", protocol, "--json")
        self.wine.run(self.setup, "/S", codes=(_IN_USE,))
        in_place = _unquoted("_?=", self.folder)  # or it would leave a copy to do the work
        self.wine.run(self.uninstaller, "/S", *in_place, codes=(_IN_USE,))
        assert json.loads(game.finish())["status"] == "complete"
        sender.process.kill()
        sender.process.wait()
        assert json.loads(demo.finish())["status"] == "complete"
        assert (self.saves / "neurorocket.sqlite3").is_file()
        seconds = {s["player"]: s["eeg_seconds"] for s in self._json("sessions")["sessions"]}
        assert seconds["Conceição"] >= 30, seconds

    def run_the_tests(self) -> None:
        """Running the tests that touch files and processes"""
        # Away from the checkout, so that they import the installed game.
        for name in ("tests", "tools"):
            ignored = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / name, self.wine.side / name, ignore=ignored)
        shutil.copy(ROOT / "pyproject.toml", self.wine.side)
        self.wine.add_side_folder(self.python.parent)
        options = ["-q", "-n", "2", "--dist", "worksteal", "-m", "not slow", "--color=no"]
        options += ["-k", f"not ({' or '.join(_LEFT_OUT)})"]
        print(self.wine.run(self.python, "-m", "pytest", *options, *TESTS, cwd=self.wine.side))

    def upgrade(self) -> None:
        """Upgrading over saves of format 1"""
        shutil.rmtree(self.saves)
        shutil.copytree(ROOT / "tests/game/clinic/saves/version-1", self.saves)
        before = _contents(self.saves)
        (stale := self.files / "python/Lib/site-packages/game/dropped.py").touch()
        (self.folder / "not ours.txt").touch()
        # Only now, because Wine itself cuts so long a PATH short when it starts a program.
        value = ("HKCU\\Environment", "/v", "Path", "/t", "REG_EXPAND_SZ")
        self.wine.run("reg", "add", *value, "/d", _LONG_PATH, "/f")
        self.wine.run(self.setup, "/S")
        self._check_installed(path_before=f"{_LONG_PATH};")
        assert _contents(self.saves) == before
        assert not stale.exists()
        assert _names(self.folder) == {self.files.name, self.uninstaller.name, "not ours.txt"}
        assert [s["status"] for s in self._json("sessions")["sessions"]] == ["complete"] * 4

    def uninstall(self) -> None:
        """Uninstalling"""
        before = _contents(self.saves)
        self.wine.run(self.uninstaller, "/S")
        # A copy of it carries on, and removes this last.
        _wait_until(lambda: not self.wine.registry(_PROGRAM_LIST))
        assert _contents(self.saves) == before
        assert _names(self.folder) == {"not ours.txt"}
        assert not self._shortcuts()
        assert self.wine.registry("Environment")["Path"] == _LONG_PATH

    def _check_installed(self, path_before: str) -> None:
        path = self.wine.registry("Environment")["Path"]
        assert path == path_before + windows_path(self.command.parent), path
        assert self.wine.registry(_PROGRAM_LIST)["DisplayVersion"] == VERSION
        shortcuts = self._shortcuts()
        assert shortcuts == ["Licences", "Neurorocket", "Neurorocket", "Therapist's guide"]
        for pattern in (
            "THIRD-PARTY-NOTICES.txt",
            "guide/docs/therapist-guide.html",
            "python/Lib/site-packages/game/__pycache__/app.*.pyc",
            "python/Lib/site-packages/sklearn/__pycache__/base.*.pyc",
        ):
            assert any(self.files.glob(pattern)), pattern
        assert not any(self.files.glob("python/Lib/site-packages/*pytest*"))

    def _shortcuts(self) -> list[str]:
        folders = self.wine.profile / "Desktop", self.wine.profile / "AppData/Roaming"
        return sorted(link.stem for folder in folders for link in folder.rglob("*.lnk"))

    def _json(self, *args: str) -> Any:
        return json.loads(self.wine.run(self.command, *args, "--json"))


def rehearse(setup: Path, folder: Path) -> None:
    """Runs every step in a new prefix. The first failure raises."""
    with Wine(folder) as wine:
        rehearsal = Rehearsal(wine, setup)
        for part in (
            rehearsal.install,
            rehearsal.ask_for_version_and_check,
            rehearsal.load_libraries,
            rehearsal.fly,
            rehearsal.run_the_tests,
            rehearsal.upgrade,
            rehearsal.uninstall,
        ):
            with step(str(part.__doc__)):
                part()
    print(f"{setup.name} passed under Wine.")


def _wait_until(done: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 120
    while not done():
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.5)


def _unquoted(option: str, path: Path) -> list[str]:
    """NSIS takes a path as the rest of the line, and Wine would quote one that has spaces."""
    return f"{option}{windows_path(path)}".split(" ")


def _names(folder: Path) -> set[str]:
    return {path.name for path in folder.iterdir()}


def _contents(folder: Path) -> dict[Path, str]:
    return {path: sha256(path) for path in folder.rglob("*") if path.is_file()}


if __name__ == "__main__":
    rehearse(Path(sys.argv[1]), Path(sys.argv[2]))

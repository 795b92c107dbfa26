"""The life of an installed copy, under Wine: install, fly, test, upgrade and uninstall."""

import json
import shutil
import sys
from pathlib import Path

from tools.windows.host import HERE, ROOT, VERSION, step
from tools.windows.installation import Installation, check_same, contents, wait_until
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
WINDOW_TESTS = "tests/windows"
# Each takes 10 to 100 s under Wine, which CI cannot spare.
_LEFT_OUT = (
    "two_copies_share",
    "return_visit",
    "outside_python",
    "will_not_load",
    "is_shown_and_saved",
    "busy_computer",
)

_IN_USE, _REFUSED = 3, 4  # the installer's exit codes
# Longer than NSIS can hold, and with a variable that must stay unexpanded.
_LONG_PATH = ";".join(rf"%USERPROFILE%\Programação\tool number {n}" for n in range(60))
# Some of what release 0.2.0 installed and this one does not. `upgrade.py` tries the real thing.
_DROPPED_FILES = (
    "python/python313.zip",
    "python/libcrypto-3.dll",
    "python/Lib/site-packages/game/clinic/schema.py",
)
_DROPPED_SHORTCUT = "Guia do terapeuta (em inglês).lnk"
_SHORT_PROTOCOL = """
cycles = 4
attention_seconds = 3
rest_seconds = 3
practice_seconds = 3
flight_seconds = 3
"""


class Rehearsal(Installation):
    """Each step starts from what the one before it left."""

    def __init__(self, wine: Wine, setup: Path) -> None:
        super().__init__(wine)
        self.setup = setup
        self.fresh: dict[Path, str] = {}  # the program, as a first install leaves it

    def install(self) -> None:
        """Installing"""
        self.wine.run(self.setup, "/S", *_unquoted("/D=", self.saves), codes=(_REFUSED,))
        self.wine.run(self.setup, "/S")
        self.check_installed("en")
        self.fresh = self.program()
        assert not self.saves.exists()

    def ask_for_version_and_check(self) -> None:
        """Running --version and check"""
        assert VERSION in self.wine.run("cmd", "/c", "neurorocket", "--version")
        self.check_computer()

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
        wait_until(lambda: not sender.is_running() or bool(sender.out))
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
        seconds = {s["player"]: s["eeg_seconds"] for s in self.json("sessions")["sessions"]}
        assert seconds["Conceição"] >= 30, seconds

    def run_the_tests(self) -> None:
        """Running the tests that touch files and processes"""
        # Away from the checkout, so that they import the installed game.
        for name in ("tests", "tools"):
            ignored = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / name, self.wine.side / name, ignore=ignored)
        shutil.copy(ROOT / "pyproject.toml", self.wine.side)
        self.wine.add_side_folder(self.python.parent)
        left_out = f"not ({' or '.join(_LEFT_OUT)})"
        self._pytest("-n", "2", "--dist", "worksteal", "-m", "not slow", "-k", left_out, *TESTS)

    def run_the_window_tests(self) -> None:
        """Running the tests that need a real window"""
        if (ROOT / WINDOW_TESTS).is_dir():
            self._pytest(WINDOW_TESTS)  # one at a time, since they share the mouse and the focus

    def train_at_home(self) -> None:
        """Opening a plan's file, flying it over LSL, and returning the session"""
        shutil.rmtree(self.saves)
        # Windows reads an account's file types together with the computer's. Wine 8 does not.
        for key in r"Software\Classes\.neuroplan", r"Software\Classes\Neurorocket.Plan":
            self.wine.run("reg", "copy", f"HKCU\\{key}", f"HKLM\\{key}", "/s", "/f")
        sender = self.wine.start(self.python, HERE / "sender.py", "home")
        try:
            print(self.wine.run(self.python, HERE / "family.py", self.wine.profile / "clinic"))
        finally:
            sender.process.kill()
            sender.process.wait()

    def upgrade(self) -> None:
        """Upgrading over saves of format 1 and an earlier release's files, in Portuguese"""
        shutil.rmtree(self.saves)
        shutil.copytree(ROOT / "tests/game/clinic/saves/version-1", self.saves)
        before = contents(self.saves)
        for name in _DROPPED_FILES:
            (self.files / name).touch()
        (self.menu / "Neurorocket" / _DROPPED_SHORTCUT).touch()
        self.choose_language("pt-BR")
        (self.folder / "not ours.txt").touch()
        # Only now, because Wine itself cuts so long a PATH short when it starts a program.
        value = ("HKCU\\Environment", "/v", "Path", "/t", "REG_EXPAND_SZ")
        self.wine.run("reg", "add", *value, "/d", _LONG_PATH, "/f")
        self.wine.run(self.setup, "/S")
        self.check_installed("pt-BR", path_before=f"{_LONG_PATH};")
        assert contents(self.saves) == before
        check_same(self.program(), self.fresh)
        assert _names(self.folder) == {self.files.name, self.uninstaller.name, "not ours.txt"}
        assert [s["status"] for s in self.json("sessions")["sessions"]] == ["complete"] * 4

    def uninstall(self) -> None:
        """Uninstalling"""
        before = contents(self.saves)
        self.remove()
        assert contents(self.saves) == before
        assert _names(self.folder) == {"not ours.txt"}
        assert not self.shortcuts()
        assert not self.wine.registry(r"Software\Classes\.neuroplan")
        assert self.wine.registry("Environment")["Path"] == _LONG_PATH

    def _pytest(self, *args: str) -> None:
        options = ("-m", "pytest", "-q", "--color=no")
        print(self.wine.run(self.python, *options, *args, cwd=self.wine.side))


def rehearse(setup: Path, folder: Path, quick: bool = False) -> None:
    """Runs the steps in a new prefix, up to the upgrade if `quick`. The first failure raises."""
    with Wine(folder) as wine:
        rehearsal = Rehearsal(wine, setup)
        for part in (
            rehearsal.install,
            rehearsal.ask_for_version_and_check,
            rehearsal.load_libraries,
            rehearsal.fly,
            rehearsal.run_the_tests,
            rehearsal.run_the_window_tests,
            rehearsal.train_at_home,
            *(() if quick else (rehearsal.upgrade, rehearsal.uninstall)),
        ):
            with step(str(part.__doc__)):
                part()
    print(f"{setup.name} passed under Wine.")


def _unquoted(option: str, path: Path) -> list[str]:
    """NSIS takes a path as the rest of the line, and Wine would quote one that has spaces."""
    return f"{option}{windows_path(path)}".split(" ")


def _names(folder: Path) -> set[str]:
    return {path.name for path in folder.iterdir()}


if __name__ == "__main__":
    rehearse(Path(sys.argv[1]), Path(sys.argv[2]), quick="--quick" in sys.argv[3:])

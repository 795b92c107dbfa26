"""A throwaway Windows account under Wine, with no network but loopback."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path, PureWindowsPath
from typing import Self

import psutil

from tools.windows import conda, host, runtime
from tools.windows.display import virtual_display

PROGRAMS = {
    "wine": "wine wine64",
    "Xvfb": "xvfb",
    "ip": "iproute2",
    "setarch": "util-linux",
    "unshare": "util-linux",
    "x86_64-w64-mingw32-ld": "binutils-mingw-w64-x86-64",
}

_USER = "João da Silva"  # spaces and an accent in every path, as in a real clinic
_OVERRIDES = (
    "mscoree,mshtml,winemenubuilder.exe=d",
    # A fresh Windows has none of these, and Wine's own would hide that.
    "msvcp140,msvcp140_1,msvcp140_2,vcruntime140,vcruntime140_1,concrt140,vcomp140=n",
    "ucrtbase=n,b",  # Wine 8's lacks crealf, for NumPy
    "_wmi.pyd=d",  # it calls propsys.VariantToString, which Wine 8 lacks
)
_FIXED_ADDRESSES = ["setarch", "--addr-no-randomize"]
_PATIENCE = 480  # seconds, for any one program
_TEST_PACKAGES = ("pytest", "pytest-timeout", "pytest-xdist", "hypothesis")
_NO_COPYFILE2 = 'import _winapi\n\nvars(_winapi).pop("CopyFile2", None)  # Wine 8 lacks it\n'


def run_isolated(module: str, setup: Path, keep: Path | None, *more: str | Path) -> int:
    """Runs `python -m MODULE SETUP FOLDER MORE` in a network of its own, for its exit code."""
    unshare = ["unshare", "--net", *(["--map-root-user"] if os.geteuid() else [])]
    if subprocess.call([*unshare, "true"]):
        raise host.SetupError("Wine is only run inside `unshare --net`, which is refused here.")
    # Debian's Wine does not reserve Windows' fixed addresses. A heap placed at random now and then
    # lands on one, and that program fails to start.
    steady = [] if subprocess.call([*_FIXED_ADDRESSES, "true"]) else _FIXED_ADDRESSES
    with ExitStack() as stack:
        if keep:
            keep.mkdir(parents=True)
        folder = keep or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="wine-")))
        with host.step("Fetching the test's own packages"):  # while there is a network
            conda.create(folder.resolve() / "ucrt", conda.UNIVERSAL_C)
            host.install_for_windows(folder / "side", "3.13", *_TEST_PACKAGES)
        command = [sys.executable, "-m", module, str(setup), str(folder.resolve()), *map(str, more)]
        return subprocess.call([*unshare, *steady, *command], cwd=host.ROOT)


def windows_path(path: Path) -> str:
    """A path of this computer, as a program under Wine names it."""
    if "drive_c" in path.parts:
        return str(PureWindowsPath("C:/", *path.parts[path.parts.index("drive_c") + 1 :]))
    return str(PureWindowsPath("Z:", path))


class Program:
    """A Windows program that was started, and what it has written so far.

    Python under Wine cannot write to a file here, and Wine's own processes may inherit a pipe and
    hold it open. So the pipes are read as they fill, and their end is never waited for.
    """

    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self.process, self.out, self.err = process, bytearray(), bytearray()

    def is_running(self) -> bool:
        """Whether it has yet to exit. This also collects its output."""
        running = self.process.poll() is None
        for pipe, text in (self.process.stdout, self.out), (self.process.stderr, self.err):
            assert pipe is not None
            os.set_blocking(pipe.fileno(), False)
            text.extend(pipe.read() or b"")
        return running

    def finish(self, codes: tuple[int, ...] = (0,)) -> str:
        """Waits for it, checks its exit code, and returns its stdout."""
        deadline = time.monotonic() + _PATIENCE
        while self.is_running() and time.monotonic() < deadline:
            time.sleep(0.05)
        code, said = self.process.returncode, (self.out + self.err).decode(errors="replace")
        assert code in codes, f"{self.process.args!r} gave {code}\n{said}"
        return self.out.decode(errors="replace")


class Wine:
    """A prefix in `folder`, with a display. Entering boots it, and leaving ends all in it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._running = ExitStack()
        self.side = folder / "side"
        self.drive = folder / "prefix" / "drive_c"
        self.profile = self.drive / "users" / _USER
        self.env = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder / "home"),  # or Wine would link the desktop to the real one
            "USER": _USER,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(self.drive.parent),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": ";".join(_OVERRIDES),
            "LSLAPICFG": windows_path(host.ROOT / "tests" / "lsl_api.cfg"),
            "SDL_VIDEODRIVER": "dummy",
            "SDL_AUDIODRIVER": "dummy",
        }

    def __enter__(self) -> Self:
        if any(card.isup for name, card in psutil.net_if_stats().items() if name != "lo"):
            raise host.SetupError("Wine is only run inside `unshare --net`.")
        host.run(host.find("ip") or "ip", "link", "set", "lo", "up")
        with ExitStack() as stack:
            self.env["DISPLAY"] = stack.enter_context(virtual_display())
            stack.callback(self._stop)
            if not self.drive.exists():
                self._create()
            self._quietly("wineserver", "--persistent")
            self._quietly("wine", "wineboot")
            self._running = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._running.close()

    def start(self, *command: str | Path, cwd: Path | None = None) -> Program:
        """Starts a Windows program. A `Path` is translated."""
        words = [windows_path(word) if isinstance(word, Path) else word for word in command]
        pipe = subprocess.PIPE
        process = subprocess.Popen(
            ["wine", *words],
            env=self.env,
            cwd=cwd or self.profile,
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
        )
        return Program(process)

    def run(
        self, *command: str | Path, codes: tuple[int, ...] = (0,), cwd: Path | None = None
    ) -> str:
        """Runs a Windows program, which must exit with one of `codes`, and returns its stdout."""
        return self.start(*command, cwd=cwd).finish(codes)

    def registry(self, key: str) -> dict[str, str]:
        """The text values of a key under HKEY_CURRENT_USER, unexpanded; none if it is absent."""
        (export := self.folder / "export.reg").unlink(missing_ok=True)
        self.run("reg", "export", f"HKCU\\{key}", export, "/y", codes=(0, 1))
        text = export.read_text(encoding="utf-16") if export.exists() else ""
        values = {}
        for line in text.replace("\\\n  ", "").splitlines():
            name, _, value = line.partition("=")
            if value.startswith("hex(2):"):
                value = bytes.fromhex(value[7:].replace(",", "")).decode("utf-16-le")
                values[name.strip('"')] = value.rstrip("\0")
            elif value.startswith('"'):
                values[name.strip('"')] = value[1:-1].replace('\\"', '"').replace("\\\\", "\\")
        return values

    def add_side_folder(self, python: Path) -> None:
        """Lets an installed Python, and its children, import pytest and what is beside it."""
        if (version := runtime.python_version(python)) != "3.13":
            raise host.SetupError(f"The test's packages are for Python 3.13, not {version}.")
        (self.side / "sitecustomize.py").write_text(_NO_COPYFILE2, encoding="utf-8")
        with next(python.glob("*._pth")).open("a", encoding="utf-8") as paths:
            paths.write(f"{windows_path(self.side)}\nimport site\n")

    def _create(self) -> None:
        (self.folder / "home").mkdir()
        self._quietly("wine", "winecfg", "-v", "win10")
        self._stop()
        for link in self.profile.iterdir():
            if link.is_symlink():
                link.unlink()
                link.mkdir()
        system = self.drive / "windows" / "system32"
        (system / "ucrtbase.dll").unlink(missing_ok=True)
        shutil.copyfile(self.folder / "ucrt" / "ucrtbase.dll", system / "ucrtbase.dll")
        if not (library := system / "bcryptprimitives.dll").exists():  # Rust's random numbers
            exports = self.folder / "bcryptprimitives.def"
            exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n", "utf-8")
            host.run("x86_64-w64-mingw32-ld", "--shared", "--entry=0", "-o", library, exports)

    def _stop(self) -> None:
        self._quietly("wineserver", "--kill")
        self._quietly("wineserver", "--wait")

    def _quietly(self, *command: str) -> None:
        nowhere = subprocess.DEVNULL
        subprocess.call(command, env=self.env, stdin=nowhere, stdout=nowhere, stderr=nowhere)

"""The game's wheel and its dependencies, for Windows, less what is never run."""

import shutil
import tempfile
from pathlib import Path

from bci.language import LANGUAGES
from tools.windows import host

# Under the LGPL, and shipped exactly as their authors made them.
_WHOLE = ("pygame", "bidi")
_OTHER_PLATFORMS = (".so", ".dylib")
_FOR_COMPILERS = (".a", ".c", ".cpp", ".f", ".f90", ".h", ".lib", ".pxd", ".pxi", ".pyx")


def install(target: Path, python: str) -> None:
    """Builds the wheel, and unpacks it with BrainFlow and Modbus for a version of Python."""
    with tempfile.TemporaryDirectory() as scratch:
        host.pip("wheel", "--no-deps", "--wheel-dir", scratch, host.ROOT)
        (wheel,) = Path(scratch).glob("*.whl")
        host.install_for_windows(target, python, f"{wheel}[brainflow,modbus]")
    prune(target)


def prune(target: Path) -> None:
    """Deletes tests, sources for compilers, and other platforms' libraries."""
    for folder in list(target.iterdir()):
        if folder.name in ("bin", "share"):  # commands and manuals for the computer that builds
            shutil.rmtree(folder)
        elif folder.suffix == ".dist-info":
            (folder / "direct_url.json").unlink(missing_ok=True)  # a path on that computer
        elif folder.is_dir() and folder.name not in _WHOLE:
            for tests in sorted(folder.rglob("tests"), reverse=True):
                shutil.rmtree(tests)
            for file in list(folder.rglob("*")):
                if file.suffix in _OTHER_PLATFORMS + _FOR_COMPILERS and file.is_file():
                    file.unlink()
    for file in target.glob("babel/locale-data/*.dat"):  # a thousand languages that we do not speak
        if file.stem.partition("_")[0] not in ("root", *(code[:2] for code in LANGUAGES)):
            file.unlink()

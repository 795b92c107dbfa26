"""The installed game's own Python, with the Visual C++ runtime and the `neurorocket` command."""

import io
import shutil
import zipfile
from pathlib import Path, PurePosixPath

from tools.windows import downloads
from tools.windows.host import SetupError

SITE_PACKAGES = Path("Lib", "site-packages")

# What is taken from conda-forge's environment. It all goes beside python.exe, as in python.org's
# embeddable zip, because Windows looks for a library there first.
_INTERPRETER = ("python.exe", "pythonw.exe", "python3*.dll", "zlib.dll", "DLLs/*.pyd")
_LIBRARIES = (
    "ffi-*",
    "libbz2",
    "libcrypto-*",
    "libexpat",
    "liblzma",
    "libmpdec-*",
    "libssl-*",
    "sqlite3",
)
_VISUAL_CPP = ("msvcp140*.dll", "vcruntime140*.dll", "concrt140.dll")
# The game uses neither Tk, pip nor Python's own tests.
_UNUSED_EXTENSIONS = ("_test*", "_ctypes_test.pyd", "xxlimited*", "_tkinter.pyd")
_UNUSED_MODULES = ("ensurepip", "idlelib", "site-packages", "test", "tkinter", "turtle*", "venv")
_AMD64 = b"PE\0\0\x64\x86"
_COMMAND = 'from game.cli import main\n\nif __name__ == "__main__":\n    main()\n'


def copy_python(environment: Path, folder: Path) -> None:
    """Makes a Python that stands alone in a folder, out of a conda environment for Windows."""
    unused = shutil.ignore_patterns("__pycache__", *_UNUSED_MODULES)
    shutil.copytree(environment / "Lib", folder / "Lib", ignore=unused)
    _copy(environment, folder, *_INTERPRETER, *(f"Library/bin/{name}.dll" for name in _LIBRARIES))
    for pattern in _UNUSED_EXTENSIONS:
        for extension in folder.glob(pattern):
            extension.unlink()
    _write_paths(next(folder.glob("python3?*.dll")).with_suffix("._pth"), "Lib")


def unpack_python(embeddable: bytes, folder: Path) -> None:
    """Unpacks an embeddable zip, and lets it find the packages."""
    remedy = 'Give the "Windows embeddable package (64-bit)" from python.org.'
    try:
        _unpack(zipfile.ZipFile(io.BytesIO(embeddable)), folder)
    except zipfile.BadZipFile as error:
        raise SetupError(f"That Python is not a zip file. {remedy}") from error
    paths, program = next(folder.glob("python3*._pth"), None), folder / "python.exe"
    if not (paths and program.is_file() and _AMD64 in program.read_bytes()[:1024]):
        raise SetupError(f"That zip holds no embeddable Python for amd64. {remedy}")
    _write_paths(paths, f"{paths.stem}.zip")


def python_version(folder: Path) -> str:
    """Returns the version of the Python in a folder, such as "3.13"."""
    return "3." + next(folder.glob("python3*._pth")).stem.removeprefix("python3")


def add_visual_cpp(environment: Path, folder: Path) -> None:
    """Copies a conda environment's Visual C++ runtime beside python.exe.

    It replaces an embeddable Python's vcruntime140.dll, which must be no older than msvcp140.dll.
    """
    _copy(environment, folder, *_VISUAL_CPP)


def write_command(path: Path) -> None:
    """Makes neurorocket.exe as pip would: a launcher, the path of a Python, and a zipped script."""
    with zipfile.ZipFile(downloads.DISTLIB.fetch()) as wheel:
        launcher = wheel.read("distlib/t64.exe")
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr(zipfile.ZipInfo("__main__.py"), _COMMAND)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(launcher + b"#!<launcher_dir>\\..\\python\\python.exe\n" + script.getvalue())


def _write_paths(file: Path, standard_library: str) -> None:
    # With no `import site`, nothing of another Python on the computer can get in.
    file.write_text(f"{standard_library}\n.\nLib\\site-packages\n", encoding="utf-8")


def _copy(environment: Path, folder: Path, *patterns: str) -> None:
    for pattern in patterns:
        if not (files := list(environment.glob(pattern))):
            raise SetupError(f"conda-forge's packages no longer hold {pattern}. See {__file__}.")
        for file in files:
            shutil.copyfile(file, folder / file.name)


def _unpack(archive: zipfile.ZipFile, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for member in archive.infolist():
        if not member.is_dir():
            (folder / PurePosixPath(member.filename).name).write_bytes(archive.read(member))

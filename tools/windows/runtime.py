"""The installed game's own Python, with the Visual C++ runtime and the `neurorocket` command."""

import io
import tarfile
import zipfile
from fnmatch import fnmatch
from pathlib import Path, PurePosixPath

from tools.windows import downloads
from tools.windows.host import SetupError

SITE_PACKAGES = Path("Lib", "site-packages")

_VISUAL_CPP = ("*/Scripts/msvcp140*.dll", "*/Scripts/vcruntime140*.dll", "*/Scripts/concrt140.dll")
_AMD64 = b"PE\0\0\x64\x86"
_COMMAND = 'from game.cli import main\n\nif __name__ == "__main__":\n    main()\n'


def pinned_python() -> bytes:
    """The embeddable zip that is used unless another is given."""
    with tarfile.open(downloads.PYTHON.fetch()) as archive:
        member = next(name for name in archive.getnames() if name.endswith("/data.zip"))
        file = archive.extractfile(member)
        assert file is not None
        return file.read()


def unpack_python(embeddable: bytes, folder: Path) -> None:
    """Unpacks an embeddable zip, and lets it find the packages."""
    remedy = 'Give the "Windows embeddable package (64-bit)" from python.org.'
    try:
        _unpack(zipfile.ZipFile(io.BytesIO(embeddable)), folder, "*")
    except zipfile.BadZipFile as error:
        raise SetupError(f"That Python is not a zip file. {remedy}") from error
    paths, program = next(folder.glob("python3*._pth"), None), folder / "python.exe"
    if not (paths and program.is_file() and _AMD64 in program.read_bytes()[:1024]):
        raise SetupError(f"That zip holds no embeddable Python for amd64. {remedy}")
    # With no `import site`, nothing of another Python on the computer can get in.
    paths.write_text(f"{paths.stem}.zip\n.\nLib\\site-packages\n", encoding="utf-8")


def python_version(folder: Path) -> str:
    """Such as "3.13", of an unpacked Python."""
    return "3." + next(folder.glob("python3*._pth")).stem.removeprefix("python3")


def add_visual_cpp(folder: Path) -> None:
    """Puts the runtime beside python.exe, where Windows looks first.

    It replaces Python's vcruntime140.dll, which must be no older than msvcp140.dll.
    """
    with zipfile.ZipFile(downloads.VISUAL_CPP.fetch()) as wheel:
        _unpack(wheel, folder, *_VISUAL_CPP)


def write_command(path: Path) -> None:
    """Makes neurorocket.exe as pip would: a launcher, the path of a Python, and a zipped script."""
    with zipfile.ZipFile(downloads.DISTLIB.fetch()) as wheel:
        launcher = wheel.read("distlib/t64.exe")
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr(zipfile.ZipInfo("__main__.py"), _COMMAND)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(launcher + b"#!<launcher_dir>\\..\\python\\python.exe\n" + script.getvalue())


def _unpack(archive: zipfile.ZipFile, folder: Path, *patterns: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for member in archive.infolist():
        if not member.is_dir() and any(fnmatch(member.filename, p) for p in patterns):
            (folder / PurePosixPath(member.filename).name).write_bytes(archive.read(member))

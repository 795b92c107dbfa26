"""Gathers all that is installed, and packs it with NSIS."""

import hashlib
import os
import shutil
import tempfile
from pathlib import Path

from tools.windows import conda, downloads, guide, host, notices, packages, pictures, runtime
from tools.windows.host import HERE, ROOT, VERSION, step

SETUP = ROOT / "dist" / f"Neurorocket-{VERSION}-setup.exe"

_STAMP = host.BUILD / "built.txt"
_SOURCE_FILES = ("pyproject.toml", "constraints.txt", "LICENSE", "README.md")
_SOURCE_FOLDERS = ("bci", "game", "levels", "assets", "docs", "tools/windows")


def build(python_zip: Path | None = None) -> Path:
    """Makes the installer, from the given embeddable Python or else from conda-forge's."""
    embeddable = python_zip.read_bytes() if python_zip else None
    conda.require()
    host.require({"makensis": "nsis"})
    sources = _digest_of_sources()
    with tempfile.TemporaryDirectory(prefix="neurorocket-installer-") as name:
        scratch = Path(name)
        with step("Gathering Python, the packages and the guide"):
            _gather(embeddable, scratch / "conda", scratch / "files")
            pictures.write_panel(scratch / "panel.bmp")
            _write_for_windows(scratch / "terms.txt", notices.terms(), "utf-16")
        with step("Packing"):
            _pack(scratch)
        SETUP.parent.mkdir(exist_ok=True)
        shutil.move(scratch / "packed.exe", SETUP)
    _STAMP.parent.mkdir(parents=True, exist_ok=True)
    _STAMP.write_text(f"{sources} {downloads.sha256(SETUP)}", encoding="utf-8")
    return SETUP


def is_current() -> bool:
    """Whether the installer in dist/ was built from the sources as they are now."""
    if not (SETUP.is_file() and _STAMP.is_file()):
        return False
    return _STAMP.read_text(encoding="utf-8") == f"{_digest_of_sources()} {downloads.sha256(SETUP)}"


def _gather(embeddable: bytes | None, environment: Path, files: Path) -> None:
    python = files / "python"
    if embeddable is None:
        conda.create(environment, conda.PYTHON, conda.VISUAL_CPP)
        runtime.copy_python(environment, python)
    else:
        runtime.unpack_python(embeddable, python)
        conda.create(environment, conda.VISUAL_CPP)
    runtime.add_visual_cpp(environment, python)
    guide.write_guide(ROOT, files / "guide")
    runtime.write_command(files / "bin" / "neurorocket.exe")
    packages.install(python / runtime.SITE_PACKAGES, runtime.python_version(python))
    pictures.write_icon(files / "neurorocket.ico")
    for script in ("user_path.py", "warm_up.py"):
        shutil.copyfile(HERE / script, files / script)
    licences = notices.notices(python, environment)
    _write_for_windows(files / "THIRD-PARTY-NOTICES.txt", licences, "utf-8-sig")


def _pack(scratch: Path) -> None:
    size = sum(file.stat().st_size for file in (scratch / "files").rglob("*") if file.is_file())
    numbers = [part for part in VERSION.split(".") if part.isdigit()]
    defines = {
        "SCRATCH": scratch,
        "VERSION": VERSION,
        "FOUR_NUMBERS": ".".join([*numbers, "0", "0", "0"][:4]),
        "SIZE_KB": size // 1024,
    }
    options = [f"-D{name}={value}" for name, value in defines.items()]
    script = HERE / "installer.nsi"
    env = os.environ | {"LC_ALL": "C.UTF-8"}  # makensis reads file names by the locale
    host.run("makensis", "-V2", "-WX", "-INPUTCHARSET", "UTF8", *options, script, env=env)


def _write_for_windows(path: Path, text: str, encoding: str) -> None:
    path.write_text(text, encoding=encoding, newline="\r\n")


def _digest_of_sources() -> str:
    files = [ROOT / name for name in _SOURCE_FILES]
    files += [path for name in _SOURCE_FOLDERS for path in (ROOT / name).rglob("*")]
    lines = [
        f"{path.relative_to(ROOT)} {downloads.sha256(path)}"
        for path in sorted(files)
        if path.is_file() and "__pycache__" not in path.parts
    ]
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()

"""The third-party notices: who made what is shipped, and the text of each licence."""

import re
import zipfile
from collections.abc import Iterator
from importlib.metadata import PathDistribution
from pathlib import Path

from tools.windows import downloads
from tools.windows.host import HERE, ROOT, SetupError
from tools.windows.runtime import SITE_PACKAGES

_TEXTS = HERE / "licences"
_LICENCE_FILE = re.compile(r"licen[cs]e|^copying|^notice|^l?gpl|^ofl", re.IGNORECASE)
_CODE = (".py", ".pyi", ".pyc", ".pyd")

# Wheels that carry no licence file: the licence, and its holders.
_UNSTATED = {
    "array-api-compat": ("MIT", "2022 Consortium for Python Data API Standards"),
    "pylsl": ("MIT", "2012-2018 Christian A. Kothe (pylsl, liblsl); Arseny Kapoulkine (pugixml)"),
    "pyserial": ("BSD-3-Clause", "2001-2020 Chris Liechti"),
}


def terms() -> str:
    """What the installer asks the user to accept: our licence, and a summary of the others."""
    paragraphs = _read(ROOT / "LICENSE").split("\n\n")
    ours = "\n\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)  # the page wraps
    return f"Neurorocket\n\n{ours}\n\n{_read(_TEXTS / 'terms.txt')}"


def notices(python: Path) -> str:
    """The terms, then every licence in full, for an unpacked Python and its packages."""
    sections = [("Python", _read(python / "LICENSE.txt"))]
    for title, download in (
        ("The Microsoft Visual C++ runtime", downloads.VISUAL_CPP),
        ("distlib, whose launcher is in neurorocket.exe", downloads.DISTLIB),
    ):
        with zipfile.ZipFile(download.fetch()) as wheel:
            name = next(n for n in wheel.namelist() if _LICENCE_FILE.search(Path(n).name))
            sections.append((title, wheel.read(name).decode("utf-8").replace("\r\n", "\n")))
    sections += package_licences(python / SITE_PACKAGES)
    rule = "=" * 79
    return terms() + "".join(f"\n\n{rule}\n{title}\n{rule}\n\n{text}" for title, text in sections)


def package_licences(site: Path) -> Iterator[tuple[str, str]]:
    """Each package's name and version, and its licence files. Ours holds those of the fonts."""
    for folder in sorted(site.glob("*.dist-info")):
        package = PathDistribution(folder)
        texts = [
            f"--- {file} ---\n\n{_read(site / file)}"
            for file in package.files or ()
            if (_LICENCE_FILE.search(file.name) or "licenses" in file.parts)
            and file.suffix not in _CODE
            and (site / file).is_file()
        ]
        if unstated := _UNSTATED.get(package.name.lower().replace("_", "-")):
            licence, holders = unstated
            texts.append(f"Copyright (c) {holders}\n\n{_read(_TEXTS / f'{licence}.txt')}")
        if not texts:
            raise SetupError(f"{package.name} has no licence file. List it in {__file__}.")
        yield f"{package.name} {package.version}", "\n".join(texts)


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")

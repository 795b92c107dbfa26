"""The third-party notices: who made what is shipped, and the text of each licence."""

import re
import zipfile
from collections.abc import Iterator
from importlib.metadata import PathDistribution
from pathlib import Path

from tools.windows import conda, downloads
from tools.windows.host import ROOT, SetupError
from tools.windows.libraries import TEXTS, library_licences, read
from tools.windows.runtime import SITE_PACKAGES

_LICENCE_FILE = re.compile(r"licen[cs]e|^copying|^notice|^l?gpl|^ofl", re.IGNORECASE)
_CODE = (".py", ".pyi", ".pyc", ".pyd")
_NOT_TEXT = (".docx", ".rtf")  # Microsoft's terms come as plain text too

# Wheels that carry no licence file: the licence, and its holders.
_UNSTATED = {
    "array-api-compat": ("MIT", "2022 Consortium for Python Data API Standards"),
    "pylsl": ("MIT", "2012-2018 Christian A. Kothe (pylsl, liblsl); Arseny Kapoulkine (pugixml)"),
    "pyserial": ("BSD-3-Clause", "2001-2020 Chris Liechti"),
}


def terms() -> str:
    """What the installer asks the user to accept: our licence, and a summary of the others."""
    paragraphs = read(ROOT / "LICENSE").split("\n\n")
    ours = "\n\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)  # the page wraps
    return f"Neurorocket\n\n{ours}\n\n{read(TEXTS / 'terms.txt')}"


def notices(python: Path, environment: Path) -> str:
    """Returns the terms, then every licence in full, for an unpacked Python and its packages.

    `environment` is the conda environment that files were copied from. Raises SetupError if a
    package or a DLL has no licence text.
    """
    sections, covered = [], set[Path]()
    if (embeddable := python / "LICENSE.txt").is_file():
        sections.append(("Python", read(embeddable)))
    for package in conda.packages(environment):
        shipped = {path for path in python.glob("*.dll") if path.name in package.file_names}
        texts = [read(path) for path in package.licences if path.suffix.lower() not in _NOT_TEXT]
        if shipped and texts:
            sections.append((f"{package.name} {package.version}", "\n".join(texts)))
            covered |= shipped
    sections.append(("distlib, whose launcher is in neurorocket.exe", _launcher_licence()))
    sections += package_licences(python / SITE_PACKAGES)
    by_name = {title.split()[0]: text for title, text in sections}
    sections += library_licences(python, by_name, covered)
    rule = "=" * 79
    return terms() + "".join(f"\n\n{rule}\n{title}\n{rule}\n\n{text}" for title, text in sections)


def package_licences(site: Path) -> Iterator[tuple[str, str]]:
    """Each package's name and version, and its licence files. Ours holds those of the fonts."""
    for folder in sorted(site.glob("*.dist-info")):
        package = PathDistribution(folder)
        texts = [
            f"--- {file} ---\n\n{read(site / file)}"
            for file in package.files or ()
            if (_LICENCE_FILE.search(file.name) or "licenses" in file.parts)
            and file.suffix not in _CODE
            and (site / file).is_file()
        ]
        if unstated := _UNSTATED.get(package.name.lower().replace("_", "-")):
            licence, holders = unstated
            texts.append(f"Copyright (c) {holders}\n\n{read(TEXTS / f'{licence}.txt')}")
        if not texts:
            raise SetupError(f"{package.name} has no licence file. List it in {__file__}.")
        yield f"{package.name} {package.version}", "\n".join(texts)


def _launcher_licence() -> str:
    with zipfile.ZipFile(downloads.DISTLIB.fetch()) as wheel:
        name = next(name for name in wheel.namelist() if _LICENCE_FILE.search(Path(name).name))
        return wheel.read(name).decode("utf-8").replace("\r\n", "\n")

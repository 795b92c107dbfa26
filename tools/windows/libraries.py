"""Matches each shipped DLL with its licence, by the list in `licences/libraries.toml`.

A wheel's own licence seldom covers the libraries that are bundled in it.
"""

import tomllib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from tools.windows.host import HERE, SetupError

TEXTS = HERE / "licences"
_LIST = TEXTS / "libraries.toml"


@dataclass(frozen=True)
class Library:
    """One entry of the list. The list's first lines explain the fields."""

    title: str
    files: Sequence[str]
    texts: Sequence[str] = ()
    source: str = ""
    given_by: str = ""
    mentions: str = ""

    def licence(self, packages: Mapping[str, str]) -> str:
        """Returns its licence texts, or a pointer to the package whose licence holds them."""
        if self.texts:
            texts = [f"--- {name} ---\n\n{read(TEXTS / name)}" for name in self.texts]
            return f"Copied from {self.source}.\n\n" + "\n\n".join(texts)
        if not self.mentions or self.mentions not in packages.get(self.given_by, ""):
            raise SetupError(f"No licence of {self.given_by} covers {self.title}. See {_LIST}.")
        return f"See the licence of {self.given_by}, in this file.\n"


def listed() -> list[Library]:
    """Reads the list."""
    return [Library(title, **entry) for title, entry in tomllib.loads(read(_LIST)).items()]


def library_licences(
    python: Path, packages: Mapping[str, str], covered: Collection[Path]
) -> Iterator[tuple[str, str]]:
    """Yields the title and the licence of each listed library that is shipped in `python`.

    `packages` gives each package's licence by its name, and `covered` holds the files that have a
    licence already. Raises SetupError if any other DLL has none.
    """
    shipped = sorted(path for path in python.rglob("*") if path.suffix != ".py" and path.is_file())
    bare = {path for path in shipped if path.suffix.lower() == ".dll"} - set(covered)
    for library in listed():
        if found := [path for path in shipped if any(map(path.match, library.files))]:
            bare -= set(found)
            yield library.title, library.licence(packages)
    if bare:
        names = ", ".join(sorted(path.relative_to(python).as_posix() for path in bare))
        raise SetupError(f"No licence text is shipped for {names}. Add its maker's to {_LIST}.")


def read(path: Path) -> str:
    """Reads a licence, whatever its line ends. A byte that is not UTF-8 does not stop the build."""
    return path.read_text(encoding="utf-8", errors="replace")

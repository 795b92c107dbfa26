"""Packages for Windows from conda-forge: Python, its libraries, and Microsoft's runtimes.

micromamba unpacks them on this computer. None of their programs is run.
"""

import json
from dataclasses import dataclass
from pathlib import Path

from tools.windows import host

# Before 3.13.13, `tempfile` retries for ever in a folder that it cannot write to.
# The build's name rules out the free-threaded Python, which our wheels do not fit.
PYTHON = "python >=3.13.13,<3.14 *_cp313"
VISUAL_CPP = "vc14_runtime"
UNIVERSAL_C = "ucrt"

_NO_MICROMAMBA = (
    "Missing: micromamba, which fetches Python for Windows from conda-forge. It is one file. "
    "Get it as https://mamba.readthedocs.io describes under Micromamba Installation, or with "
    "`conda install -c conda-forge micromamba`, and put it on the PATH."
)


@dataclass(frozen=True)
class Package:
    """One package of an environment, with the names of its files and its licence files."""

    name: str
    version: str
    file_names: frozenset[str]
    licences: tuple[Path, ...]


def require() -> str:
    """Returns micromamba's path, or raises SetupError to say how to get it."""
    if program := host.find("micromamba"):
        return program
    raise host.SetupError(_NO_MICROMAMBA)


def create(environment: Path, *specs: str) -> Path:
    """Unpacks the newest packages that fit the specs into a new folder, and returns it."""
    options = ["--yes", "--quiet", "--no-pyc", "--platform", "win-64", "--prefix", str(environment)]
    host.run(require(), "create", *options, "--override-channels", "-c", "conda-forge", *specs)
    return environment


def packages(environment: Path) -> list[Package]:
    """Lists the packages in an environment, by name."""
    found = []
    for file in sorted(environment.glob("conda-meta/*.json")):
        record = json.loads(file.read_text(encoding="utf-8"))
        # A package's licences stay in micromamba's cache, and are not put in the environment.
        folder = Path(record["extracted_package_dir"], "info", "licenses")
        licences = tuple(sorted(path for path in folder.rglob("*") if path.is_file()))
        names = frozenset(Path(name).name for name in record["files"])
        found.append(Package(record["name"], record["version"], names, licences))
    return found

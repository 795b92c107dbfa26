"""The computer that builds: its folders, its programs and its pip."""

import os
import shutil
import subprocess
import sys
import time
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = ROOT / "build" / "windows"
VERSION: str = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"][
    "version"
]


class SetupError(Exception):
    """Something that the build needs is missing or wrong. The message names the remedy."""


@contextmanager
def step(title: str) -> Iterator[None]:
    """Announces a step, and then how long it took."""
    print(f"{title} ...", file=sys.stderr, flush=True)
    began = time.monotonic()
    yield
    print(f"    {time.monotonic() - began:.0f} s", file=sys.stderr, flush=True)


def run(*command: str | Path, env: Mapping[str, str] | None = None) -> None:
    """Runs a program, and shows its output only if it fails."""
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace", env=env, check=False
    )
    if done.returncode:
        raise SetupError(f"{done.stdout}{done.stderr}Failed: {' '.join(map(str, command))}")


def find(program: str) -> str | None:
    """A program's path. Debian keeps some outside an ordinary user's PATH."""
    return shutil.which(program) or shutil.which(program, path="/usr/sbin:/sbin")


def require(programs: Mapping[str, str]) -> None:
    """Installs each missing program's Debian packages when root, and otherwise names them."""
    missing = [package for name, package in programs.items() if not find(name)]
    if not missing:
        return
    packages = " ".join(missing)
    if not (find("apt-get") and os.geteuid() == 0):
        raise SetupError(f"Missing: {packages}. On Debian or Ubuntu: sudo apt install {packages}")
    with step(f"Installing {packages}"):
        env = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        run("apt-get", "update", env=env)
        run("apt-get", "install", "--yes", "--no-install-recommends", *packages.split(), env=env)


def pip(*args: str | Path) -> None:
    """Runs this Python's pip."""
    run(sys.executable, "-m", "pip", "--disable-pip-version-check", *args)


def for_windows(python: str) -> list[str]:
    """pip's options that choose wheels for 64-bit Windows and a version such as "3.13"."""
    return ["--platform", "win_amd64", "--python-version", python, "--only-binary", ":all:"]


def install_for_windows(target: Path, python: str, *requirements: str) -> None:
    """Unpacks the tested versions of some packages, and all that they need, into a folder."""
    options = ["--no-compile", "--constraint", str(ROOT / "constraints.txt"), *for_windows(python)]
    # pip judges markers by this computer, so it would leave out what only Windows needs.
    pip("install", "--target", target, *options, *requirements, "colorama")

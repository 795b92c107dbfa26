"""Run Neurorocket from a checkout: `python run.py demo`, `python run.py test`.

`python run.py installer` and `python run.py test-windows` build and test the Windows installer.
Makes `.venv` on first use, and again when the dependencies change. Standard library only.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def _install(dev: bool) -> None:
    recipe = (ROOT / "pyproject.toml").read_bytes() + (ROOT / "constraints.txt").read_bytes()
    # The folder is part of the stamp because an editable install does not survive a move.
    digest = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / "installed.txt"
    done = stamp.read_text(encoding="utf-8") if stamp.exists() and PYTHON.exists() else ""
    if done == digest + "+dev" or (done == digest and not dev):
        return
    print("Installing into .venv. This takes a minute or two, once.", file=sys.stderr)
    if not done:
        venv.create(VENV, with_pip=True, clear=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    project = ["--editable", ".[dev]" if dev else "."]
    if subprocess.call([*pip, "-c", "constraints.txt", *project], cwd=ROOT, stdout=sys.stderr):
        print("The tested versions did not install; trying the newest.", file=sys.stderr)
        subprocess.check_call([*pip, *project], cwd=ROOT, stdout=sys.stderr)
    # pip compiles every package but an editable one, and the menu should open fast the first time.
    subprocess.call(
        [str(PYTHON), "-m", "compileall", "-q", "bci", "game"], cwd=ROOT, stdout=sys.stderr
    )
    stamp.write_text(digest + ("+dev" if dev else ""), encoding="utf-8")


def _main(args: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is what an older Python runs
        print("Neurorocket needs Python 3.11 or newer: see python.org.", file=sys.stderr)
        return 2
    testing = args[:1] == ["test"]
    try:
        _install(dev=testing)
    except (OSError, subprocess.CalledProcessError) as error:
        print(
            f"Could not set up {VENV}: {error} Check the network and that the folder is "
            "writable (Debian and Ubuntu also need python3-venv), then try again.",
            file=sys.stderr,
        )
        return 2
    if testing:
        quick = [] if args[1:] else ["-m", "not slow and not heavy"]
        pytest = [str(PYTHON), "-m", "pytest", "-n", "2", "--dist", "worksteal", *quick]
        return subprocess.call([*pytest, *args[1:]], cwd=ROOT)
    if args[:1] in (["installer"], ["test-windows"]):
        # Not by `cwd`, which would change the meaning of a relative path among the arguments.
        env = os.environ | {"PYTHONPATH": str(ROOT)}
        return subprocess.call([str(PYTHON), "-m", "tools.windows", *args], env=env)
    command = [str(PYTHON), "-m", "game", *args]
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that signals reach the game itself
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))

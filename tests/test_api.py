"""Every name on the page of the public API, and every released path, can be imported."""

import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from bci.moved import MODULES, NAMES

PAGE = Path(__file__).parents[1] / "docs" / "api.md"


def test_the_page_names_only_what_exists():
    rows = re.findall(r"^\| `((?:bci|game)[\w.]*)` \| (.*) \|$", PAGE.read_text("utf-8"), re.M)
    assert len(rows) > 30
    for module, names in rows:
        for name in re.findall(r"`(\w+)`", names):
            assert hasattr(import_module(module), name), (module, name)


def test_an_old_path_is_its_new_module_and_has_its_old_names():
    for old, new in MODULES.items():
        assert import_module(old) is import_module(new)
        assert import_module(new).__spec__.name == new
    for module, entries in NAMES.items():
        for name in ",".join(entry.partition("=")[0] for entry in entries.split()).split(","):
            assert getattr(import_module(module), name) is not None


def test_a_program_may_begin_with_an_old_path():
    program = (
        "from game.trainings import own_trainings; from bci.bands.training import BandTraining"
    )
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)

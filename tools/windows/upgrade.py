"""An upgrade from a released installer, under Wine: `test-windows --upgrade-from SETUP.exe`."""

import sys
from pathlib import Path
from typing import Any

from tools.windows.host import VERSION, step
from tools.windows.installation import Installation, check_same, contents
from tools.windows.wine import Wine

_CHILD = "Conceição"
_SIMULATED = ("--player", _CHILD, "--source=sim:strong", "--protocol=demo", "--headless")
# Every release that has an installer understands these.
_CLINIC_DAY = (
    ("players", "add", _CHILD, "--birth-date=2016-05-04"),
    ("players", "edit", _CHILD, "--notes=A note"),
    ("settings", "--language=pt-BR"),
    ("session", *_SIMULATED, "--seed=1"),
    ("quiz", *_SIMULATED, "--seed=1"),
)
_QUESTIONS: tuple[tuple[str, ...], ...] = (
    ("players", "show", _CHILD),
    ("sessions",),
    ("settings",),
    ("audit",),
)


def rehearse_upgrade(setup: Path, folder: Path, released: Path) -> None:
    """Makes saves with the released game, and upgrades it. The first failure raises."""
    with Wine(folder) as wine:
        game = Installation(wine)
        with step(f"Installing {released.name}, in Portuguese"):
            game.choose_language("pt-BR")
            wine.run(released, "/S")
            print(wine.run(game.command, "--version").strip())
        with step("Making saves with it"):
            for command in _CLINIC_DAY:
                game.json(*command)
            answers = {question: game.json(*question) for question in _QUESTIONS}
            saves, old_program = contents(game.saves), game.program()
        with step(f"Installing {setup.name} over it"):
            wine.run(setup, "/S")
            game.check_installed("pt-BR")
            check_same(contents(game.saves), saves)
            upgraded = game.program()
            assert set(game.folder.iterdir()) == {game.files, game.uninstaller}
        with step("Opening the old saves, and flying again"):
            _check_saves(game, answers, saves)
        with step("Comparing with a fresh install"):
            game.remove()
            assert not game.folder.exists()
            assert not game.shortcuts()
            wine.run(setup, "/S")
            check_same(upgraded, game.program())
    gone = len(old_program.keys() - upgraded.keys())
    print(f"The upgrade from {released.name} passed under Wine. It removed {gone} old files.")


def is_kept(old: Any, new: Any) -> bool:
    """Says whether new JSON holds all that the old did. It may add keys, and items at the end."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(key in new and is_kept(value, new[key]) for key, value in old.items())
    if isinstance(old, list) and isinstance(new, list):
        return len(old) <= len(new) and all(map(is_kept, old, new))
    return bool(old == new)


def _check_saves(
    game: Installation, answers: dict[tuple[str, ...], Any], saves: dict[Path, str]
) -> None:
    assert VERSION in game.wine.run(game.command, "--version")
    for question, old in answers.items():
        assert is_kept(old, new := game.json(*question)), (question, old, new)
    game.check_computer()
    assert game.json("session", *_SIMULATED, "--seed=2")["status"] == "complete"
    assert [row["status"] for row in game.json("sessions")["sessions"]] == ["complete"] * 3
    # An export reads every recording whole.
    game.json("export", "--bids", bids := game.wine.profile / "bids")
    assert len(list(bids.rglob("*_eeg.json"))) == 3
    game.json("report", "--player", _CHILD, "--out", report := game.wine.profile / "report.html")
    assert _CHILD in report.read_text(encoding="utf-8")
    recorded = {path: digest for path, digest in saves.items() if "sessions" in path.parts}
    assert recorded
    check_same(
        {path: digest for path, digest in contents(game.saves).items() if path in recorded},
        recorded,
    )


if __name__ == "__main__":
    rehearse_upgrade(*map(Path, sys.argv[1:]))

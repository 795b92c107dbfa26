"""Renews the pictures of the therapist's guide: `python -m tools.windows.screenshots`.

The real game is played with no window, in each language, on made-up records.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path

import pygame
from PIL import Image

from bci.language import LANGUAGES, _
from game.clinic.children.players import add_player, update_player
from game.clinic.scores.assessments import add_assessment
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import CONTROLLED_ARMS, create_study, enrol
from game.station import Options, Station
from tests.game.scenes.conftest import User
from tests.game.test_probes import probed
from tools.windows.host import ROOT

_WINDOW, _PICTURE = (1280, 720), (800, 450)
_CHILDREN = (
    "Ana Lima",
    "Ana Souza",
    "Bruno Dias",
    "Conceição Alves",
    "João Pereira",
    "Lia Costa",
    "Sofia Reis",
    "Tiago Melo",
)


def write_screenshots(language: str, folder: Path) -> None:
    """Writes every picture of the guide in one language."""
    folder.mkdir(exist_ok=True)
    options = Options(source="sim:strong", seed=1, realtime=False)
    with tempfile.TemporaryDirectory() as saves, closing(Station(Path(saves), options)) as station:
        _make_up_records(station.saves)
        user = User(station)
        with closing(user.app):
            user.app.display.window.size = _WINDOW
            user.app.stage.prefer("language", language)
            user.app.step(0.05)
            for name in _visit_screens(user):
                user.post(pygame.MOUSEMOTION, pos=(0, 0), rel=(0, 0), buttons=(0, 0, 0))
                user.app.step(0.5)
                frame = Image.fromarray(user.frame().swapaxes(0, 1).astype("uint8"))
                picture = frame.resize(_PICTURE, Image.Resampling.LANCZOS)
                picture.quantize(dither=Image.Dither.NONE).save(
                    folder / f"{name}.png", optimize=True
                )


def _make_up_records(saves: Saves) -> None:
    study = create_study(saves, "2026", CONTROLLED_ARMS, "a passphrase", seed=1)
    for index, name in enumerate(_CHILDREN):
        child = add_player(saves, name, date(2015 + index % 3, 1 + index, 3 + 2 * index))
        update_player(saves, child := replace(child, code=f"P{index + 1:02}"))
        if index == 0:
            probed(saves, child, effect=0.4, sessions=8)
            for month, score in (3, 44), (4, 39), (5, 35):
                add_assessment(saves, child.id, date(2026, month, 10), "SNAP-IV", score)
        elif index % 3:
            enrol(saves, study, child)


def _visit_screens(user: User) -> Iterator[str]:
    """Stops at each screen that the guide shows, and yields its picture's name."""
    user.click(_("Therapist"))
    user.submit()
    user.submit()
    yield "console-children"
    user.click_row()
    user.click(_("Protocol"))
    user.click(_("Save"))
    yield "console-protocol"
    user.click(_("Progress"))
    user.click_row()
    user.press(pygame.K_END)
    yield "console-progress"
    user.click(_("Studies"))
    user.click(_("New study"))
    yield "console-new-study"
    user.click(_("Cancel"))
    user.click(_("Lock"))
    user.click(_("Play with the headset"))
    user.write("Sofia")  # who is in no study
    user.click(_("Start"))
    user.click(_("Launch!"))
    user.wait(lambda: user.mission.helmet.ready)
    yield "helmet"


if __name__ == "__main__":
    os.environ["SDL_VIDEODRIVER"] = os.environ["SDL_AUDIODRIVER"] = "dummy"
    for code in LANGUAGES:
        write_screenshots(code, ROOT / "docs" / "images" / ("" if code == "en" else code))

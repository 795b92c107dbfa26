"""Renews the pictures of the two guides: `python -m tools.windows.screenshots`.

The real game is played with no window, in each language, on made-up records.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date, timedelta
from itertools import cycle, takewhile
from pathlib import Path

import pygame
from PIL import Image

from bci.language import LANGUAGES, _
from game.clinic.children.plan import Step
from game.clinic.children.players import add_player
from game.clinic.scores.assessments import add_assessment
from game.clinic.scores.goals import add_goal
from game.clinic.scores.questionnaires import add_questionnaire
from game.clinic.scores.scales import list_scales
from game.clinic.station.protocols import presets
from game.clinic.storage.saves import Saves
from game.station import Options, Station
from tests.game.clinic.courses import course, planned
from tests.game.clinic.homes import issue, set_up, train
from tests.game.scenes.conftest import User
from tests.game.scenes.family import home_tour
from tests.game.scenes.therapist import Therapist
from tools.windows.host import ROOT

_WINDOW, _PICTURE, _COLOURS = (1280, 720), (800, 450), 96
_SMALL = 400, 225
_AT_HOME = {
    "passphrase": "home-passphrase",
    "home": "home",
    "check-in": "home-check-in",
    "guide-2": "home-guide",
}
_FIRST_NAMES = (
    "Ana Bento Bruno Caio Clara Conceição Davi Elisa Enzo Gael Helena Igor Iris João Lara Lia "
    "Lucas Maya Nina Otávio Pedro Rafael Sofia Tiago Yara"
)
_SURNAMES = "Lima", "Souza", "Dias", "Alves", "Pereira", "Costa", "Reis"
# Sessions flown, and days since the last, for the children after the first.
_ATTENDANCE = (12, 2), (0, 0), (20, 3), (7, 0), (4, 18), (16, 1), (9, 7)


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
                _save(_picture(user, name), folder / f"{name}.png")


def write_home_screenshots(language: str, folder: Path) -> None:
    """Writes the pictures of the parent's guide, small enough for it to print on one page."""
    options = Options(source="sim:strong", seed=1, realtime=False)
    with tempfile.TemporaryDirectory() as name, closing(Saves(Path(name, "clinic"))) as clinic:
        child = set_up(clinic, train(clinic, add_player(clinic, "Ana")), language=language)
        add_goal(clinic, child.id, "-")
        plan = issue(clinic, child, Path(name, "Ana.neuroplan"), sessions=12, daily=1)
        with closing(Station(Path(name, "home"), options)) as station:
            user = User(station)
            with closing(user.app):
                user.app.display.window.size = _WINDOW
                user.app.stage.prefer("language", language)
                for screen in takewhile("guide-3".__ne__, home_tour(user, plan, "Ana")):
                    user.app.step(0.5)
                    if picture := _AT_HOME.get(screen):
                        _save(_picture(user, screen), folder / f"{picture}.png", _SMALL)


def _picture(user: User, name: str) -> pygame.Surface:
    host = user.app.live_view
    if name == "live-view" and host.view and host.canvas:
        host.view.draw(host.canvas)
        return host.canvas.surface
    return pygame.surfarray.make_surface(user.frame().astype("uint8"))


def _save(surface: pygame.Surface, path: Path, size: tuple[int, int] = _PICTURE) -> None:
    frame = Image.frombytes("RGB", surface.size, pygame.image.tobytes(surface, "RGB"))
    picture = frame.resize(size, Image.Resampling.LANCZOS)
    few = picture.quantize(_COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    few.save(path, optimize=True)


def _make_up_records(saves: Saves) -> None:
    """Makes up 25 children. The first has flown 30 sessions, and has been rated three times."""
    first, *others = map(" ".join, zip(_FIRST_NAMES.split(), cycle(_SURNAMES)))
    smr, theta_beta = presets()["smr"], presets()["theta-beta"]
    later = (Step(first=31, protocol=one.with_runs(3)) for one in (smr, theta_beta))
    child = planned(saves, first, 110, steps=(Step(protocol=smr), *later))
    course(saves, child, 30, rise=0.3, control=0.5)
    for days_ago, twos in (108, 7), (70, 5), (30, 6):
        answers = ([2] * twos + [1] * (9 - twos)) * 2 + [1] * 8
        day = date.today() - timedelta(days=days_ago)
        add_questionnaire(saves, child.id, day, list_scales(saves)[0], answers, rater="parent")
    for seed, (name, (flown, last)) in enumerate(zip(others, cycle(_ATTENDANCE))):
        if not flown:
            add_player(saves, name, date(2016, 5, 9))
            continue
        key, days_ago = "smr" if seed % 2 else "theta-beta", last + 4 * flown
        child = planned(saves, name, days_ago, steps=(Step(protocol=presets()[key]),))
        course(saves, child, flown, seed=seed, last=last, protocol=key, control=seed % 3 / 3)
        add_assessment(saves, child.id, date.today() - timedelta(days=days_ago), "SNAP-IV", 40)


def _visit_screens(user: User) -> Iterator[str]:
    """Stops at each screen that the guide shows, and yields its picture's name."""
    user.click(_("Therapist"))
    user.submit()
    user.submit()
    user.app.scene.warning = ""  # made-up records have no backup
    yield "console-children"
    user.click_row()
    yield "console-progress"
    user.click(_("Plan"))
    yield "console-plan"
    user.click(_("Start a session"))
    user.click(_("Start"))
    yield from _run_a_session(user)
    user.click(_("Therapist"))
    user.submit()
    user.click_row()
    user.click(_("Sessions"))
    user.click(_("Review"))
    user.app.scene.reading.result()
    user.press(pygame.K_END, pygame.K_PAGEUP)
    yield "console-review"


def _run_a_session(user: User) -> Iterator[str]:
    user.app.stage.prefer("live_view", "window")
    therapist = Therapist(user)
    user.app.live_view.window.window.size = _WINDOW
    _play(user, 4)
    therapist.click(_("Ready"))
    therapist.click(_("Start the baseline"))
    while not user.mission.feedback.waiting:
        _play(user, 1)
    therapist.click(_("Start the run"))
    _play(user, 100)
    therapist.click(_("Mark"))
    _play(user, 10)
    yield "live-view"
    user.app.stage.leave()


def _play(user: User, seconds: int) -> None:
    for __ in range(4 * seconds):
        user.station.update(0.25)
    user.app.step(0)


if __name__ == "__main__":
    os.environ["SDL_VIDEODRIVER"] = os.environ["SDL_AUDIODRIVER"] = "dummy"
    for code in LANGUAGES:
        images = ROOT / "docs" / "images" / ("" if code == "en" else code)
        write_screenshots(code, images)
        write_home_screenshots(code, images)

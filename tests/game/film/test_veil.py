"""The veil under Xvfb: whatever befalls the game or the desktop, the screen is not left dark."""

import os
import signal
import sys
import time
from contextlib import closing

import psutil
import pygame
import pytest

from game.bench.desktop import running, virtual_desktop
from game.film import desktop
from game.film.pane import TITLE
from game.film.veil import Veil
from tests.game.film.desk import SIZE, film, light, needs_a_desktop, shown, until

pytestmark = needs_a_desktop
_GAME = """
import time
from game.film.veil import Veil
veil = Veil()
while True:
    veil.update(0.05), time.sleep(0.05)
"""


@pytest.fixture
def compositor():
    with virtual_desktop(SIZE) as (__, compositor), film():
        until(lambda: light() == 255)
        yield compositor


def asking(veil, opacity, **windows):
    return lambda: (veil.update(opacity, **windows), time.sleep(0.03))


def test_it_lifts_if_the_game_hangs_and_leaves_if_the_game_is_killed(compositor):
    with running(sys.executable, "-c", _GAME) as game:
        try:
            until(lambda: light() < 250)
            game.send_signal(signal.SIGSTOP)
            until(lambda: light() == 255)
            game.send_signal(signal.SIGCONT)
            until(lambda: light() < 250)
        finally:
            game.kill()
        until(lambda: not shown(TITLE))
    assert light() == 255


def test_it_is_never_black_when_nothing_blends_it_and_says_why(compositor):
    with closing(Veil()) as veil:
        until(lambda: light() < 240, asking(veil, 0.5))
        assert (veil.trouble, desktop.problem()) == ("", "")
        os.kill(compositor, signal.SIGTERM)
        until(lambda: light() == 255, asking(veil, 0.5))
        veil.update(0.0)
        assert "no compositor" in desktop.problem()
        with running("xcompmgr", "-a"):  # which claims to be one, and ignores opacity
            seen = set()
            until(lambda: not desktop.problem())
            until(lambda: seen.add(light()) or veil.trouble, asking(veil, 0.5))
            assert (seen, "compositor has stopped" in veil.trouble) == ({255}, True)


def test_a_veil_that_hangs_is_noticed_and_ended(compositor, monkeypatch):
    before = set(psutil.Process().children())
    with closing(Veil()) as veil:
        until(lambda: light() < 240, asking(veil, 0.5))
        for name in ("_SILENT_SECONDS", "_LEAVING_SECONDS"):
            monkeypatch.setattr(f"game.film.veil.{name}", 0.2)
        new = set(psutil.Process().children()) - before
        next(one for one in new if "spawn_main" in " ".join(one.cmdline())).suspend()
        until(lambda: veil.trouble, asking(veil, 0.5))
        assert "Keep going to open it again" in veil.trouble
    until(lambda: light() == 255)


def test_the_therapists_window_is_spared_only_while_it_is_in_sight(compositor):
    pygame.display.quit()
    pygame.display.init()
    view = pygame.Window("The therapist's", (200, 100), (100, 250), borderless=True)
    try:
        with closing(Veil()) as veil:

            def step():
                pygame.event.pump(), view.get_surface().fill("white"), view.flip()
                asking(veil, 0.5, spared=view.handle)()

            until(lambda: light() < 240, step)
            assert light(200, 300) == 255
            with film():  # a new window opens over the others
                until(lambda: light(200, 300) < 240, step)
    finally:
        view.destroy()
        pygame.display.quit()

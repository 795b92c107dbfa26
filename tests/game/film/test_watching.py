"""A whole session over a full-screen film, under Xvfb with a window manager and a compositor."""

import subprocess
from contextlib import ExitStack, closing

import pygame
import pytest

from bci.bands.protocol import BandProtocol
from game.app import App
from game.bench.desktop import running, virtual_desktop
from game.film.pane import TITLE
from game.station import Options, Station
from tests.game.film.desk import SIZE, film, light, needs_a_desktop, shown, until, xdotool

pytestmark = [needs_a_desktop, pytest.mark.slow]
TRAINING = BandProtocol(
    reward=[[15, 18]], inhibit=[[4, 7]], baseline_seconds=20, run_seconds=600, probes=False
)


@pytest.fixture
def app(tmp_path):
    options = Options("sim:strong", seed=1, training=TRAINING, film=True)
    with ExitStack() as stack:
        stack.enter_context(virtual_desktop(SIZE))
        stack.enter_context(running("openbox", "--startup", "echo ready")).stdout.readline()
        pygame.display.quit()
        station = stack.enter_context(closing(Station(tmp_path / "saves", options)))
        yield stack.enter_context(closing(App(station, player=station.register("Ana", None))))


def test_the_film_dims_with_the_signal_takes_clicks_and_keys_and_can_be_stopped(app):
    def play(done):
        until(done, lambda: app.step(app.wait_for_frame()))

    def hurry(done):
        until(done, lambda: (app.scene.go_on(), app.step(0.25)))

    def press(label):
        bar, button = app.film.bar, next(w for w in app.scene.form.widgets if w.label == label)
        (left, top), (x, y) = bar.window.position, bar.canvas.to_pixels(button.rect.center)
        xdotool("mousemove", round(left + x), round(top + y), "click", 1)

    mission = app.stage.visit.mission
    assert shown("Neurorocket")
    hurry(lambda: app.stage.visit.watching)
    play(lambda: app.film.veil.ready and not shown("Neurorocket"))
    assert (shown(TITLE), shown("Neurorocket bar")) == (True, True)
    game = app.display.window.handle
    for window in (game, app.film.bar.window.handle):  # neither asks the compositor to stop
        hints = subprocess.check_output(["xprop", "-id", str(window)], text=True)
        assert "_NET_WM_BYPASS_COMPOSITOR(CARDINAL) = 1" not in hints
    with film("full") as heard:
        play(lambda: light(5, 5) == 255 and light(640, 3) < 40)  # the bar is over it
        press("Start")
        play(lambda: not mission.feedback.waiting)
        hurry(lambda: mission.feedback.cycle and not mission.feedback.waiting)

        mission.hold_attention(True)
        play(lambda: mission.feedback.speed > 90)
        mission.hold_attention(False)
        mission.move_threshold("15-18", 50)  # out of reach
        play(lambda: light() < 130)
        assert mission.feedback.speed < 40
        xdotool("mousemove", 300, 400, "click", 1, "key", "a")
        play(lambda: heard() == ["click", "key"])
        assert light() >= 63
        mission.hand_back("15-18")
        mission.hold_attention(True)
        play(lambda: light() > 220)
        assert not mission.paused  # though the game has long lost the focus

        xdotool("windowactivate", game)  # as Alt+Tab does
        play(lambda: mission.paused and not shown(TITLE) and light(150, 250) < 100)
        xdotool("key", "Return")
        play(lambda: not mission.paused and light(150, 250) > 100 and app.film.veil.ready)

        press("Stop")
        play(lambda: app.scene.name == "results" and not shown(TITLE) and light(150, 250) < 100)
        assert (shown("Neurorocket bar"), light(5, 400), heard()) == (False, 255, ["click", "key"])

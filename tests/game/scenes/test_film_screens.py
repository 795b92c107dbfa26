"""The choice of a film, its bar, and the therapist's switches. The veil is real, on Xvfb."""

from dataclasses import replace
from itertools import groupby

import pygame
import pytest

from bci.bands.protocol import BandProtocol
from bci.language import _
from game.bench.desktop import virtual_desktop
from game.clinic.children.players import add_player, get_player, update_player
from game.clinic.children.settings import PlayerSettings
from game.clinic.home import outbox, receiving
from game.clinic.home.plan import home_of
from game.clinic.recordings.sessions import list_sessions
from game.content.voices import shipped_speech
from game.film.offer import why_not
from game.ui import fonts
from tests.game.clinic.homes import issue, reuse_keys, set_up, train
from tests.game.film.desk import SIZE, needs_a_desktop, until
from tests.game.scenes.family import check_in, open_plan

TRAINING = BandProtocol(
    reward=[[12, 15]], baseline_seconds=10, runs=3, run_seconds=60, transfer_runs=[2]
)


@pytest.fixture
def desktop():
    with virtual_desktop(SIZE):
        yield


def launch(user, name="Ana", **settings):
    settings = {"film": True, "band_training": True, "training": TRAINING} | settings
    child = replace(user.station.register(name, None), settings=PlayerSettings(**settings))
    user.app.stage.enter(user.station.start_mission(update_player(user.station.saves, child)))
    user.app.step(0.02)
    return child


def press(user, label):
    bar = user.app.film.bar
    at = bar.canvas.to_pixels(user.widget(_(label)).rect.center)
    for kind in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
        user.post(kind, pos=at, button=1, window=bar.window)


def to_the_film(user):
    user.click(_("A film"))
    user.wait(lambda: user.mission.helmet.ready)
    user.click(_("Ready"))
    user.click(_("Let's go!"))


@needs_a_desktop
def test_only_a_child_who_may_and_can_is_asked(desktop, sit_down, monkeypatch):
    user = sit_down()
    assert why_not(user.station.saves, launch(user)) == ""
    user.click("The rocket")
    assert (user.screen, user.mission.film) == ("Helmet", False)
    launch(user, "Bo", film=False)
    assert user.screen == "Helmet"
    assert "needs band training" in why_not(
        user.station.saves, launch(user, "Cy", band_training=False)
    )
    assert user.screen == "Helmet"
    monkeypatch.setenv("XDG_SESSION_TYPE", "wayland")
    launch(user, "Di")
    assert user.screen == "Helmet"


@needs_a_desktop
def test_one_press_takes_a_film_through_runs_probes_and_rests_in_portuguese(desktop, sit_down):
    user = sit_down()
    child = launch(user, language="pt-BR")
    to_the_film(user)
    mission, canvas, said, cut = user.mission, user.app.film.bar.canvas, [], []
    draw, faces = canvas.text, fonts.Fonts()

    def measure(text, at, size, *rest, bold=False, width=1280, lines=1, **options):
        rows = fonts.wrap(faces.get(size * canvas.scale, bold), text, width * canvas.scale, lines)
        cut.extend([text] * ("".join(rows).endswith("…") and not text.endswith("…")))
        draw(text, at, size, *rest, bold=bold, width=width, lines=lines, **options)

    canvas.text = measure
    for __ in range(100):
        user.app.step(0.25)
    assert mission.feedback.waiting  # for the film to be playing
    until(lambda: user.app.film.veil.ready)
    press(user, "Start")
    while user.screen == "Film":
        said += user.app.scene.speech
        if (
            mission.transfer_speed is None
            and mission.feedback.seconds_left < 20
            and mission.feedback.cycle
        ):
            mission.end_run()
        user.station.update(0.75)
        user.app.scene.update(0.75)
        user.app.step(0.02)
    said = [line for line, __ in groupby(said)]
    for line in ("Focus", "Rest", "A quick check is coming!"):
        assert said.count(_(line)) == 2
    assert {_("Time for a rest"), _("This is what your focus earned.")} <= {*said}
    assert (cut, [line for line in said if not shipped_speech(line, "pt-BR").exists()]) == ([], [])
    assert (user.screen, user.app.film.bar, user.app.film.veil) == ("Landing", None, None)
    user.app.stage.finish()
    [saved] = list_sessions(user.station.saves)
    assert (saved.film, saved.status, saved.results["control"]["pairs"]) == (True, "complete", 2)
    assert user.station.logbook(child).journey.flights == 1


@needs_a_desktop
def test_the_bar_pauses_the_panel_becomes_a_window_and_a_lost_veil_pauses(desktop, sit_down):
    user = sit_down()
    user.app.stage.prefer("live_view", "panel")
    launch(user)
    to_the_film(user)
    assert (bool(user.app.live_view.window), user.app.display.panel) == (True, None)
    press(user, "Start")
    press(user, "Pause")
    assert (user.mission.paused, user.screen) == (True, "Film")
    press(user, "Go on")
    assert not user.mission.paused
    (lost := user.app.film.veil).close()
    until(lambda: user.screen == "Notice", lambda: user.app.step(0.001))
    assert (user.mission.paused, user.app.film.bar) == (True, None)
    user.click("Back")
    user.click("Keep going")
    assert (user.screen, user.mission.paused) == ("Film", False)
    assert user.app.film.veil not in (None, lost)


def test_the_therapist_allows_films_and_offers_the_speed(sit_down):
    user = sit_down()
    child = user.station.register("Ana", None)
    user.app.step(0.02)
    user.unlock()
    user.click_row()
    for label in ("Set up", "Preferences", "The rocket or a film", "Station"):
        user.click(label)
    user.click("Offer the speed to other programs")
    saves = user.station.saves
    assert (get_player(saves, child.id).settings.film, saves.setting("speed_stream")) == (1, 1)


@needs_a_desktop
def test_a_film_at_home_uses_one_session_and_comes_back_marked(
    desktop, sit_down, saves, tmp_path, monkeypatch
):
    reuse_keys(monkeypatch)
    ana = set_up(saves, train(saves, add_player(saves, "Ana")), film=True)
    user = sit_down(folder="home", protocol=None)
    open_plan(user, issue(saves, ana, tmp_path / "ana.neuroplan"))
    check_in(user, "Ana", "9", "No, all is well")
    user.click("A film")
    user.click("Check the signal")
    user.calibrate()
    press(user, "Start")
    user.reach("Landing")
    user.app.stage.leave()
    assert home_of(user.station.saves, ana.id).left == 2
    outbox.write_return(user.station.saves, tmp_path / "back")
    receiving.receive(saves, tmp_path / "back")
    [flown] = list_sessions(saves)
    assert (flown.film, flown.home, flown.notes) == (True, True, {"sleep_hours": 9})

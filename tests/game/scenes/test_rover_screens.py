from datetime import date
from functools import partial

import numpy as np
import pygame
import pytest

from bci.steady_state.feedback import Job, Phase
from game.clinic.children.players import get_player
from game.journey.logbook import change_settings
from game.rover.flicker import FrameLog, Viewing, luminance
from game.rover.planning import RoverOptions, plan_rover
from game.rover.setup import change_viewing, record_screening, viewing_of
from game.scenes.menu import MinigamesScene
from game.scenes.rover.driving import PLACES, draw_light, light_radius
from game.session.options import Options
from game.ui.canvas import Canvas
from game.ui.flashes import FlashMeter
from game.ui.light import LINEAR


def open_rover(sit_down, screened, button="Play"):
    user = sit_down()
    saves = user.station.saves
    player = change_settings(saves, user.station.register("Ana", None), minigames=("rover",))
    if screened:
        player = record_screening(saves, player, date.today())
    user.app.stage.push(MinigamesScene(user.app.stage, player))
    last = [widget for widget in user.app.scene.form.widgets if widget.label == button][-1]
    user.click_at(last.rect.center)
    return user


def drive(user):
    user.wait(lambda: user.widget("Ready").enabled)
    for label in ("Ready", "Drive", "Let's go!"):
        user.click(label)
    while user.mission.feedback.phase is not Phase.RUNNING:
        user.station.update(0.5)
    return user


def lamps(user, frames, dt=1 / 60, meter=None):
    """(frames, lights): the light that the real screen gives off."""
    canvas, seen = user.app.display.canvas, []
    spots = [canvas.to_pixels((x + 42, y)) for x, y in PLACES.values()]
    for __ in range(frames):
        user.app.step(dt)
        seen.append([LINEAR[canvas.surface.get_at((round(x), round(y))).g] for x, y in spots])
        if meter:
            meter.add(canvas.surface)
    return np.array(seen)


def peak(light, refresh):
    spectrum = np.abs(np.fft.rfft((light - light.mean()) * np.hanning(len(light)), 2**17))
    return spectrum.argmax() * refresh / 2**17, spectrum


def test_without_a_screening_nothing_opens_and_the_demo_does_not_flicker(sit_down):
    user = open_rover(sit_down, screened=False)
    assert "no photosensitivity screening" in user.app.scene.message
    user.click("Back")
    user.click_at([w for w in user.app.scene.form.widgets if "demo" in w.label][-1].rect.center)
    light = lamps(drive(user), 60)[30:]
    assert any(user.mission.feedback.lights)
    assert np.ptp(light, axis=0).max() == 0


def test_the_screen_flickers_right_at_every_refresh_rate_and_over_a_small_area(sit_down):
    user, meter = drive(open_rover(sit_down, screened=True)), FlashMeter(60)
    lamps(user, 120, meter=meter)
    assert 0.08 < meter.general < 0.15
    assert meter.red == 0
    for refresh in (59.94, 60, 75, 144):
        light = lamps(user, round(1.5 * refresh), 1 / refresh)
        peaks = [peak(column, refresh)[0] for column in light.T]
        assert peaks == pytest.approx([13.4, 12.4, 14.4], abs=0.05)


def steradians(frames, centimetres_a_pixel, distance):
    """Of the largest light: what changes in most frames, in a third of their width."""
    light = LINEAR[np.array([pygame.surfarray.array_green(frame) for frame in frames])]
    flashing = (np.abs(np.diff(light, axis=0)) >= 0.1).mean(axis=0) > 0.5
    pixels = max(third.sum() for third in np.array_split(flashing, 3))
    return pixels * (centimetres_a_pixel / distance) ** 2


@pytest.mark.parametrize(
    ("given", "inches", "distance", "desktops", "screen", "window", "least"),
    [
        (False, 24, 40, [(1920, 1080)], (1920, 1080), (1920, 1080), 0.003),
        (True, 24, 45, [(1920, 1080)], (1920, 1080), (1920, 1080), 0.0035),
        (True, 24, 30, [(1920, 1080)], (1920, 1080), (1000, 1000), 0.0035),
        (True, 65, 60, [(1280, 720)], (1280, 720), (640, 360), 0.003),
        (True, 13.3, 30, [(1280, 800)], (2560, 1600), (2560, 1600), 0.0035),  # in points
        (True, 13.3, 30, [(1280, 800)], (2560, 1600), (2176, 1224), 0.002),
        (True, 32, 40, [(3840, 2160), (1366, 768)], (1366, 768), (1366, 768), 0.0035),
    ],
)
def test_a_rendered_light_is_within_wcags_solid_angle(
    sit_down, monkeypatch, given, inches, distance, desktops, screen, window, least
):
    sit_down()
    monkeypatch.setattr(pygame.display, "get_desktop_sizes", lambda: desktops)
    viewing = Viewing(screen_inches=inches, distance_cm=distance) if given else Viewing()
    canvases = [Canvas(pygame.Surface(window)) for __ in range(2)]
    for canvas, level in zip(canvases, (0.08, 0.8), strict=True):
        for move in PLACES:
            draw_light(canvas, move, level, False, False, light_radius(canvas, viewing))
    seen = steradians(
        [one.surface for one in canvases], 2.54 * inches / np.hypot(*screen), distance
    )
    assert least < seen < 0.005


def test_the_game_sizes_its_lights_for_the_station_as_the_window_grows(sit_down):
    change_viewing(sit_down().station.saves, screen_inches=40, distance_cm=45)
    user = drive(open_rover(sit_down, screened=True))
    (desktop,) = pygame.display.get_desktop_sizes()
    lamps(user, 60)
    for size in ((640, 400), desktop):
        user.app.display.window.size = size
        frames = []
        for __ in range(10):
            user.app.step(1 / 30)  # about half a cycle
            frames.append(user.app.display.canvas.surface.copy())
        assert frames[0].size == size
        assert 0.003 < steradians(frames, 101.6 / np.hypot(*desktop), 45) < 0.005


def test_the_published_scan_finds_a_simulated_response(sit_down):
    user = sit_down()
    player = record_screening(user.station.saves, user.station.register("Ana", None), date.today())
    scan = {"scan": (7, 8, 10), "scan_method": "published", "scan_seconds": 48}
    planner = partial(plan_rover, rover=RoverOptions(Job.SCAN, window_open=False, changes=scan))
    user.app.stage.enter(run := user.station.start(player, planner, Options("sim:strong", seed=1)))
    user.app.step(0.05)
    user.wait(lambda: user.widget("Ready").enabled)
    user.click("Ready")
    user.click("Let's go!")
    while run.feedback.phase is not Phase.DONE:
        user.station.update(1.0)
    assert sorted(run.outcome()["best_frequencies"]) == [7, 8, 10]


def test_dropped_frames_are_counted_and_a_lamp_has_no_harmonics():
    log, canvas, light = FrameLog(60), Canvas(pygame.Surface((320, 180))), []
    for refreshes in (1, 1.1, 2, 0.9, 4):
        log.add(refreshes / 60)
    assert (log.shown, log.dropped) == (5, 4)
    pygame.display.init()
    window = pygame.Window(size=(1, 1))
    window.get_surface()
    move, (x, y) = next(iter(PLACES.items()))
    for frame in range(60, 360):
        draw_light(canvas, move, luminance(13.4, frame / 60), False, False)
        light.append(LINEAR[canvas.surface.get_at((round((x + 42) / 4), round(y / 4))).g])
    window.destroy()
    spectrum = peak(np.array(light), 60)[1]
    assert spectrum[round(26.8 / 60 * 2**17)] < 0.01 * spectrum.max()


def test_any_key_a_click_lost_focus_or_slow_frames_stop_the_lights_until_asked(sit_down):
    user = drive(open_rover(sit_down, screened=True))
    keys = pygame.K_a, pygame.K_SPACE, pygame.K_F11, pygame.K_ESCAPE, pygame.K_RETURN
    for stop in (
        *(lambda key=key: user.post(pygame.KEYDOWN, key=key, mod=0) for key in keys),
        lambda: user.click_at((640, 400)),
        lambda: user.post(pygame.WINDOWFOCUSLOST),
        lambda: lamps(user, 33, 1 / 20),
    ):
        assert (user.screen, all(user.mission.feedback.lights)) == ("Driving", True)
        stop()
        assert (user.screen, any(user.mission.feedback.lights)) == ("LightsOff", False)
        user.app.step(1.1)
        user.press(pygame.K_ESCAPE, pygame.K_RETURN, pygame.K_p)
        assert user.screen == "LightsOff"
        user.click("Keep going")
    user.press(pygame.K_q)
    user.app.step(1.1)
    user.click("End the session")
    assert any(text.startswith("Dropped frames") for text in user.read())


def test_the_console_records_a_screening_and_refuses_lights_too_close(sit_down):
    user = sit_down()
    player = user.station.register("Ana", None)
    user.unlock()
    user.click_row(clicks=2)
    user.click("Rover")
    user.click("Record: no risk")
    user.fill("Forward", "12,5")
    user.click("Save")
    assert "cannot separate" in user.app.scene.message
    user.fill("Forward", "17")
    user.fill("Screen's size", "15,6")
    user.click("Save")
    assert "15 to 25 Hz" in user.app.scene.message
    settings = get_player(user.station.saves, player.id).settings
    assert settings.photosensitivity_screening == date.today()
    assert settings.rover.frequencies == (17, 12.4, 14.4)
    assert viewing_of(user.station.saves) == Viewing(screen_inches=15.6)

"""What tells the planets apart: scenery, ground, visitors, story pictures and sound."""

import time
from collections import Counter
from itertools import combinations

import numpy as np
import pygame
import pytest
import soundfile
from pygame import FRect, Surface

from game.clinic.station.preferences import Preferences
from game.content.level import PLANET_SKIES
from game.content.paths import ASSETS
from game.journey.story import chapter
from game.ui.canvas import Canvas
from game.ui.display import Display
from game.ui.flashes import FlashMeter
from game.ui.planets import draw_page
from game.ui.scenery import draw_ground, draw_scenery, visitor_art
from game.ui.sound import RATE, Sound, mixer

PLANETS = list(PLANET_SKIES)


@pytest.fixture(scope="module")
def canvas():
    display = Display(headless=True, size=(640, 360))
    yield Canvas(Surface((640, 360)))
    display.close()


def _drawn(canvas, draw, *arguments):
    canvas.surface.fill(0)
    draw(canvas, *arguments)
    return pygame.surfarray.array3d(canvas.surface).astype(int)


@pytest.mark.parametrize(("draw", "how"), [(draw_scenery, (0, False)), (draw_ground, (520,))])
def test_no_two_planets_look_alike(canvas, draw, how):
    feet = [_drawn(canvas, draw, planet, *how)[:, 310:] for planet in PLANETS]
    assert min(np.abs(one - other).mean() for one, other in combinations(feet, 2)) > 8


@pytest.mark.parametrize("planet", PLANETS)
def test_scenery_keeps_off_the_centre_and_moves_unless_still(canvas, planet):
    start, later = (_drawn(canvas, draw_scenery, planet, way, False) for way in (0, 77.7))
    assert (start != later).any()
    assert not later[:, 86:300].any()
    assert later[:, -1].any(axis=1).all()  # no gap where pieces meet
    assert (_drawn(canvas, draw_scenery, planet, 77.7, True) == start).all()


@pytest.mark.parametrize("planet", PLANETS)
def test_scenery_does_not_flash_even_in_warp(canvas, planet):
    meter = FlashMeter(30)
    for frame in range(40):
        canvas.surface.fill(0)
        draw_scenery(canvas, planet, 3 * frame / 30, False)
        meter.add(canvas.surface)
    assert max(meter.general, meter.red) < 0.05


@pytest.mark.usefixtures("canvas")
@pytest.mark.parametrize("size", [(701, 211), (333, 500)])
def test_the_ground_fills_any_window_below_the_pad(size):
    odd = Canvas(Surface(size))
    level = round(odd.to_pixels((0, 500))[1])
    assert _drawn(odd, draw_ground, "ocean", 500)[:, level:].any(axis=2).all()


def test_the_ground_slides_right_out_of_sight(canvas):
    assert not any(_drawn(canvas, draw_ground, planet, 1000).any() for planet in PLANETS)


def test_hurried_frames_come_to_the_same_picture(canvas):
    hurried = Canvas(Surface(canvas.size))
    for __ in range(20):
        hurried.images.begin_frame(hurried=True)
        picture = _drawn(hurried, draw_ground, "robot", 520)
        if not hurried.images.behind:
            break
    assert (picture == _drawn(canvas, draw_ground, "robot", 520)).all()


def test_each_planet_has_two_visitors_that_no_other_has():
    kinds = ("whale", "saucer", "jelly", "cat")
    casts = [{visitor_art(planet, kind) for kind in kinds} for planet in PLANETS]
    homes = Counter(name for cast in casts for name in cast)
    assert all(sum(homes[name] == 1 for name in cast) >= 2 for cast in casts)
    assert all((ASSETS / "art" / f"{name}.svg").exists() for name in homes)


@pytest.mark.parametrize("planet", PLANETS)
def test_every_page_has_its_own_picture_within_its_place(canvas, planet):
    rect, pictures = FRect(200, 100, 400, 300), set()
    for one in (chapter(planet, visits) for visits in range(3)):
        for page in (one.opening, one.ending):
            picture = _drawn(canvas, draw_page, planet, page, rect, 1.0)
            assert picture.sum() == picture[100:300, 50:200].sum() > 0
            pictures.add(picture.tobytes())
    assert len(pictures) == 6


def _pitches(wave):
    """The strength of each semitone, as a unit vector."""
    power = np.abs(np.fft.rfft(wave))[1:] ** 2
    notes = np.round(69 + 12 * np.log2(np.fft.rfftfreq(len(wave), 1 / RATE)[1:] / 440))
    strength = np.bincount(notes.clip(0, 127).astype(int), power)
    return strength / np.linalg.norm(strength)


def test_each_planets_music_is_its_own_and_loops_within_the_peak():
    heard = []
    for planet in PLANETS:
        wave, rate = soundfile.read(path := mixer.music_file(planet))
        assert rate == RATE
        assert 30 <= len(wave) / RATE <= 50
        assert path.stat().st_size < 300_000
        assert np.abs(wave).max() <= mixer.MUSIC_PEAK
        assert wave.std() == pytest.approx(0.024, rel=0.2)
        assert np.abs(wave[0] - wave[-1]).max() < np.abs(np.diff(wave, axis=0)).max()
        heard.append(_pitches(wave[: 2**19, 0]))
    assert max(one @ other for one, other in combinations(heard, 2)) < 0.9


def test_the_cues_are_the_same_notes_rising_and_falling():
    up, down = (soundfile.read(mixer.SOUNDS / f"cue-{n}.ogg")[0] for n in ("attention", "rest"))
    assert len(up) == len(down)
    assert up.std() == pytest.approx(down.std(), rel=0.02)
    assert _pitches(up) @ _pitches(down) > 0.99
    rising, falling = ([_pitches(n).argmax() for n in np.array_split(w, 4)] for w in (up, down))
    assert rising == sorted(set(rising)) == falling[::-1]


def test_the_old_music_fades_out_before_the_new_fades_in(tmp_path, monkeypatch):
    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    sound, loaded, load = Sound(), [], pygame.mixer.music.load
    sound.open(tmp_path)

    def spy(path):
        loaded.append((path.name, pygame.mixer.music.get_volume()))
        load(path)

    def step():
        sound.update(0.05, Preferences(music=100), 100, music=True)
        return pygame.mixer.music.get_volume()

    monkeypatch.setattr(pygame.mixer.music, "load", spy)
    try:
        for planet in (None, "ice", None):
            sound.planet = planet
            volumes, limit = [step()], time.monotonic() + 20
            while volumes[-1] < 1 and time.monotonic() < limit:
                volumes.append(step())
                time.sleep(0.001)
            assert volumes[-1] == 1
            assert np.abs(np.diff(volumes)).max() < 0.1
        assert loaded == [("music-ice.ogg", 0), ("music.ogg", 0)]
        assert pygame.mixer.music.get_busy()
    finally:
        sound.close()

import pygame
import pytest
from pygame import Event, FRect, Surface

from game.content.paths import ASSETS
from game.ui.cache import ImageCache
from game.ui.canvas import Canvas
from game.ui.display import Display
from game.ui.fonts import Fonts, wrap
from game.ui.form import Form
from game.ui.list_box import ListBox
from game.ui.shortcuts import KeyRepeat
from game.ui.text_field import TextField
from game.ui.widgets import Button


@pytest.fixture
def canvas():
    display = Display(headless=True, size=(640, 360))
    yield display.canvas
    display.close()


def _key(key):
    return Event(pygame.KEYDOWN, key=key, mod=0)


@pytest.mark.parametrize("size", [(1366, 768), (3840, 2160), (700, 900), (2560, 1080)])
def test_the_logical_screen_is_centred_in_any_window(size):
    canvas = Canvas(Surface(size))
    assert canvas.to_pixels((640, 360)) == pytest.approx((size[0] / 2, size[1] / 2))
    assert canvas.to_logical(canvas.to_pixels((12, 34))) == pytest.approx((12, 34))


def test_every_picture_draws_something(canvas):
    for path in ASSETS.rglob("*.svg"):
        canvas.surface.fill(0)
        folder, __, name = path.relative_to(ASSETS).with_suffix("").as_posix().partition("/")
        (canvas.art if folder == "art" else canvas.icon)(name, (640, 360), 100)
        assert pygame.surfarray.array3d(canvas.surface).any(), path.name


@pytest.mark.parametrize(
    "text", ["<b>", "%{x}", "a\0b\nc", "🚀", "\u0301", "W" * 5000, "ab " * 500]
)
def test_any_text_stays_inside_its_width(canvas, text):
    canvas.surface.fill(0)
    canvas.text(text, (100, 360), width=200, lines=3)
    assert not pygame.surfarray.array3d(canvas.surface)[151:].any()


def test_wrapping_loses_nothing_that_fits(canvas):
    text = "Cannot read C:/a/very/long/path/without/any/spaces.edf so choose another"
    assert "".join(wrap(Fonts().get(20, False), text, 150, 9)).replace(" ", "") == text.replace(
        " ", ""
    )


def test_the_cache_keeps_to_its_limit_and_keeps_what_is_used():
    cache = ImageCache(limit=100_000)
    kept = cache.get("kept", lambda: Surface((50, 50), depth=32))
    for key in range(100):
        cache.get(key, lambda: Surface((50, 50), depth=32))
        assert cache.get("kept", lambda: Surface((1, 1))) is kept
    assert cache.size <= cache.limit


def test_editing_in_the_middle_of_a_field():
    field = TextField(FRect(0, 0, 200, 50), "Name", limit=5)
    field.write("Anna")
    for key in (pygame.K_LEFT, pygame.K_BACKSPACE, pygame.K_HOME, pygame.K_DELETE):
        field.key(_key(key))
    field.write("Joaquina")
    assert field.text == "Joana"


def test_the_end_of_a_long_list_is_in_reach_of_the_mouse():
    box = ListBox(FRect(0, 0, 400, 260), "", str, lambda: None)
    box.show(range(200))
    for _ in range(40):
        box.click((390, 250))
    box.click((100, 250))
    assert box.selected == 199


def test_a_disabled_button_is_skipped_and_a_slipped_click_is_not_one():
    form, pressed = Form(), []
    for index in range(3):
        form.add(Button(FRect(100 * index, 0, 90, 50), "", lambda i=index: pressed.append(i)))
    form.widgets[1].enabled = False
    form.handle(Event(pygame.MOUSEBUTTONDOWN, pos=(10, 10), button=1))
    form.handle(Event(pygame.MOUSEBUTTONUP, pos=(210, 10), button=1))
    form.handle(_key(pygame.K_TAB))
    form.handle(_key(pygame.K_RETURN))
    assert pressed == [2]


@pytest.mark.parametrize(("key", "repeats"), [(pygame.K_BACKSPACE, 1), (pygame.K_RETURN, 0)])
def test_only_editing_keys_repeat(key, repeats):
    repeat = KeyRepeat()
    repeat.extend([_key(key)], 0.01)
    assert len(repeat.extend([], 1.0)) == repeats
    repeat.extend([Event(pygame.KEYUP, key=key)], 0.01)
    assert repeat.extend([], 1.0) == []

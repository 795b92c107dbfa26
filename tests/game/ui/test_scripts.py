"""Names in any script, as they come out on the canvas."""

import shutil

import numpy as np
import pygame
import pytest

from game.ui import font_files
from game.ui.display import Display
from game.ui.fonts import shorten, wrap

_MISSING = "\U00030000"  # a rare Chinese character
_SHIPPED = ["प्रिया", "Жанна", "Ελένη"]
_FROM_THE_SYSTEM = ["李明", "さくら", "김민준", "محمد", "שרה", "สมชาย", "🚀😀"]


@pytest.fixture
def canvas():
    display = Display(headless=True, size=(1280, 720))
    yield display.canvas
    display.close()


@pytest.fixture
def system_fonts(tmp_path, monkeypatch):
    """An empty folder, in place of the system's fonts."""
    monkeypatch.setattr(font_files, "system_folders", lambda: [tmp_path])
    font_files.finder.cache_clear()
    yield tmp_path
    font_files.finder.cache_clear()


def _ink(canvas, text, **options):
    """Which pixels the text lights, by x and y, from where it starts."""
    canvas.surface.fill(0, (0, 0, 900, 200))
    canvas.text(text, (0, 100), 30, **options)
    return pygame.surfarray.array3d(canvas.surface.subsurface(0, 0, 900, 200)).max(axis=2) > 60


def _width(canvas, text, **options):
    return round(canvas.measure(text, 30, **options))


def _shows_at(canvas, whole, part, x):
    width = _width(canvas, part)
    return np.array_equal(_ink(canvas, whole)[x : x + width], _ink(canvas, part)[:width])


def _installed(character):
    """The font file with this character. Skips the test where there is none."""
    if (file := font_files.finder().find(character)) == font_files.main_file():
        pytest.skip(f"This computer has no font with {character}")
    return file


@pytest.mark.parametrize("bold", [False, True])
@pytest.mark.parametrize("name", _SHIPPED + _FROM_THE_SYSTEM)
def test_a_name_is_drawn_in_its_own_letters_as_wide_as_it_measures(canvas, name, bold):
    if name in _FROM_THE_SYSTEM:
        _installed(name[0])
    first, last = (_ink(canvas, letter, bold=bold) for letter in (name[0], name[-1]))
    assert first.any()
    assert not np.array_equal(first, last)  # as two empty boxes would be
    right = np.flatnonzero(_ink(canvas, f"Ana {name}", bold=bold).any(axis=1))[-1]
    assert 0 < _width(canvas, f"Ana {name}", bold=bold) - right < 8


@pytest.mark.parametrize("name", _SHIPPED + _FROM_THE_SYSTEM)
def test_latin_stays_on_its_baseline_beside_another_script(canvas, name):
    assert _shows_at(canvas, f"Hill {name}", "Hill", 0)


@pytest.mark.parametrize("letter", ["ا", "ב"])  # noqa: RUF001
def test_another_script_stands_on_the_latin_baseline(canvas, letter):
    _installed(letter)
    foot, latin = (np.flatnonzero(_ink(canvas, one).any(axis=0))[-1] for one in (letter, "H"))
    assert abs(foot - latin) <= 1


def test_arabic_letters_are_joined(canvas):
    _installed("م")
    assert np.diff(np.flatnonzero(_ink(canvas, "محمد").any(axis=1))).max() == 1


@pytest.mark.parametrize(("first", "last"), [("محمد", "علي"), ("שרה", "כהן")])
def test_a_name_reads_from_the_right_inside_an_english_sentence(canvas, first, last):
    _installed(first[0])
    assert _shows_at(canvas, f"{first} {last}", last, 0)
    assert _shows_at(canvas, f"Erase {first} {last} for good?", last, _width(canvas, "Erase "))
    assert _shows_at(canvas, f"{first}: 12 stars", first, 0)


@pytest.mark.parametrize("name", _SHIPPED + _FROM_THE_SYSTEM)
def test_wrapped_and_shortened_text_keeps_to_its_width(canvas, name):
    text, face = f"Ana {name} " * 3 + name * 9, canvas.typeface(30)
    assert "".join(wrap(face, text, 200, 30)).replace(" ", "") == text.replace(" ", "")
    assert not _ink(canvas, text, width=200, lines=3)[200:].any()


def test_shortening_never_parts_a_letter_from_its_marks(canvas):
    for width in range(60, 160, 5):
        assert shorten(canvas.typeface(30), "कि" * 30, width).endswith("कि…")


@pytest.mark.parametrize("text", ["\u200d", "\u034f", "\ufe0f", "م\u202e\ud800\u0301", _MISSING])
def test_odd_text_and_damaged_fonts_crash_nothing(canvas, system_fonts, text):
    (system_fonts / "damaged.ttf").write_bytes(b"not a font")
    (system_fonts / "empty.otf").touch()
    _ink(canvas, text, lines=2)
    assert _ink(canvas, f"Ana {text} สมชาย").any()


def test_a_system_font_is_found_whatever_its_name(canvas, request):
    thai = _installed("ส")
    folder = request.getfixturevalue("system_fonts") / "deep"
    folder.mkdir()
    shutil.copy(thai, folder / f"x{thai.suffix.upper()}")
    assert not np.array_equal(_ink(canvas, "ส"), _ink(canvas, "ม"))


def test_the_system_is_not_searched_for_the_scripts_that_we_ship(canvas, system_fonts, monkeypatch):
    monkeypatch.setattr(font_files, "system_folders", lambda: pytest.fail("It was searched"))
    assert _ink(canvas, " ".join(["Zoé – µV…", *_SHIPPED])).any()

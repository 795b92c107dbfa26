"""Text boxes in a real form, worked by mouse and keyboard events."""

import sys

import pygame
import pytest
from pygame import KMOD_CTRL as CTRL
from pygame import KMOD_SHIFT as SHIFT
from pygame import Event, FRect

from game.ui import theme
from game.ui.compact import Field, TextArea
from game.ui.display import Display
from game.ui.form import Form
from game.ui.shortcuts import KeyRepeat
from game.ui.text_field import TextField
from game.ui.widgets import Button


class Typist:
    """At a form with one box and one button, which is drawn after every event."""

    def __init__(self, canvas, text, kind=TextField, **options):
        self.canvas, self.form = canvas, Form()
        rect = FRect(20, 20, 400, 100 if kind is TextArea else 40)
        self.box = self.form.add(kind(rect, "Box", text=text, **options), focus=True)
        self.form.add(Button(FRect(20, 200, 100, 40), "Next", lambda: None))
        self.form.draw(canvas)

    def post(self, kind, **fields):
        self.form.handle(Event(kind, fields))
        self.canvas.surface.fill(0)
        self.form.draw(self.canvas)

    def press(self, *keys, mod=0):
        for key in keys:
            self.post(pygame.KEYDOWN, key=pygame.key.key_code(key), mod=mod)

    def write(self, text):
        """Types, and returns what the box then holds."""
        for letter in text:
            self.post(pygame.TEXTINPUT, text=letter)
        return self.box.text

    def after(self, text, line=0):
        """The spot where this text ends, if a line starts with it."""
        return 20 + self.box.margins[0] + self.canvas.measure(text, self.box.size), 40 + 25 * line

    def drag(self, start, *path, **fields):
        self.post(pygame.MOUSEBUTTONDOWN, pos=start, button=1, **fields)
        for spot in path:
            self.post(pygame.MOUSEMOTION, pos=spot, buttons=(1, 0, 0))
        self.post(pygame.MOUSEBUTTONUP, pos=(start, *path)[-1], button=1)

    def click(self, spot, times=1):
        for clicks in range(1, times + 1):
            self.drag(spot, clicks=clicks)

    def columns(self, colour):
        """The x of each column of the box in which this colour shows."""
        pixels = pygame.surfarray.array3d(self.canvas.surface.subsurface(0, 0, 440, 130))
        return (pixels == colour).all(axis=2).any(axis=1).nonzero()[0]


@pytest.fixture
def typist():
    display = Display(headless=True, size=(1280, 720))
    pygame.scrap.put_text("")
    yield lambda *args, **options: Typist(display.canvas, *args, **options)
    display.close()


@pytest.mark.parametrize("kind", [TextField, Field, TextArea])
@pytest.mark.parametrize("before", ["", "An", "Ana 李"])
def test_a_click_places_the_caret(typist, kind, before):
    user = typist("Ana 李明", kind)
    user.drag(user.after(before))
    assert user.columns(theme.GOLD)[0] == pytest.approx(user.after(before)[0], abs=2)
    assert user.write("|") == f"{before}|{'Ana 李明'[len(before) :]}"


@pytest.mark.parametrize("kind", [TextField, TextArea])
@pytest.mark.parametrize("text", ["Ana", "محمد", "Ana محمد"])
def test_a_click_in_the_empty_part_goes_to_the_end(typist, kind, text):
    user = typist(text, kind)
    user.press("home")
    user.click((220, 40))
    assert user.write("|") == f"{text}|"


def test_a_drag_selects_and_the_selection_shows(typist):
    user, tint = typist("Ana Maria Silva"), theme.mix(theme.INK, theme.TEAL, 0.45)
    start, end = user.after("Ana "), user.after("Ana Maria")
    user.drag(end, (0, 300), start)
    user.post(pygame.MOUSEMOTION, pos=(0, 40), buttons=(0, 0, 0))
    assert user.columns(tint)[[0, -1]] == pytest.approx([start[0], end[0]], abs=4)
    assert user.write("Rita") == "Ana Rita Silva"


def test_shift_extends_from_the_caret_to_a_click(typist):
    user = typist("Ana Maria Silva")
    user.click(user.after("Ana"))
    pygame.key.set_mods(SHIFT)
    user.drag(user.after("Ana Maria"))
    pygame.key.set_mods(0)
    assert user.write("|") == "Ana| Silva"


@pytest.mark.parametrize(("times", "left"), [(2, "Ana | Silva"), (3, "|")])
@pytest.mark.parametrize("before", ["Ana ", "Ana Ma", "Ana Maria"])
def test_more_clicks_select_a_word_and_then_all(typist, before, times, left):
    user = typist("Ana Maria Silva")
    user.click(user.after(before), times)
    assert user.write("|") == left


def test_a_drag_from_a_double_click_takes_whole_words(typist):
    user = typist("Ana Maria Silva Reis")
    user.drag(user.after("Ana Maria Si"), user.after("Ana Ma"), clicks=2)
    assert user.write("|") == "Ana | Reis"


def test_a_long_text_holds_still_for_a_click_and_scrolls_for_a_drag(typist):
    text = " ".join(map(str, range(100)))
    user = typist(text, limit=400)
    user.click((200, 40))
    assert user.columns(theme.GOLD)[0] == pytest.approx(200, abs=8)
    user.drag((415, 40), *[(-200, 40)] * 20)
    assert user.write("|") == "|"


def test_a_drag_that_ends_on_the_keyboard_button_does_not_press_it(typist):
    user, opened = typist("Ana", Field), []
    user.box.keyboard = lambda: opened.append(True)
    user.drag(user.after(""), (410, 40))
    assert not opened
    user.click((410, 40))
    assert opened
    assert user.write("|") == "|"


@pytest.mark.parametrize(
    ("keys", "result"),
    [
        ([("left", SHIFT)] * 2, "one two, thr|"),
        ([("left", 0), ("home", SHIFT)], "|e"),
        ([("home", 0), ("right", 0), ("end", SHIFT)], "o|"),
        ([("left", CTRL)], "one two, |three"),
        ([("home", 0), ("right", CTRL), ("right", CTRL | SHIFT)], "one|, three"),
        ([("backspace", CTRL)], "one two, |"),
        ([("home", 0), ("delete", CTRL)], "| two, three"),
        ([("a", CTRL)], "|"),
        ([("a", pygame.KMOD_GUI), ("left", 0)], "|one two, three"),
        ([("left", CTRL | SHIFT), ("backspace", 0)], "one two, |"),
        ([("left", CTRL | SHIFT), ("x", CTRL), ("home", 0), ("v", CTRL)], "three|one two, "),
        ([("left", SHIFT), ("c", CTRL), ("a", CTRL), ("v", CTRL), ("v", CTRL)], "ee|"),
        ([("a", CTRL), ("v", CTRL), ("right", 0)], "one two, three|"),
        ([("a", pygame.KMOD_LCTRL | pygame.KMOD_RALT)], "one two, three|"),  # AltGr
    ],
)
def test_the_usual_keys(typist, keys, result):
    user = typist("one two, three")
    for key, mod in keys:
        user.press(key, mod=mod)
    assert user.write("|") == result


def test_on_a_mac_option_goes_by_word_and_command_by_line(typist, monkeypatch):
    user = typist("one two three")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        user.press("left", mod=pygame.KMOD_ALT)
        user.press("backspace", mod=pygame.KMOD_GUI)
    assert user.box.text == "three"


def test_shortcuts_work_on_an_arabic_keyboard(typist):
    user = typist("محمد")
    user.post(pygame.KEYDOWN, key=ord("ش"), scancode=pygame.KSCAN_A, mod=CTRL)
    assert user.write("|") == "|"


def test_arrows_follow_right_to_left_text(typist):
    user = typist("محمد")
    user.press("right")
    assert user.write("|") == "محم|د"


@pytest.mark.parametrize("letter", ["e\u0301", "👩🏽\u200d🚀", "🇧🇷", "क्षि"])
def test_the_caret_never_splits_a_letter(typist, letter):
    user = typist(letter * 2)
    user.press("left")
    assert user.write("|") == f"{letter}|{letter}"


def test_undo_goes_back_a_word_at_a_time_and_redo_returns(typist):
    changes = []
    user = typist("", change=lambda: changes.append(True))
    user.write("Ana Maria")
    changes.clear()
    user.press("z", mod=CTRL)
    assert (user.box.text, changes) == ("Ana ", [True])
    user.press("z", "z", mod=CTRL)
    assert user.box.text == ""
    user.press("y", mod=CTRL)
    user.press("z", mod=CTRL | SHIFT)
    assert user.box.text == "Ana Maria"
    user.press("z", mod=CTRL)
    user.write("Rita")
    user.press("y", mod=CTRL)
    assert user.box.text == "Ana Rita"


def test_a_secret_stays_off_the_clipboard_and_is_gone_once_cleared(typist):
    user = typist("", secret=True)
    user.write("open sesame")
    user.press("a", "c", "x", mod=CTRL)
    assert (pygame.scrap.get_text(), user.box.text) == ("", "open sesame")
    user.press("end")
    user.press("backspace", mod=CTRL)
    assert user.box.text == ""  # where its words end is secret too
    user.box.clear()
    for key in "zzyy":
        user.press(key, mod=CTRL)
        assert user.box.text == ""


def test_a_paste_over_a_selection_keeps_to_the_limit_and_to_digits(typist):
    user = typist("2016", limit=4, digits=True)
    user.press("left", "left", mod=SHIFT)
    assert user.write("x") == "2016"
    pygame.scrap.put_text("a2-345")
    user.press("v", mod=CTRL)
    assert user.box.text == "2023"


@pytest.mark.parametrize(("kind", "result"), [(Field, "a  b c"), (TextArea, "a\nb c")])
def test_only_a_text_area_keeps_pasted_lines(typist, kind, result):
    user = typist("", kind)
    pygame.scrap.put_text("a\r\nb\tc")
    user.press("v", mod=CTRL)
    assert user.box.text == result


@pytest.mark.parametrize("kind", [TextField, TextArea])
@pytest.mark.parametrize("key", ["right", "down", "up"])
def test_a_bare_arrow_at_the_end_moves_the_focus(typist, kind, key):
    user = typist("Ana", kind)
    user.press("right", mod=SHIFT)
    assert user.form.focus is user.box
    user.press(key)
    assert user.form.focus is not user.box


def test_up_and_down_keep_their_column_past_a_short_line(typist):
    user = typist("123456\n1\n123456", TextArea)
    user.press("left", "up", "up")
    assert user.write("|") == "12345|6\n1\n123456"
    user.press("home")
    user.press("down", "end", mod=SHIFT)
    assert user.write("|") == "|\n123456"


def test_a_text_area_scrolls_by_the_wheel_and_selects_across_lines(typist):
    user = typist("\n".join("abcdef"), TextArea)
    user.post(pygame.MOUSEMOTION, pos=(100, 40))
    user.post(pygame.MOUSEWHEEL, y=2)
    user.drag(user.after("b"), user.after("d", line=2))
    assert user.write("|") == "a\nb|\ne\nf"


@pytest.mark.parametrize("word", ["word ", "李明", "محمد "])
def test_a_text_area_wraps_inside_its_box(typist, word):
    user = typist(word * 40, TextArea, limit=400)
    user.press("up")
    assert user.form.focus is user.box
    user.press("tab")  # the focus ring is white too
    assert 300 < user.columns(theme.WHITE)[-1] <= 420 - user.box.margins[1]


@pytest.mark.parametrize(("mod", "repeats"), [(CTRL, 1), (0, 0)])
def test_a_held_undo_repeats(mod, repeats):
    repeat = KeyRepeat()
    repeat.extend([Event(pygame.KEYDOWN, key=pygame.K_z, mod=mod)], 0.01)
    assert len(repeat.extend([], 1.0)) == repeats

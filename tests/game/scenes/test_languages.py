import csv
import os
import platform
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pygame
import pytest

from bci.language import _, catalogue, current_language, system_language
from game.clinic.children.players import update_player
from game.clinic.children.settings import PlayerSettings
from game.clinic.station.preferences import read_preferences
from game.content.voices import shipped_speech
from game.scenes.console.screen import Screen
from game.ui import fonts
from game.ui.widgets import Button
from tests.game.scenes.tour import tour
from tests.support import write_protocol
from tools.messages import AREAS, ROOT, messages

_GREEK = {
    ord(letter): 0x3B1 + index % 24 for index, letter in enumerate("abcdefghijklmnopqrstuvwxyz")
}
_NAMES = {"English", "Portugu", "Brasil", "Tab", "Enter", "Esc", "strong", "html", "zip"}
_NAMES |= {"Neurorocket", "Python", platform.system()}


def _pseudo(text):
    parts = re.split(r"(\{.*?\})", text)
    return "".join(part if part[:1] == "{" else part.lower().translate(_GREEK) for part in parts)


def test_no_screen_draws_a_word_that_skips_translation(sit_down, tmp_path, request):
    request.addfinalizer(catalogue.cache_clear)
    for area in AREAS:
        for text, message in messages(area).items():
            catalogue("pt-BR")[text] = (_pseudo(text), _pseudo(message.plural or text))
    user = sit_down(protocol=write_protocol(tmp_path))
    user.app.stage.prefer("language", "pt-BR")
    left = {
        (screen, text)
        for screen in tour(user)
        if screen not in ("Back up", "Back up to a folder", "Check a backup")  # they list files
        for text in user.read()
        if set(re.findall(r"[A-Za-z][a-z]{2,}", text)) - _NAMES and str(tmp_path) not in text
    }
    assert not left, sorted(left)


def test_in_portuguese_nothing_is_cut_off_and_children_hear_every_screen(sit_down, tmp_path):
    user = sit_down(protocol=write_protocol(tmp_path), source="sim:none")
    user.app.display.window.size = (1366, 768)
    user.app.stage.prefer("language", "pt-BR")
    canvas, faces, faults = user.app.display.canvas, fonts.Fonts(), set()
    draw = canvas.text

    def measure(text, at, size=21, *rest, bold=False, width=1280, lines=1, **options):
        rows = fonts.wrap(faces.get(size * canvas.scale, bold), text, width * canvas.scale, lines)
        if rows[-1].endswith("…") and not text.endswith("…") and "/" not in text:
            faults.add(f"cut off: {text}")
        draw(text, at, size, *rest, bold=bold, width=width, lines=lines, **options)

    canvas.text = measure
    for screen in tour(user):
        user.read()
        scene = user.app.scene
        pairs = combinations((one for one in scene.form.widgets if one.visible and one.label), 2)
        if isinstance(scene, Screen):
            faults |= {
                f"overlap: {a.label}, {b.label}" for a, b in pairs if a.rect.colliderect(b.rect)
            }
        if scene.for_children:
            shown = [one for one in scene.form.widgets if one.visible and one.enabled]
            buttons = [one.label for one in shown if isinstance(one, Button) and one.label[1:]]
            lines = {*scene.speech, *buttons} - {_("Say it again"), "Zoé"}
            faults |= {f"unsaid: {x}" for x in lines if not shipped_speech(x, "pt-BR").exists()}
            if not scene.speech and screen not in ("Flight", "Calibration"):
                faults.add(f"no instruction: {screen}")
    assert not faults, "\n".join(sorted(faults))


def test_the_language_follows_the_child_and_else_the_station(sit_down):
    user = sit_down()
    user.tab_to("Language")
    assert "Jogar com o capacete" in user.read()
    assert read_preferences(user.station.saves).language == "pt-BR"
    child = replace(user.station.register("Ann", None), settings=PlayerSettings(language="en"))
    user.app.stage.enter(user.station.start_mission(update_player(user.station.saves, child)))
    user.app.step(0.02)
    assert "Helmet check" in user.read()
    user.click("Back")
    assert current_language() == "pt-BR"


def test_settings_from_the_pause_are_kept_and_the_session_waits(sit_down):
    user = sit_down("Ana")
    user.click("Pause")
    user.click("Settings")
    user.press(pygame.K_TAB, pygame.K_TAB, pygame.K_LEFT)
    music = user.widget("Music").rect
    user.click_at((music.right - 34, music.centery))
    user.click("Less motion")
    user.tab_to("Language")
    user.click("Pronto")
    assert user.mission.paused
    user.click("Continuar")
    assert "Voltar" in user.read()
    saved = read_preferences(user.station.saves)
    assert (saved.voice, saved.music, saved.reduced_motion) == (60, 50, True)


def test_calibration_has_no_music(sit_down):
    user = sit_down("Ana")
    user.wait(lambda: pygame.mixer.music.get_volume() > 0)
    user.calibrate()
    user.app.step(0.25)
    user.app.step(0.25)
    assert (user.screen, pygame.mixer.music.get_volume()) == ("Calibration", 0)


def test_a_button_speaks_on_focus_and_the_speaker_repeats(sit_down):
    user = sit_down()
    sound = user.app.stage.sound
    for act in (lambda: user.press(pygame.K_TAB), lambda: user.click("Say it again")):
        sound.say(())
        while sound.speaking:
            pygame.time.wait(5)
        act()
        assert sound.speaking


@pytest.mark.parametrize(
    ("name", "guess"), [("pt_BR.UTF-8", "pt-BR"), ("de_DE", "en"), ("C", "en")]
)
def test_the_first_guess_is_the_systems(monkeypatch, name, guess):
    monkeypatch.setenv("LANGUAGE", name)
    assert system_language() == guess


def test_the_command_line_sets_the_language_but_stays_english(cli, tmp_path):
    assert "en or pt-BR" in cli.refuses("settings", "--language", "xx")
    assert cli.json("settings", "--language", "pt-br")["language"] == "pt-BR"
    cli.json("players", "add", "Ana")
    cli.json("report", "--player", "Ana", "--out", tmp_path / "a.html")
    assert "Ana ainda não jogou." in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "There is no player" in cli.refuses("report", "--player", "Bo", "--out", "b.html")
    with Path(cli.json("voices")["sheet"]).open(encoding="utf-8-sig", newline="") as file:
        assert ["pt-BR", shipped_speech("Voltar", "pt-BR").name, "Voltar"] in csv.reader(file)


_PLAY = """
import pathlib, pygame, bci.language, game.app, game.station as s
station = s.Station(pathlib.Path("saves"), s.Options("sim", realtime=False))
app = game.app.App(station, size=(640, 360))
app.stage.prefer("language", "pt-BR")
for frame in range(30):
    app.stage.sound.play("star"), app.stage.sound.engine(50), app.step(0.02)
    if frame == 10:
        app.stage.enter(station.start_mission(station.register("Ana", None)))
    pygame.time.wait(5)
assert pathlib.Path.cwd() in pathlib.Path(game.app.__file__).resolve().parents
print(bci.language._("Back"), bool(pygame.mixer.get_init() and pygame.mixer.Channel(0).get_busy()))
app.close(), station.close()
"""


@pytest.mark.parametrize(("driver", "heard"), [("dummy", True), ("no-such-card", False)])
def test_it_plays_from_a_non_ascii_folder_with_or_without_sound(tmp_path, driver, heard):
    home = tmp_path / "José 运城"
    for folder in ("bci", "game", "assets", "levels"):
        shutil.copytree(ROOT / folder, home / folder)
    shutil.copy(ROOT / "run.py", home)
    environment = os.environ | {"SDL_AUDIODRIVER": driver}
    done = subprocess.run(
        [sys.executable, "-c", _PLAY], cwd=home, env=environment, capture_output=True
    )
    assert done.stdout.decode().split() == ["Voltar", str(heard)], done.stderr.decode()

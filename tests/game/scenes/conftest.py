"""A user at a window that nobody sees: real events, the real game, the real station."""

import pygame
import pytest

from game.app import App
from game.content.paths import LEVELS
from game.station import Options, Station


class Reader:
    """The real canvas, noting the text that passes through to it."""

    def __init__(self, canvas):
        self._canvas = canvas
        self.texts = []

    def __getattr__(self, name):
        return getattr(self._canvas, name)

    def text(self, text, *args, **options):
        self.texts.append(text)
        self._canvas.text(text, *args, **options)


class User:
    def __init__(self, station, player=None):
        self.station = station
        self.app = App(station, player=player, size=(640, 400))
        self.app.step(0.05)

    @property
    def screen(self):
        return type(self.app.scene).__name__.removesuffix("Scene")

    @property
    def mission(self):
        return self.app.stage.visit.mission

    def post(self, kind, **fields):
        pygame.event.post(pygame.Event(kind, fields))
        self.app.step(0.02)

    def press(self, *keys):
        for key in keys:
            self.post(pygame.KEYDOWN, key=key, mod=0)
            self.post(pygame.KEYUP, key=key, mod=0)

    def write(self, text):
        self.post(pygame.TEXTINPUT, text=text)

    def widget(self, label):
        return next(widget for widget in self.app.scene.form.widgets if widget.label == label)

    def click(self, label):
        self.click_at(self.widget(label).rect.center)

    def double_click(self, label):
        spot = self.widget(label).rect.center
        for count in (1, 2):
            self.click_at(spot, count)

    def click_at(self, spot, clicks=1):
        at = self.app.display.canvas.to_pixels(spot)
        self.post(pygame.MOUSEBUTTONDOWN, pos=at, button=1, clicks=clicks)
        self.post(pygame.MOUSEBUTTONUP, pos=at, button=1)

    def tab_to(self, label):
        for _ in range(len(self.app.scene.form.widgets) + 1):
            if self.app.scene.form.focus is self.widget(label):
                return self.press(pygame.K_RETURN)
            self.press(pygame.K_TAB)
        raise AssertionError(f"Tab never reaches {label}")

    def wait(self, until):
        for _ in range(3000):
            if until():
                return
            self.app.step(0.25)
        raise AssertionError(f"Still at {self.screen}")

    def reach(self, screen):
        self.wait(lambda: self.screen == screen)

    def fill(self, label, text):
        """Replaces what a field holds."""
        self.widget(label).clear()
        self.click(label)
        self.write(text)

    def submit(self, text="2468"):
        """Types, and presses Enter."""
        self.write(text)
        self.press(pygame.K_RETURN)

    def unlock(self):
        self.click("Therapist")
        for _ in range(2 if self.screen == "NewPin" else 1):
            self.submit()

    def click_row(self, row=0, clicks=1):
        table = self.app.scene.table
        spot = table.rect.centerx, table.rect.top + (row + 0.5) * table.row_height
        for count in range(1, clicks + 1):
            self.click_at(spot, count)

    def turn_every_page(self):
        """In a child's record. Stops at each of its pages."""
        console = self.app.scene.console
        groups = {"progress": "Progress", "plan": "Plan", "sessions": "Sessions"}
        for page in (*console.assess_pages, *console.child_tabs):
            self.click((groups | {"assess": "Assess", "setup": "Set up"})[page.group])
            if page.group not in groups:
                self.click(page.heading())
            yield page

    def go_to(self, path):
        """In the file chooser."""
        self.fill("Folder", str(path))
        self.press(pygame.K_RETURN)

    def await_job(self):
        if self.screen == "Job":
            self.app.scene.future.exception(120)
            self.app.step(0.02)

    def read(self):
        """Every piece of text on the screen, in the order in which it is drawn."""
        self.app.display.canvas.images.begin_frame(hurried=False)
        self.app.draw(self.app.display.canvas)  # the first drawing also measures, out of sight
        reader = Reader(self.app.display.canvas)
        self.app.draw(reader)
        return reader.texts

    def calibrate(self):
        self.wait(lambda: self.widget("Ready").enabled)
        self.click("Ready")
        self.click("Let's go!")

    def frame(self):
        canvas = self.app.display.canvas
        canvas.images.begin_frame(hurried=False)
        self.app.draw(canvas)
        return pygame.surfarray.array3d(canvas.surface).astype(float)


@pytest.fixture
def sit_down(tmp_path, monkeypatch):
    """Opens the game: at the menu, or at the helmet check of the player with this name."""
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    users = []

    def open_game(name=None, folder="saves", **options):
        usual = {"source": "sim:strong", "protocol": LEVELS / "protocols" / "demo.toml", "seed": 1}
        station = Station(tmp_path / folder, Options(**usual | {"realtime": False} | options))
        users.append(User(station, station.register(name, None) if name else None))
        return users[-1]

    yield open_game
    for user in users:
        user.station.close()
        user.app.close()

"""The child's home: where they have been, where they are going, and the launch button."""

from collections.abc import Callable
from functools import partial
from itertools import zip_longest

from pygame import FRect, Vector2

from bci.errors import InputError
from bci.language import spoken
from game.clinic.children.looks import plain_look
from game.clinic.children.players import Player
from game.clinic.home.plan import home_of
from game.clinic.recordings.edits import SessionNotes
from game.content.level import Planet
from game.content.toml_file import load_level
from game.journey.progress import route
from game.scenes.game_cards import GameCardsScene
from game.scenes.journey.badges import BadgesScene
from game.scenes.journey.chart import Foreground, PlanetButton, Way
from game.scenes.journey.hangar import HangarScene
from game.scenes.journey.pictures import Tile, draw_look, draw_next_stop, home_button
from game.scenes.notice import NoFlightScene, launch
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.form import Form
from game.ui.missions import look_of
from game.ui.rocket import draw_hull, draw_rocket
from game.ui.text import _
from game.ui.theme import Point
from game.ui.widgets import Button

_HOP_SECONDS = 0.7


class MissionButton(Button):
    def __init__(self, rect: FRect, action: Callable[[], None]) -> None:
        super().__init__(rect, "", action)
        self.level: str | None = None
        self.chosen, self._badge = False, ""

    def offer(self, name: str | None, planet: Planet) -> None:
        """Shows a shipped level on the button; None hides it."""
        self.level, self.visible, self.enabled = name, bool(name), bool(name)
        if name:
            level = load_level(name).model_copy(update={"planet": planet})
            self.label, self._badge = level.title, look_of(level).badge

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        rect, (x, y) = self.rect, self.rect.midleft
        fill = theme.TEAL if self.chosen else theme.EDGE if pointer else theme.PANEL
        ink = theme.INK if self.chosen else theme.WHITE
        canvas.panel(rect, fill, radius=31, edge=theme.TEAL if self.chosen else theme.EDGE)
        canvas.disc((x + 26, y), 22, theme.INK)
        canvas.art(self._badge, (x + 26, y), 32)
        canvas.text(self.label, (x + 56, y), 16, ink, bold=True, width=rect.w - 90, lines=2)
        if self.chosen:
            canvas.icon("check", (rect.right - 22, y), 22, ink)


class StarMapScene(Scene):
    name = "star-map"

    def __init__(self, stage: Stage, player: Player) -> None:
        super().__init__(stage)
        self._lay_out(player)
        stage.station.player = self._book.player

    @property
    def speech(self) -> tuple[str, ...]:
        if self._book.journey.distance:
            return (spoken("Choose a planet, then press the big yellow button to fly."),)
        return (spoken("This is your star map. Press the big yellow button to fly!"),)

    def update(self, dt: float) -> None:
        super().update(dt)
        if self.stage.station.last_mission is not self._last_mission:
            try:
                self._lay_out(self._book.player)
            except InputError:  # erased in another copy of the game
                self.stage.station.player = None
                del self.stage.scenes[1:]

    def draw(self, canvas: Canvas) -> None:
        book = self._book
        draw_look(canvas, self._look, (142, 56), 76)
        canvas.text(self._look.nickname, (192, 42), theme.LARGE, bold=True, width=560)
        session = _("Session {number}").format(number=self._number)
        canvas.text(session, (192, 74), 17, theme.MUTED)
        self._draw_totals(canvas)
        self._way.draw(canvas)
        draw_next_stop(canvas, FRect(1008, 604, 248, 92), book.journey)

    def escape(self) -> None:
        self.stage.station.player = None
        self.stage.pop()

    def _lay_out(self, player: Player) -> None:
        stage = self.stage
        self._book = book = stage.station.logbook(player)
        self._look = stage.station.looks().get(player.id, plain_look(player))
        self._number = stage.station.next_session_number(player)
        self._last_mission = stage.station.last_mission
        self._way = Way(book.journey)
        self.form = Form()
        add = self.form.add
        self._planets = {
            planet: add(PlanetButton(planet, book.journey, partial(self._choose, planet)))
            for planet in route().planets
        }
        add(Foreground(self._draw_foreground))
        for x, label, scene, picture in (
            (96, spoken("Hangar"), HangarScene, self._draw_hull),
            (220, spoken("Badges"), BadgesScene, _draw_medal),
        ):
            visit = partial(self._visit, scene)
            add(Tile(FRect(x, 590, 116, 110), label, visit, picture))
        if not stage.station.home:
            add(Tile(FRect(344, 590, 116, 110), spoken("Games"), self._minigames, _draw_headphones))
        rect = FRect(716, 598, 276, 100)
        self._go = add(Button(rect, spoken("Launch!"), self._launch, icon="play", primary=True))
        self._go.size, self._go.radius = 34, 50
        self._missions = [
            add(MissionButton(FRect(474, y, 228, 52), partial(self._choose_mission, index)))
            for index, y in enumerate((590, 648))
        ]
        add(home_button(self.escape))
        self._planet = book.journey.planets[-1]
        self._left, self._left_at = self._berth, self.time
        self._choose(self._planet)

    @property
    def _berth(self) -> Vector2:
        return Vector2(self._planets[self._planet].rect.center) + Vector2(30, -80)

    @property
    def _rocket(self) -> Vector2:
        share = theme.ease((self.time - self._left_at) / _HOP_SECONDS) if self.sway else 1.0
        return self._left.lerp(self._berth, share)

    def _choose(self, planet: Planet) -> None:
        self._left, self._left_at, self._planet = self._rocket, self.time, planet
        for button in self._planets.values():
            button.chosen = button.planet == planet
        offers = self._book.offers(planet)
        for tile, name in zip_longest(self._missions, offers):
            tile.offer(name, planet)
        self._go.rect.left, self._go.rect.width = (716, 276) if offers else (554, 360)
        self._choose_mission(0)

    def _choose_mission(self, chosen: int) -> None:
        for index, tile in enumerate(self._missions):
            tile.chosen = index == chosen
        self._level, self.form.focus = self._missions[chosen].level, self._go

    def _visit(self, scene: type[HangarScene | BadgesScene]) -> None:
        self.stage.push(scene(self.stage, self._book))

    def _minigames(self) -> None:
        self.stage.push(GameCardsScene(self.stage, self._book.player))

    def _launch(self) -> None:
        stage, player = self.stage, self._book.player
        if not (home := home_of(stage.station.saves, player.id)):
            self._fly()
        elif home.refusal:
            stage.push(NoFlightScene(stage, home.refusal))
        else:
            from game.scenes.home.check_in import CheckInScene  # the menu must open fast

            stage.push(CheckInScene(stage, player, self._fly))

    def _fly(self, notes: SessionNotes | None = None) -> None:
        stage, way_home = self.stage, list(self.stage.scenes)
        choice = self._book.player, self._planet, self._level, notes
        launch(stage, partial(stage.station.start_mission, *choice))
        if stage.visit:  # the session ends here, and not at the menu
            stage.scenes[:], stage.visit.floor = way_home, len(way_home)

    def _draw_foreground(self, canvas: Canvas) -> None:
        time, outfit = self.sway, self._book.outfit
        self._way.draw_gift(canvas, time)
        at = self._rocket + Vector2(0, parts.bob(time, 4))
        draw_rocket(canvas, (at.x, at.y), 76, thrust=0.2, time=time, angle=8, outfit=outfit)

    def _draw_hull(self, canvas: Canvas, at: Point) -> None:
        draw_hull(canvas, at, 62, outfit=self._book.outfit, angle=20)

    def _draw_totals(self, canvas: Canvas) -> None:
        journey = self._book.journey
        totals = [("planet-ringed", f"{len(journey.planets)}/{len(route().planets)}")]
        if not self._book.blinded:
            totals.append(("star", str(journey.stars)))
        right = 1256.0
        for picture, text in totals:
            width = canvas.measure(text, theme.LARGE, bold=True) + 96
            canvas.panel(FRect(right - width, 26, width, 60), radius=30, edge=theme.EDGE)
            canvas.art(picture, (right - width + 39, 56), 42)
            canvas.text(text, (right - 22, 56), theme.LARGE, bold=True, align="right")
            right -= width + 14


def _draw_headphones(canvas: Canvas, at: Point) -> None:
    canvas.art("quiz-headphones", at, 58)


def _draw_medal(canvas: Canvas, at: Point) -> None:
    canvas.art("medal-lilac", at, 66)
    canvas.art("star", (at[0], at[1] - 6), 28)

"""The cards of the minigames, as a child's star map shows them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from pygame import FRect

from bci.errors import InputError
from bci.language import _, spoken
from game.games import minigames
from game.games.base import Card, Game
from game.scenes.journey.pictures import home_button
from game.scenes.notice import NoticeScene, back_button
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.clinic.children.players import Player
    from game.session.activity import Activity

_CARD, _GAP, _ROW = (344, 490), 28, 1260


class GameCardsScene(Scene):
    """A card for each way into a minigame. Those that `player` may not play show a lock."""

    name = "minigames"

    def __init__(self, stage: Stage, player: Player | None) -> None:
        super().__init__(stage)
        self._player = player
        self._cards: list[tuple[Card, FRect]] = []
        cards = [(game, card) for game in minigames() for card in game.cards()]
        step = min(_CARD[0] + _GAP, _ROW / len(cards))
        left = theme.MIDDLE - (len(cards) * step - _GAP) / 2
        for index, (game, card) in enumerate(cards):
            frame = FRect(left + index * step, 118, step - _GAP, _CARD[1])
            self._cards.append((card, frame))
            allowed = player is None or game.key in player.settings.minigames
            rect = FRect(frame.left + 28, frame.bottom - 162, frame.w - 56, 70)
            play, icon = partial(self._choose, game, card), "play" if allowed else "lock"
            self.form.add(
                Button(rect, spoken("Play"), play, icon=icon, primary=allowed), focus=not index
            )
            rect = FRect(rect.left, rect.bottom + 12, rect.w, 56)
            demo = partial(self._demo, game, card)
            self.form.add(Button(rect, spoken("Watch a demo"), demo, icon="eye"))
        self.form.add(home_button(stage.pop))

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Choose a minigame."),)

    def draw(self, canvas: Canvas) -> None:
        parts.heading(canvas, _("Minigames"))
        for index, (card, frame) in enumerate(self._cards):
            x, top, width = frame.centerx, frame.top, frame.w - 40
            parts.card(canvas, frame)
            canvas.art("glow", (x, top + 104), 200, alpha=70, tint=theme.LILAC)
            canvas.art(card.picture, (x, top + 104 + parts.bob(self.sway + index, 4)), 140)
            at = (x, top + 212)
            canvas.text(card.title, at, theme.LARGE, bold=True, align="centre", width=width)
            at = (x, top + 274)
            canvas.text(card.blurb, at, 18, theme.MUTED, align="centre", width=width, lines=3)
        parts.caption(canvas, _("A demo is played by the simulated pilot, with no headset."), 650)

    def _choose(self, game: Game, card: Card) -> None:
        self._play(game, card, self._player)

    def _play(self, game: Game, card: Card, player: Player | None) -> None:
        if player and game.key in player.settings.minigames:
            self._enter(partial(self.stage.station.start, player, partial(game.plan, **card.own)))
        else:
            self.stage.push(_NotAllowedScene(self.stage))

    def _demo(self, game: Game, card: Card) -> None:
        planner = partial(game.plan, **card.own)
        self._enter(partial(self.stage.station.start_demo_of, planner, game.demo_protocol))

    def _enter(self, start: Callable[[], Activity]) -> None:
        """Starts a session that ends on this screen, and not at the menu."""
        stage = self.stage
        way_home, chosen = stage.scenes[: stage.scenes.index(self) + 1], stage.station.player
        try:
            stage.enter(start())
        except InputError as error:
            stage.push(NoticeScene(stage, str(error)))
            return
        assert stage.visit
        stage.scenes[:], stage.visit.floor = way_home, len(way_home)
        stage.station.player = chosen  # whose language and volume apply afterwards


class _NotAllowedScene(Scene):
    name = "minigame-locked"

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.form.add(back_button(stage.pop), focus=True)

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("This game is not open for you yet. Ask your therapist about it!"),)

    def draw(self, canvas: Canvas) -> None:
        parts.speech(canvas, FRect(360, 160, 780, 370), self.sway)
        canvas.art("padlock", (450, 290), 90)
        canvas.text(self.speech[0], (524, 290), theme.LARGE, bold=True, width=570, lines=3)
        how = _("Therapist: open this child in the console, and tick the game under Preferences.")
        canvas.text(how, (404, 440), colour=theme.MUTED, width=692, lines=3)

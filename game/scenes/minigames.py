"""The way into the minigames, from the menu and from a child's star map."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from pygame import FRect

from bci.errors import InputError
from bci.language import _, spoken
from game.scenes.journey.pictures import home_button
from game.scenes.notice import NoticeScene, back_button
from game.scenes.stage import Scene, Stage
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.widgets import Button

if TYPE_CHECKING:
    from game.activity import Activity
    from game.clinic.players import Player

_CARD, _GAP = (344, 490), 28


@dataclass(frozen=True)
class _Game:
    permission: str  # its name in the player's settings
    title: str
    blurb: str
    picture: str
    planner: str  # "module:function", imported when it is played: the menu must open fast
    demo_protocol: str | None = None


def _games() -> list[_Game]:
    return [
        _Game(
            "quiz",
            _("Listening quiz"),
            _("Answer yes or no just by listening, and win stars."),
            "quiz-headphones",
            "game.quiz.planning:plan_quiz",
            "demo",
        ),
        _Game(
            "quiz",
            _("Free answers"),
            _("A carer asks anything. The game says yes, no or not sure."),
            "quiz-bubbles",
            "game.quiz.planning:plan_free_answers",
            "demo",
        ),
        _Game(
            "rover",
            _("Rover"),
            _("Steer by looking at the lights, and collect crystals."),
            "rover",
            "game.rover.planning:plan_rover",
            "demo",
        ),
    ]


class MinigamesScene(Scene):
    """With no `player`, as from the menu, it asks who is playing."""

    name = "minigames"

    def __init__(self, stage: Stage, player: Player | None = None) -> None:
        super().__init__(stage)
        self._player = player
        self._cards: list[tuple[_Game, FRect]] = []
        games = _games()
        left = theme.MIDDLE - (len(games) * (_CARD[0] + _GAP) - _GAP) / 2
        for index, game in enumerate(games):
            card = FRect((left + index * (_CARD[0] + _GAP), 118), _CARD)
            self._cards.append((game, card))
            allowed = player is None or game.permission in player.settings.minigames
            rect = FRect(card.left + 28, card.bottom - 162, card.w - 56, 70)
            play, icon = partial(self._play, game, player), "play" if allowed else "lock"
            self.form.add(
                Button(rect, spoken("Play"), play, icon=icon, primary=allowed), focus=not index
            )
            rect = FRect(rect.left, rect.bottom + 12, rect.w, 56)
            self.form.add(
                Button(rect, spoken("Watch a demo"), partial(self._demo, game), icon="eye")
            )
        self.form.add(home_button(stage.pop))

    @property
    def speech(self) -> Sequence[str]:
        return (spoken("Choose a minigame."),)

    def draw(self, canvas: Canvas) -> None:
        parts.heading(canvas, _("Minigames"))
        for index, (game, card) in enumerate(self._cards):
            x, width = card.centerx, card.w - 40
            parts.card(canvas, card)
            canvas.art("glow", (x, card.top + 104), 200, alpha=70, tint=theme.LILAC)
            canvas.art(game.picture, (x, card.top + 104 + parts.bob(self.sway + index, 4)), 140)
            canvas.text(game.title, (x, card.top + 212), theme.LARGE, bold=True, align="centre")
            at = (x, card.top + 274)
            canvas.text(game.blurb, at, 18, theme.MUTED, align="centre", width=width, lines=3)
        parts.caption(canvas, _("A demo is played by the simulated pilot, with no headset."), 650)

    def _play(self, game: _Game, player: Player | None) -> None:
        stage = self.stage
        if player is None:
            from game.scenes.roster import open_roster  # which leads here, by the star map

            open_roster(stage, partial(self._play, game))
        elif game.permission not in player.settings.minigames:
            stage.push(_NotAllowedScene(stage))
        else:
            self._enter(partial(stage.station.start, player, resolve_name(game.planner)))

    def _demo(self, game: _Game) -> None:
        planner = resolve_name(game.planner)
        self._enter(partial(self.stage.station.start_demo_of, planner, game.demo_protocol))

    def _enter(self, start: Callable[[], Activity]) -> None:
        """The session ends here, and not at the menu."""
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

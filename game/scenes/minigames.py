"""The way into the minigames from the menu, where nobody has been chosen yet."""

from functools import partial

from game.clinic.children.players import Player
from game.games.base import Card, Game
from game.scenes.game_cards import GameCardsScene
from game.scenes.roster import open_roster
from game.scenes.stage import Stage


class MinigamesScene(GameCardsScene):
    """With no `player`, it asks who is playing."""

    def __init__(self, stage: Stage, player: Player | None = None) -> None:
        super().__init__(stage, player)

    def _choose(self, game: Game, card: Card) -> None:
        if self._player:
            super()._choose(game, card)
        else:
            open_roster(self.stage, partial(self._play, game, card))

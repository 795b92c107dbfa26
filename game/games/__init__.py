"""The registry of games, where the menu, console, reports, export and command line find them.

To add one, write a subclass of `Game` and give it a line in `REGISTRY`. docs/extending.md has an
example.
"""

from functools import cache
from pkgutil import resolve_name

from game.games.base import Game, UnknownGame

# Each is "module:class". They are named and not imported, so that the saves and the reports can
# ask for a game without depending on its screens.
REGISTRY = [
    "game.games.flight:FlightGame",
    "game.games.quiz:QuizGame",
    "game.games.rover:RoverGame",
    "game.games.intake:IntakeGame",
    "game.games.lookout:LookoutGame",
]


@cache
def _load(name: str) -> Game:
    game: Game = resolve_name(name)()
    return game


def games() -> list[Game]:
    """Gives every game, in the order in which they are shown."""
    return [_load(name) for name in REGISTRY]


def minigames() -> list[Game]:
    """The games that have a card under Minigames, and that a therapist allows child by child."""
    return [game for game in games() if game.cards()]


def game_of(key: str) -> Game:
    """The game that saved a session. One from another release still gets a report and an export."""
    return next((game for game in games() if game.key == key), None) or UnknownGame(key)

"""Whether a film can be offered."""

from bci.errors import InputError
from game.clinic.children.players import Player
from game.clinic.storage.saves import Saves
from game.film import desktop
from game.session.options import Options
from game.training.planning import film_problem


def why_not(saves: Saves, player: Player) -> str:
    """Says why this computer or this child's next session cannot use a film, or gives "".

    Whether the child may choose one is another matter: that is `PlayerSettings.film`.
    """
    try:
        return desktop.problem() or film_problem(saves, player, Options())
    except InputError as error:  # such as a level's file that is lost
        return str(error)

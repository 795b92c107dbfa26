"""Whether a film can be offered."""

from bci.errors import InputError
from game.clinic.children.players import Player
from game.clinic.children.settings import PlayerSettings
from game.clinic.interfaces.kinds import Offer, kinds
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import study_of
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


def stand_in(saves: Saves, player: Player | None) -> Offer | None:
    """Gives a training that suits a film, for a child who is new or whose own does not.

    A child in a study gets none, since that would depart from its treatment.
    """
    if player and (study_of(saves, player.id) or not film_problem(saves, player, Options())):
        return None
    settings = player.settings if player else PlayerSettings()
    return next((kind.stand_in(settings, False) for kind in kinds() if kind.suits_film), None)

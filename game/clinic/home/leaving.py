"""Takes a child off a home station, as before a lent computer goes to another family."""

import hashlib
from datetime import datetime

from bci.errors import InputError
from bci.language import _
from game.clinic.children.players import Player, erase_player, list_players
from game.clinic.home.outbox import unsent
from game.clinic.home.plan import Home, HomePlan, home_of
from game.clinic.storage.saves import HOME_STATION, Saves

_SPENT = "home spent"  # when each removed child's last plan was issued, by a digest of their id


def may_leave(home: Home) -> bool:
    """Says whether a plan has ended, or was never flown and so may have been opened by mistake."""
    return bool(home.ended or not home.sessions)


def remove_child(saves: Saves, player: Player) -> None:
    """Erases a child here. With the last one gone, these are ordinary saves again."""
    home = home_of(saves, player.id)
    if any(unsent(saves, player.id)):
        message = _("Some of {name}'s news has not been sent. Choose Send to the clinic first.")
        raise InputError(message.format(name=player.nickname))
    if home and home.sessions:
        spent = {_digest(home.plan.ids[0]): home.plan.issued.isoformat()}
        saves.set_setting(_SPENT, saves.setting(_SPENT, {}) | spent)
    erase_player(saves, player)
    with saves.transaction():
        # No station merges with this one, so no record of the erasure is needed, and the child
        # may come back with a later plan.
        saves.query("DELETE FROM audit WHERE player_id = ?", player.id)
        if not list_players(saves):
            saves.query("DELETE FROM studies")
            saves.set_setting(HOME_STATION, False)


def is_spent(saves: Saves, plan: HomePlan) -> bool:
    """Says whether a plan is no later than the one that its child was removed with."""
    spent = saves.setting(_SPENT, {})
    times = (spent[key] for key in map(_digest, plan.ids) if key in spent)
    return any(plan.issued <= datetime.fromisoformat(time) for time in times)


def _digest(player_id: str) -> str:
    return hashlib.sha256(player_id.encode()).hexdigest()

"""Whether two stations' records may be one child's."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from difflib import SequenceMatcher

from bci.language import _
from game.clinic.children.links import Links
from game.clinic.children.players import Player, find_player, list_players, tidy_name
from game.clinic.roster.dates import plain
from game.clinic.storage.saves import Saves

Answers = Mapping[tuple[str, str], bool]  # (our id, their id) -> whether they are one child
_LIKE_SPELLING, _MOST_NAMED = 0.85, 3


@dataclass(frozen=True)
class Match:
    """A child here, and one at the other station, who may be the same."""

    ours: Player
    theirs: Player
    certain: bool  # so a merge that cannot ask joins them


def find_matches(saves: Saves, other: Saves) -> list[Match]:
    """Lists the pairs that no earlier merge has settled."""
    links = Links(saves, other)

    def strangers(station: Saves, elsewhere: Saves) -> list[Player]:
        """Lists the children whom the other station does not know. No other can be a newcomer."""
        known = {row[0] for row in elsewhere.query("SELECT id FROM players")}
        twins = {row[0] for row in station.query("SELECT player_id FROM enrolments WHERE twin")}
        return [
            player
            for player in list_players(station, demo=True)
            if not (links.ids(player.id) & known or links.erased(player.id) or player.id in twins)
        ]

    theirs = strangers(other, saves)
    ours = strangers(saves, other) if theirs else []
    return [found for there in theirs for here in ours if (found := match(here, there))]


def match(ours: Player, theirs: Player) -> Match | None:
    """Compares two records. A match is certain with one name and one birth date or code."""
    born, code = _agree(ours.birth_date, theirs.birth_date), _agree(ours.code, theirs.code)
    if ours.demo or theirs.demo:
        return Match(ours, theirs, True) if ours.demo and theirs.demo else None
    if born is False and not code:
        return None
    here, there = plain(ours.name).split(), plain(theirs.name).split()
    if here == there:
        return Match(ours, theirs, bool(born or code) and False not in (born, code))
    shorter = here[0] == there[0] and ({*here} <= {*there} or {*there} <= {*here})
    spelling = SequenceMatcher(None, " ".join(here), " ".join(there))
    misspelt = here[0][0] == there[0][0] and spelling.ratio() >= _LIKE_SPELLING
    likely = code or shorter or misspelt or (born and here[0] == there[0])
    return Match(ours, theirs, False) if likely else None


def near_match_warning(saves: Saves, name: str) -> str:
    """Warns if a new child of this name may be a slip for one who is registered; else ""."""
    if find_player(saves, name):
        return ""
    new = Player("", tidy_name(name), None)
    like = [one.name for one in list_players(saves) if match(one, new) or _slip(one.name, new.name)]
    message = _(
        "{new} is a new child, with a name like {names}. If that was a slip, join the two records "
        "with: neurorocket players join"
    )
    return message.format(new=new.name, names=", ".join(like[:_MOST_NAMED])) if like else ""


def _slip(name: str, typed: str) -> bool:
    """Says whether the words are in another order, or one letter is wrong, even the first."""
    one, other = plain(name), plain(typed)
    wrong = sum(a != b for a, b in zip(one, other, strict=False)) + abs(len(one) - len(other))
    close = SequenceMatcher(None, one, other).ratio() >= _LIKE_SPELLING
    return close or (wrong == 1 and len(one) > 2) or sorted(one) == sorted(other)


def _agree(ours: date | str | None, theirs: date | str | None) -> bool | None:
    """Says whether two values agree; None unless both are known."""
    return str(ours).casefold() == str(theirs).casefold() if ours and theirs else None

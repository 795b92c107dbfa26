"""Whether two stations' records may be one child's."""

from dataclasses import dataclass
from datetime import date
from difflib import SequenceMatcher

from game.clinic.players import Player
from game.clinic.roster_dates import plain

_LIKE_SPELLING = 0.85


@dataclass(frozen=True)
class Match:
    """A child here, and one at the other station, who may be the same."""

    ours: Player
    theirs: Player
    certain: bool  # so a merge that cannot ask joins them


def match(ours: Player, theirs: Player) -> Match | None:
    """Certain only with one name and one birth date, or one name and one participant code."""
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


def _agree(ours: date | str | None, theirs: date | str | None) -> bool | None:
    """None unless both are known."""
    return str(ours).casefold() == str(theirs).casefold() if ours and theirs else None

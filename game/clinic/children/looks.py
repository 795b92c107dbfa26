"""How each child appears to the others: a nickname and a picture that nobody else has."""

import re
import zlib
from collections import Counter
from contextlib import suppress
from dataclasses import astuple, dataclass
from itertools import count
from typing import get_args

from game.clinic.children.players import LONGEST_NICKNAME, Player, list_players
from game.clinic.children.settings import Avatar
from game.clinic.roster.dates import plain
from game.clinic.storage.saves import Saves, Unwritable

AVATARS: tuple[Avatar, ...] = get_args(Avatar)


@dataclass(frozen=True)
class Look:
    nickname: str
    avatar: Avatar
    backdrop: int  # tells apart the children who share an avatar; 0 is none


def _wanted(player: Player) -> str:
    return player.nickname or player.name.split()[0][:LONGEST_NICKNAME]


def plain_look(player: Player) -> Look:
    """Gives the look that a child would have if there were no other."""
    avatar = player.settings.avatar or AVATARS[zlib.crc32(player.id.encode()) % len(AVATARS)]
    return Look(_wanted(player), avatar, 0)


def looks(saves: Saves) -> dict[str, Look]:
    """Gives each child's look by id. It is saved, since a child who cannot read relies on it."""
    players = {player.id: player for player in list_players(saves)}
    saved = {row[0]: Look(*row[1:]) for row in saves.query("SELECT * FROM looks")}
    order = [row[0] for row in saves.query("SELECT id FROM players ORDER BY rowid")]
    crew = [players[key] for key in order if key in players]
    names, pictures = _nicknames(crew, saved), _pictures(crew, saved)
    found = {key: Look(names[key], *pictures[key]) for key in players}
    if new := [key for key in found if found[key] != saved.get(key)]:
        with suppress(Unwritable), saves.transaction():
            for key in new:
                sql = "INSERT OR REPLACE INTO looks SELECT id, ?, ?, ? FROM players WHERE id = ?"
                saves.query(sql, *astuple(found[key]), key)
    return found


def _nicknames(crew: list[Player], saved: dict[str, Look]) -> dict[str, str]:
    """Gives the first name or the therapist's choice, with a number if an earlier child has it."""
    given: dict[str, str] = {}
    taken: set[str] = set()
    for player in crew:
        had = saved[player.id].nickname if player.id in saved else ""
        if re.fullmatch(rf"{re.escape(_wanted(player))}( \d+)?", had) and plain(had) not in taken:
            taken.add(plain(given.setdefault(player.id, had)))
    for player in (player for player in crew if player.id not in given):
        names = (f"{_wanted(player)} {n}" if n > 1 else _wanted(player) for n in count(1))
        given[player.id] = next(name for name in names if plain(name) not in taken)
        taken.add(plain(given[player.id]))
    return given


def _pictures(crew: list[Player], saved: dict[str, Look]) -> dict[str, tuple[Avatar, int]]:
    """Gives the child's choice, or the rarest avatar, on the first backdrop that is free."""
    given: dict[str, tuple[Avatar, int]] = {}
    taken: set[tuple[Avatar, int]] = set()
    for player in crew:
        had = saved.get(player.id)
        suits = had and player.settings.avatar in (None, had.avatar)
        if had and suits and (had.avatar, had.backdrop) not in taken:
            taken.add(given.setdefault(player.id, (had.avatar, had.backdrop)))
    used = Counter(avatar for avatar, __ in taken)
    for player in (player for player in crew if player.id not in given):
        avatar = plain_look(player).avatar
        if not player.settings.avatar and used[avatar]:
            avatar = min(AVATARS, key=used.__getitem__)
        given[player.id] = next((avatar, n) for n in count() if (avatar, n) not in taken)
        taken.add(given[player.id])
        used[avatar] += 1
    return given

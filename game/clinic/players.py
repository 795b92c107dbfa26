"""The roster."""

import shutil
import sqlite3
import unicodedata
from dataclasses import dataclass, field, replace
from datetime import date

from bci.errors import InputError
from bci.language import _
from game.clinic.audit import log, new_id
from game.clinic.saves import Saves
from game.clinic.settings import PlayerSettings

ERASED = "erase player"  # the audit action, which also stops a merge from bringing them back
_LONGEST_NAME = 100
_EARLIEST_BIRTH = date(1900, 1, 1)


@dataclass(frozen=True)
class Player:
    id: str  # names files and exports without naming the child
    name: str
    birth_date: date | None
    archived: bool = False
    notes: str = ""
    settings: PlayerSettings = field(default_factory=PlayerSettings)


def tidy_name(name: str) -> str:
    name = " ".join(unicodedata.normalize("NFC", name).split())
    if not 0 < len(name) <= _LONGEST_NAME:
        message = _("A name needs 1 to {most} characters. Type one.")
        raise InputError(message.format(most=_LONGEST_NAME))
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise InputError(_("The name has characters that cannot be shown. Type it again."))
    return name


def _player(row: sqlite3.Row) -> Player:
    born = date.fromisoformat(row["birth_date"]) if row["birth_date"] else None
    settings = PlayerSettings.model_validate_json(row["settings"])
    return Player(row["id"], row["name"], born, bool(row["archived"]), row["notes"], settings)


def list_players(saves: Saves, archived: bool = True) -> list[Player]:
    """By name; with those archived, unless `archived` is false."""
    sql = "SELECT * FROM players WHERE archived <= ? ORDER BY name_key"
    return [_player(row) for row in saves.query(sql, archived)]


def get_player(saves: Saves, player_id: str) -> Player:
    if rows := saves.query("SELECT * FROM players WHERE id = ?", player_id):
        return _player(rows[0])
    raise InputError(_("That player has been erased. Choose another."))


def find_player(saves: Saves, name: str) -> Player | None:
    rows = saves.query("SELECT * FROM players WHERE name_key = ?", tidy_name(name).casefold())
    return _player(rows[0]) if rows else None


def require_player(saves: Saves, name: str) -> Player:
    if player := find_player(saves, name):
        return player
    raise InputError(
        _("There is no player {name}. See: neurorocket players list").format(name=name)
    )


def add_player(saves: Saves, name: str, birth_date: date | None = None) -> Player:
    with saves.transaction():
        player = _store(saves, Player(new_id(), name, birth_date))
        log(saves, "add player", player_id=player.id)
    return player


def find_or_add_player(saves: Saves, name: str) -> Player:
    with saves.transaction():
        return find_player(saves, name) or add_player(saves, name)


def update_player(saves: Saves, player: Player) -> Player:
    """Save a changed copy. The log gets each changed setting, but no name, date or note."""
    with saves.transaction():
        old, player = get_player(saves, player.id), _store(saves, player)
        keys = ("name", "birth_date", "archived", "notes")
        changes = [key for key in keys if getattr(old, key) != getattr(player, key)]
        before, after = _flat(old.settings), _flat(player.settings)
        changes += [
            f"{key}: {before.get(key)} -> {after.get(key)}"
            for key in before | after
            if before.get(key) != after.get(key)
        ]
        if changes:
            log(saves, "change player", "; ".join(changes), player_id=player.id)
    return player


def erase_player(saves: Saves, player: Player) -> None:
    """For good, with every session. Backups and exports made earlier still hold them."""
    with saves.transaction(), saves.explained():
        # Files first: if that fails part-way, the player is still listed and can be erased again.
        for row in saves.query("SELECT id FROM sessions WHERE player_id = ?", player.id):
            if (folder := saves.session_folder(row["id"])).exists():
                shutil.rmtree(folder)
        saves.query("DELETE FROM players WHERE id = ?", player.id)
        log(saves, ERASED, player_id=player.id)


def _flat(settings: PlayerSettings) -> dict[str, object]:
    values = settings.model_dump(mode="json")
    protocol = values.pop("protocol") or {}
    training = values.pop("training") or {}
    # Not its name, which may be the child's.
    return values | protocol | {f"training_{k}": v for k, v in training.items() if k != "name"}


def _store(saves: Saves, player: Player) -> Player:
    player, born = replace(player, name=tidy_name(player.name)), player.birth_date
    if born and not _EARLIEST_BIRTH <= born <= date.today():
        raise InputError(_("{day} cannot be a birth date. Check the year.").format(day=born))
    if (namesake := find_player(saves, player.name)) and namesake.id != player.id:
        message = _("{name} is registered already. Add a surname or an initial.")
        raise InputError(message.format(name=player.name))
    saves.query(
        "INSERT INTO players VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET "
        "(name, name_key, birth_date, archived, notes, settings) = (excluded.name, "
        "excluded.name_key, excluded.birth_date, excluded.archived, excluded.notes, "
        "excluded.settings)",
        player.id,
        player.name,
        player.name.casefold(),
        born.isoformat() if born else None,
        player.archived,
        player.notes,
        player.settings.model_dump_json(exclude_defaults=True),
    )
    return player

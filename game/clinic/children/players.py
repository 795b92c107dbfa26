"""The roster."""

import math
import sqlite3
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import product

from bci.errors import InputError
from bci.language import _
from game.clinic.backups.folder import erase_in_backups
from game.clinic.children.erasure import erase, names_of
from game.clinic.children.links import ERASED
from game.clinic.children.plan import Step
from game.clinic.children.settings import PlayerSettings
from game.clinic.history.fields import OWNER, unnumbered
from game.clinic.history.owners import Owners
from game.clinic.history.store import editing, read_histories
from game.clinic.roster.dates import plain
from game.clinic.storage.audit import log, new_id
from game.clinic.storage.saves import HOME_STATION, Saves
from game.clinic.storage.schema import without_paths

LONGEST_NICKNAME, LONGEST_CODE = 20, 30
_LONGEST_NAME, _MOST_SPELLINGS = 100, 256
_EARLIEST_BIRTH = date(1900, 1, 1)


@dataclass(frozen=True)
class Player:
    id: str  # names files and exports without naming the child
    name: str
    birth_date: date | None
    archived: bool = False
    notes: str = ""
    settings: PlayerSettings = field(default_factory=PlayerSettings)
    nickname: str = ""  # on the children's screens, in place of the first name
    code: str = ""  # the clinic's own participant code
    demo: bool = False  # the simulated pilot, who is on no list of children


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
    details = bool(row["archived"]), row["notes"], settings, row["nickname"], row["code"]
    return Player(row["id"], row["name"], born, *details, bool(row["demo"]))


def list_players(saves: Saves, archived: bool = True, demo: bool = False) -> list[Player]:
    """Lists the children by name; by default with those archived, and without the demo's pilot."""
    sql = "SELECT * FROM players WHERE archived <= ? AND demo <= ? ORDER BY name_key"
    return [_player(row) for row in saves.query(sql, archived, demo)]


def get_player(saves: Saves, player_id: str) -> Player:
    if rows := saves.query("SELECT * FROM players WHERE id = ?", player_id):
        return _player(rows[0])
    raise InputError(_("That player has been erased. Choose another."))


def find_player(saves: Saves, name: str) -> Player | None:
    rows = saves.query("SELECT * FROM players WHERE name_key = ?", tidy_name(name).casefold())
    return _player(rows[0]) if rows else None


def find_by_code(saves: Saves, code: str) -> Player | None:
    """Finds the player with this participant code, whatever its case."""
    wanted = code.strip()
    # The index ignores the case of ASCII letters only, so it is asked for each case of any other.
    cases = [{c} if c.isascii() else {c, c.lower(), c.upper()} for c in wanted]
    if math.prod(map(len, cases)) <= _MOST_SPELLINGS:
        spellings = ["".join(letters) for letters in product(*cases)]
        where = f"code COLLATE NOCASE IN ({', '.join('?' * len(spellings))})"
    else:
        spellings, where = [], "code != ''"
    rows = saves.query(f"SELECT * FROM players WHERE {where}", *spellings) if wanted else []
    return next((_player(r) for r in rows if r["code"].casefold() == wanted.casefold()), None)


def plain_name(name: str) -> str:
    """Gives a name without its case, its accents, or the number that tells it from a namesake's."""
    return unnumbered(" ".join(plain(name).split()))


def by_plain_name(players: Iterable[Player]) -> dict[str, list[Player]]:
    """Groups namesakes under their `plain_name`."""
    found = defaultdict(list)
    for player in players:
        found[plain_name(player.name)].append(player)
    return found


def require_player(saves: Saves, name: str) -> Player:
    if player := find_player(saves, name):
        return player
    raise InputError(
        _("There is no player {name}. See: neurorocket players list").format(name=name)
    )


def add_player(saves: Saves, name: str, birth_date: date | None = None) -> Player:
    if saves.setting(HOME_STATION):
        message = _("{name} has no plan on this home station. Open their plan's file first.")
        raise InputError(message.format(name=name))
    with saves.transaction():
        player = _store(saves, Player(new_id(), name, birth_date))
        log(saves, "add player", player_id=player.id)
    return player


def find_or_add_player(saves: Saves, name: str) -> Player:
    with saves.transaction():
        return find_player(saves, name) or add_player(saves, name)


def store_player(saves: Saves, player: Player) -> Player:
    """Saves a record that was made at a clinic, on a home station, under the id that it has."""
    return _store(saves, player)


def demo_pilot(saves: Saves, name: str) -> Player:
    """Finds or adds the player under whom the demo's sessions are saved."""
    with saves.transaction():
        return find_player(saves, name) or _store(saves, Player(new_id(), name, None, demo=True))


def update_player(saves: Saves, player: Player) -> Player:
    """Saves a changed copy. The log gets each changed setting, but no name, note or path."""
    with editing(saves, "players", player.id):
        old = get_player(saves, player.id)
        player = _store(saves, player, old)
        keys = ("name", "birth_date", "archived", "notes", "nickname", "code")
        changes = [key for key in keys if getattr(old, key) != getattr(player, key)]
        changes += ["summary"] * (old.settings.summary != player.settings.summary)
        before, after = _flat(old.settings), _flat(player.settings)
        changes += [
            f"{key}: {before.get(key)} -> {after.get(key)}"
            for key in before | after
            if before.get(key) != after.get(key)
        ]
        if changes:
            log(saves, "change player", without_paths("; ".join(changes)), player_id=player.id)
    return player


def erase_player(saves: Saves, player: Player) -> list[str]:
    """Erases a child for good, with every session, and from the game's own copies too.

    Other stations follow at their next merge. A study still counts the child's place. Returns a
    note for each backup folder that is out of reach. Earlier one-file backups, reports and exports
    still hold the child.
    """
    with saves.transaction():
        owners = Owners(saves)
        ids = owners.links.ids(player.id)
        for history in read_histories(saves, "sessions").values():
            claims = {edit.value for edit in owners.rivals(history.get(OWNER, ()))}
            if claims & ids and all(map(owners.record, claims)) and len(claims) > 1:
                message = _(
                    "Two stations disagree on whether a session is this child's. Settle that "
                    "conflict first, so that the right sessions are erased."
                )
                raise InputError(message)
        log(saves, ERASED, player_id=player.id)
        erase(saves, ids, names_of(saves, ids) | {player.name})
    return erase_in_backups(saves)


def _flat(settings: PlayerSettings) -> dict[str, object]:
    values = settings.model_dump(mode="json")
    protocol = values.pop("protocol") or {}
    training = values.pop("training") or {}
    plan = values.pop("plan") or {}
    # No protocol's name and no summary, since either may name the child.
    del values["summary"]
    values |= {f"plan_{key}": value for key, value in plan.items()}
    if settings.plan:
        values["plan_steps"] = [_step_text(step) for step in settings.plan.steps]
    return values | protocol | {f"training_{k}": v for k, v in training.items() if k != "name"}


def _step_text(step: Step) -> str:
    if not (own := step.protocol):
        return f"{step.first}: default"
    bands = " ".join(("+" if band.reward else "-") + band.key for band in own.bands)
    return f"{step.first}: {' '.join(own.site)} {bands} x{own.runs}"


def _store(saves: Saves, player: Player, old: Player | None = None) -> Player:
    """Checks and saves a record. A birth date or code from a merge is checked only if changed."""
    player, born = replace(player, name=tidy_name(player.name)), player.birth_date
    if born and born != (old and old.birth_date) and not _EARLIEST_BIRTH <= born <= date.today():
        raise InputError(_("{day} cannot be a birth date. Check the year.").format(day=born))
    if (namesake := find_player(saves, player.name)) and namesake.id != player.id:
        message = _("{name} is registered already. Add a surname or an initial.")
        raise InputError(message.format(name=player.name))
    player = replace(
        player,
        nickname=_short(player.nickname, LONGEST_NICKNAME, _("A nickname")),
        code=_short(player.code, LONGEST_CODE, _("A participant code")),
    )
    new_code = player.code not in ("", old and old.code)
    if new_code and (other := find_by_code(saves, player.code)) and other.id != player.id:
        message = _("{name} has the code {code} already. Give each child their own.")
        raise InputError(message.format(name=other.name, code=player.code))
    row = vars(player) | {
        "name_key": player.name.casefold(),
        "birth_date": born.isoformat() if born else None,
        "settings": player.settings.model_dump_json(exclude_defaults=True),
    }
    changes = ", ".join(f"{key} = excluded.{key}" for key in row if key != "id")
    saves.query(
        f"INSERT INTO players ({', '.join(row)}) VALUES ({', '.join('?' * len(row))}) "
        f"ON CONFLICT (id) DO UPDATE SET {changes}",
        *row.values(),
    )
    return player


def _short(text: str, most: int, what: str) -> str:
    if len(text.strip()) > most:
        message = _("{what} has at most {most} characters. Shorten it.")
        raise InputError(message.format(what=what, most=most))
    return tidy_name(text) if text.strip() else ""

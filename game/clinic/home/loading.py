"""Opens a plan's file, which makes these saves a home station."""

import json
import secrets
from dataclasses import asdict, replace
from datetime import date
from itertools import count
from pathlib import Path

from bci.errors import InputError
from bci.flight.modes import Mode
from bci.language import _
from game.clinic.children.players import Player, find_player, list_players, store_player
from game.clinic.history.fields import numbered
from game.clinic.home.envelope import ABOUT, Envelope, damaged
from game.clinic.home.leaving import is_spent
from game.clinic.home.outbox import Outbox, read_outbox, write_outbox
from game.clinic.home.plan import Home, HomePlan, StudyPart, home_of, is_home, plan_setting
from game.clinic.recordings.files import BROKEN
from game.clinic.recordings.sessions import list_sessions
from game.clinic.scores.goals import list_goals
from game.clinic.station.pin import hash_secret
from game.clinic.station.preferences import read_preferences, write_preferences
from game.clinic.storage.audit import log, now
from game.clinic.storage.saves import HOME_STATION, Saves
from game.clinic.trial.allocation import Allocation, Place, arm_at, seal
from game.clinic.trial.studies import Arm, list_studies

# Every mode is an arm here, so that the station says nothing even of the study's design.
_ARMS = [Arm(letter, mode) for letter, mode in zip("ABCD", Mode, strict=True)]


def look_at(saves: Saves, file: Path) -> Player | None:
    """Checks what can be checked with no passphrase. Gives its child, if it is loaded already."""
    [key, *__] = _envelope(saves, file).keys
    loaded = (
        one
        for one in list_players(saves)
        if (box := read_outbox(saves, one.id)) and box.public == key.public
    )
    return next(loaded, None)


def _envelope(saves: Saves, file: Path) -> Envelope:
    if not is_home(saves) and (list_players(saves) or list_studies(saves)):
        message = _(
            "This station has children or studies of its own, as a clinic's does, so it takes no "
            "plan for home. Open the file on the family's computer. If this is it, first erase "
            "the children who were added here, under Therapist."
        )
        raise InputError(message)
    return Envelope(file, "plan")


def load(saves: Saves, file: Path, passphrase: str | None) -> Player:
    """Loads a plan in place of the child's earlier one. A refusal changes nothing."""
    envelope = _envelope(saves, file)
    [(public, secret), *__] = envelope.unlock(passphrase).items()
    try:
        plan = HomePlan.model_validate_json(envelope.read(public, secret, ABOUT).read())
    except BROKEN as error:
        raise damaged(file) from error
    with saves.transaction():
        here = next((one for one in list_players(saves) if one.id in plan.ids), None)
        old = home_of(saves, here.id) if here else None
        if is_spent(saves, plan):
            message = _("{name} has finished with this plan. Ask the clinic for a new one.")
            raise InputError(message.format(name=plan.nickname))
        _check(plan, old)
        if here and old and old.plan.id == plan.id:
            return here
        player = _store_child(saves, plan, here)
        saves.set_setting(plan_setting(player.id), plan.model_dump_json())
        _store_goals(saves, player, plan)
        _store_study(saves, player, plan.study)
        sealed = envelope.keys[0].sealed.hex()
        box = read_outbox(saves, player.id) or Outbox(public=public, sealed=sealed)
        # What was sent and had not reached the clinic when it wrote this plan goes again.
        lost = {one.id for one in list_sessions(saves, player.id)} - {e.id for e in plan.earlier}
        sent = {key: mark for key, mark in box.sent.items() if key not in lost}
        changes = {"public": public, "sealed": sealed, "sent": sent}
        write_outbox(saves, player.id, box.model_copy(update=changes))
        if not is_home(saves):
            saves.set_setting(HOME_STATION, True)
            own = {"language": plan.settings.language or "en", "live_view": "off"}
            write_preferences(saves, read_preferences(saves).model_copy(update=own))
        log(saves, "load home plan", plan.id, player_id=player.id)
    return player


def _check(plan: HomePlan, old: Home | None) -> None:
    # Either may say that it is later: a clock can be wrong, and a station can have missed a plan.
    if (
        old
        and plan.id != old.plan.id
        and plan.turn <= old.plan.turn
        and plan.issued <= old.plan.issued
    ):
        message = _("{name} has a later plan here already, so this one is not needed.")
        raise InputError(message.format(name=plan.nickname))
    if ended := Home(plan, plan.ids[0], old.sessions if old else []).ended:
        raise InputError(ended)


def _store_child(saves: Saves, plan: HomePlan, here: Player | None) -> Player:
    key = here.id if here else plan.ids[0]
    names = (numbered(plan.name, number) for number in count(1))
    name = next(n for n in names if (other := find_player(saves, n)) is None or other.id == key)
    player = Player(key, name, None, settings=plan.settings, nickname=plan.nickname)
    if here:  # the rocket stays as the child has fitted it at home
        settings = plan.settings.model_copy(update={"outfit": here.settings.outfit})
        player = replace(player, settings=settings)
    return store_player(saves, player)


def _store_goals(saves: Saves, player: Player, plan: HomePlan) -> None:
    saves.query("UPDATE goals SET retired = 1 WHERE player_id = ?", player.id)
    for key, text in plan.goals.items():
        sql = "INSERT INTO goals VALUES (?, ?, ?, ?, 0) ON CONFLICT DO UPDATE SET retired = 0"
        saves.query(sql, key, player.id, text, now())


def _store_study(saves: Saves, player: Player, part: StudyPart | None) -> None:
    """Keeps a stand-in for the study, which hides here all that the real one hides."""
    sql = "UPDATE enrolments SET withdrawn = ? WHERE player_id = ? AND withdrawn IS NULL"
    saves.query(sql, now(), player.id)
    if not part:
        return
    row = {
        "id": part.id,
        "name": numbered(_("Study"), len(list_studies(saves)) + 1),
        "arms": json.dumps([asdict(arm) for arm in _ARMS]),
        "seed": 0,
        "key": secrets.token_hex(32),
        "passphrase": hash_secret(secrets.token_hex()) if part.masked else None,  # nobody has it
        "allocation": Allocation.DRAWN,
        "probes": part.probes,
        "treatment": part.treatment and part.treatment.model_dump_json(),
        "guess_sessions": json.dumps(part.guess_sessions),
    }
    saves.query(
        f"INSERT INTO studies ({', '.join(row)}) VALUES ({', '.join('?' * len(row))}) "
        "ON CONFLICT DO UPDATE SET treatment = excluded.treatment",
        *row.values(),
    )
    [[key]] = saves.query("SELECT key FROM studies WHERE id = ?", part.id)
    arm = arm_at(bytes.fromhex(part.key), (), Place("", 0, part.lot))
    saves.query(
        "INSERT INTO enrolments (player_id, study_id, stratum, position, time, lot) "
        "VALUES (?, ?, ?, 0, ?, ?) ON CONFLICT DO UPDATE SET withdrawn = NULL",
        *(player.id, part.id, player.id, now(), seal(bytes.fromhex(key), arm)),
    )


def goals_due(saves: Saves, player_id: str) -> bool:
    """Says whether a child has goals of which none has been rated here in the last seven days."""
    goals = [goal for goal in list_goals(saves, player_id) if not goal.retired]
    days = [rating.day for goal in goals for rating in goal.ratings]
    return bool(goals) and (date.today() - max(days, default=date.min)).days >= 7

"""Studies: their arms, who is enrolled, and blinding.

No row shows a player's arm. It is worked out from the study's key and their place in the queue.
"""

import json
import secrets
import sqlite3
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field

from bci.errors import InputError
from bci.flight.modes import Mode
from bci.language import _
from game.clinic.children.players import Player, get_player, tidy_name
from game.clinic.station.pin import hash_secret, matches, require_long, stretch
from game.clinic.storage.audit import log, new_id, now
from game.clinic.storage.saves import Saves
from game.clinic.trial.allocation import (
    FIXED_MULTIPLE,
    RANDOM_MULTIPLES,
    Allocation,
    Place,
    arm_at,
    deal,
)
from game.clinic.trial.enrolments import (
    Enrolment,
    enrolments_in,
    enrolments_of,
    everyone_randomised,
)
from game.clinic.trial.treatment import Treatment

GUESS_SESSIONS = (2, 10, 20, 30)  # asking at every one would teach the child to test the rocket
_MOST_ARMS, _LARGEST_RATIO, _MOST_STRATA = 6, 10, 8
_NEXT_TURN = "SELECT coalesce(max(turn) + 1, 0) FROM enrolments WHERE player_id = ?"
_QUEUE = "SELECT stratum, enrolled FROM studies WHERE id = ?"


@dataclass(frozen=True)
class Arm:
    name: str
    mode: Mode
    ratio: int = 1


THESIS_ARMS = (Arm("G1", Mode.STANDARD), Arm("G2", Mode.SHAM), Arm("G3", Mode.REWARD))
CONTROLLED_ARMS = (Arm("Active", Mode.STANDARD), Arm("Control", Mode.YOKED))


@dataclass(frozen=True)
class Study:
    id: str
    name: str
    arms: tuple[Arm, ...]
    seed: int | None  # None if nothing can reproduce its allocation
    masked: bool  # it was made as a blinded study
    unblinded: str | None  # when
    _key: bytes = field(repr=False)
    allocation: Allocation = Allocation.FIXED
    strata: tuple[str, ...] = ()  # each is randomised in blocks of its own
    treatment: Treatment | None = None  # None until someone is enrolled, and in format 1's studies
    guess_sessions: tuple[int, ...] = GUESS_SESSIONS  # at which the child is asked for a guess
    closed: str | None = None  # when
    probes: bool = True  # false for one that began before there were any, and so goes on without

    @property
    def blinded(self) -> bool:
        return self.masked and not self.unblinded

    @property
    def enrolling(self) -> bool:
        return not (self.closed or self.unblinded)

    @property
    def block_size(self) -> int:
        """The mean of `block_sizes`."""
        return sum(self.block_sizes) // len(self.block_sizes)

    @property
    def block_sizes(self) -> list[int]:
        multiples = (FIXED_MULTIPLE,) if self.allocation is Allocation.FIXED else RANDOM_MULTIPLES
        return [multiple * sum(arm.ratio for arm in self.arms) for multiple in multiples]


def _study(row: sqlite3.Row) -> Study:
    allocation, guesses = Allocation(row["allocation"]), row["guess_sessions"]
    treatment = Treatment.model_validate_json(row["treatment"]) if row["treatment"] else None
    return Study(
        row["id"],
        row["name"],
        tuple(Arm(a["name"], Mode(a["mode"]), a["ratio"]) for a in json.loads(row["arms"])),
        None if allocation is Allocation.DRAWN else row["seed"],
        row["passphrase"] is not None,
        row["unblinded"],
        bytes.fromhex(row["key"]),
        allocation,
        tuple(json.loads(row["strata"])),
        treatment.before_probes() if treatment and not row["probes"] else treatment,
        tuple(json.loads(guesses)) if guesses else GUESS_SESSIONS,
        row["closed"],
        bool(row["probes"]),
    )


def list_studies(saves: Saves) -> list[Study]:
    return [_study(row) for row in saves.query("SELECT * FROM studies ORDER BY name")]


def get_study(saves: Saves, study_id: str) -> Study:
    return _study(saves.query("SELECT * FROM studies WHERE id = ?", study_id)[0])


def require_study(saves: Saves, name: str) -> Study:
    for study in list_studies(saves):
        if study.name.casefold() == tidy_name(name).casefold():
            return study
    raise InputError(_("There is no study {name}. See: neurorocket study list").format(name=name))


def create_study(
    saves: Saves,
    name: str,
    arms: Sequence[Arm],
    passphrase: str | None = None,
    seed: int | None = None,
    *,
    random_blocks: bool = False,
    strata: Sequence[str] = (),
    treatment: Treatment | None = None,
    guess_sessions: Sequence[int] = GUESS_SESSIONS,
) -> Study:
    """Creates a study, blinded if it has a passphrase. With no `treatment`, its first child's.

    A seed and the passphrase together reproduce the allocation. Its blocks are then of one size,
    unless `random_blocks` or `strata` are asked for. With no seed they are always of random size.
    """
    name, arms = tidy_name(name), [Arm(tidy_name(a.name), a.mode, a.ratio) for a in arms]
    strata = [tidy_name(stratum) for stratum in strata]
    _check_design(arms, strata, guess_sessions)
    if passphrase is not None:
        require_long(passphrase)
    if seed is None:
        allocation, key = Allocation.DRAWN, secrets.token_bytes(32)
    else:
        allocation = Allocation.SEEDED if random_blocks or strata else Allocation.FIXED
        key = stretch(passphrase or "", f"allocation {seed}".encode())
    row = {
        "id": (study_id := new_id()),
        "name": name,
        "arms": json.dumps([asdict(arm) for arm in arms]),
        "seed": seed or 0,
        "key": key.hex(),
        "passphrase": passphrase and hash_secret(passphrase),
        "allocation": allocation,
        "strata": json.dumps(strata),
        "probes": 1,
        "treatment": treatment and treatment.unnamed().model_dump_json(),
        "guess_sessions": json.dumps(sorted(set(guess_sessions))),
    }
    with saves.transaction():
        if name.casefold() in (study.name.casefold() for study in list_studies(saves)):
            raise InputError(_("There is a study {name} already. Rename it.").format(name=name))
        marks = ", ".join("?" * len(row))
        saves.query(f"INSERT INTO studies ({', '.join(row)}) VALUES ({marks})", *row.values())
        log(saves, "create study", "blinded" if passphrase else "open", study_id=study_id)
    return get_study(saves, study_id)


def _check_design(arms: list[Arm], strata: list[str], guess_sessions: Sequence[int]) -> None:
    if not 2 <= len({arm.name.casefold() for arm in arms}) == len(arms) <= _MOST_ARMS:
        message = _("A study needs 2 to {most} arms. Give each a name of its own.")
        raise InputError(message.format(most=_MOST_ARMS))
    if not all(1 <= arm.ratio <= _LARGEST_RATIO for arm in arms):
        raise InputError(_("Give each arm a ratio from 1 to {most}.").format(most=_LARGEST_RATIO))
    if strata and not 2 <= len({name.casefold() for name in strata}) == len(strata) <= _MOST_STRATA:
        message = _("Give 2 to {most} strata, each with a name of its own, or none.")
        raise InputError(message.format(most=_MOST_STRATA))
    if any(number < 1 for number in guess_sessions):
        raise InputError(_("Sessions are counted from 1. Give their numbers, as in 2, 10, 20."))


def enrol(saves: Saves, study: Study, player: Player, stratum: str = "") -> None:
    """Enrols a child once only: one who could leave and join again could be dealt a second arm."""
    with saves.transaction():
        study, player = get_study(saves, study.id), get_player(saves, player.id)
        _require_eligible(saves, study, player)
        subgroup = _subgroup(study, stratum)
        queue, position = saves.query(_QUEUE, study.id)[0]
        earlier = everyone_randomised(saves, study.id)
        alike = [e.place for e in earlier if (e.place.stratum, e.subgroup) == (queue, subgroup)]
        lots = [place.lot for place in sorted(alike, key=lambda place: place.position)]
        ratios = [arm.ratio for arm in study.arms]
        lot = deal(study.allocation, study._key, ratios, f"{queue}/{subgroup}", lots)
        [[turn]] = saves.query(_NEXT_TURN, player.id)
        saves.query(
            "INSERT INTO enrolments VALUES (?, ?, ?, ?, ?, ?, ?, NULL, NULL, ?, 0)",
            *(player.id, study.id, queue, position, now(), subgroup, lot, turn),
        )
        saves.query("UPDATE studies SET enrolled = enrolled + 1 WHERE id = ?", study.id)
        if not (study.treatment or earlier):
            fixed = Treatment.of(player.settings).unnamed().model_dump_json()
            saves.query("UPDATE studies SET treatment = ? WHERE id = ?", fixed, study.id)
        log(saves, "enrol", player_id=player.id, study_id=study.id)


def _require_eligible(saves: Saves, study: Study, player: Player) -> None:
    other = study_of(saves, player.id)
    if study.closed:
        message = _("{study} is closed, and enrols nobody. Create a new study.")
    elif study.unblinded:
        message = _("{study} has been unblinded, and enrols nobody. Create a new study.")
    elif other:
        message = _("{player} is in the study {study} already. Choose another player.")
    elif any(one.study_id == study.id for one in enrolments_of(saves, player.id)):
        message = _("{player} has left {study}, and cannot be dealt a second arm. Choose another.")
    else:
        return
    named = other if other and study.enrolling else study
    raise InputError(message.format(player=player.name, study=named.name))


def _subgroup(study: Study, typed: str) -> str:
    for name in study.strata or ("",):
        if name.casefold() == " ".join(typed.split()).casefold():
            return name
    if not study.strata:
        raise InputError(_("{study} has no strata. Give none.").format(study=study.name))
    raise InputError(
        _("Give the child's stratum: {strata}.").format(strata=", ".join(study.strata))
    )


def require_passphrase(saves: Saves, study: Study, passphrase: str) -> None:
    """Raises InputError unless this is the study's passphrase. A wrong one is logged."""
    if not study.blinded:
        raise InputError(_("{name} is not blinded: its arms are shown.").format(name=study.name))
    hashed = saves.query("SELECT passphrase FROM studies WHERE id = ?", study.id)[0][0]
    if not matches(passphrase, hashed):
        log(saves, "unblinding refused", study_id=study.id)
        raise InputError(_("That is not this study's passphrase. Ask whoever set the study up."))


def unblind(saves: Saves, study: Study, passphrase: str) -> Study:
    """Shows every arm, and ends enrolment. The children fly their arms until it is closed."""
    require_passphrase(saves, study, passphrase)
    with saves.transaction():
        saves.query("UPDATE studies SET unblinded = ? WHERE id = ?", now(), study.id)
        log(saves, "unblind", study_id=study.id)
    return get_study(saves, study.id)


def study_of(saves: Saves, player_id: str) -> Study | None:
    """The study whose arm the player flies now: none once they are withdrawn, or it is closed."""
    active = (one for one in enrolments_of(saves, player_id) if not one.ended)
    return next((get_study(saves, one.study_id) for one in active), None)


def members(saves: Saves, study: Study) -> dict[str, Arm | None]:
    """Gives player id -> arm, or None while hidden, in order of enrolment, with those withdrawn."""
    return {one.player_id: visible_arm(study, one) for one in enrolments_in(saves, study.id)}


def visible_arm(study: Study, enrolment: Enrolment) -> Arm | None:
    """Gives a child's arm; None while the study is blinded, unless they have been unblinded."""
    hidden = study.blinded and not enrolment.unblinded
    return None if hidden else secret_arm(study, enrolment.place)


def secret_mode(saves: Saves, study: Study, player_id: str) -> Mode:
    """Gives a child's true mode, for flying the session and for nothing that anyone sees."""
    [place] = (one.place for one in enrolments_of(saves, player_id) if one.study_id == study.id)
    return secret_arm(study, place).mode


def secret_arm(study: Study, place: Place) -> Arm:
    return study.arms[arm_at(study._key, [arm.ratio for arm in study.arms], place)]

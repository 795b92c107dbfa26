"""Writes one child's plan for home. Only what is listed here leaves the clinic."""

import io
import secrets
from datetime import date, datetime
from pathlib import Path

from bci.bands.protocol import BandProtocol
from bci.errors import InputError
from bci.flight.modes import Mode
from bci.language import _, short_date
from game.clinic.backups.cipher import new_keys
from game.clinic.children.links import Links
from game.clinic.children.looks import looks, plain_look
from game.clinic.children.players import Player, get_player
from game.clinic.children.settings import PlayerSettings
from game.clinic.history.fields import unnumbered
from game.clinic.home import envelope, following
from game.clinic.home.plan import Flown, HomePlan, StudyPart, Terms, is_home
from game.clinic.interfaces.kinds import kind_for
from game.clinic.measures.caseload import standing_of
from game.clinic.recordings import sessions as saved
from game.clinic.recordings.earlier import yoked_speeds
from game.clinic.recordings.sessions import SavedSession, list_sessions
from game.clinic.scores.goals import list_goals
from game.clinic.station.pin import require_long
from game.clinic.station.preferences import read_preferences
from game.clinic.station.protocols import presets
from game.clinic.storage.audit import new_id
from game.clinic.storage.copying import writing_to
from game.clinic.storage.saves import Saves
from game.clinic.trial.allocation import seal
from game.clinic.trial.studies import Study, list_studies, secret_mode, study_of
from game.clinic.trial.treatment import Treatment

_SETTINGS = (
    *("mode", "level", "fixed_level", "adaptive", "decoder", "band_training", "training_kind"),
    *("protocol", "volume", "outfit", "film"),
)
_PACE = ("flight_seconds", "buildings", saved.COUNTS)
_EARNED = ("stars", "score", "mean_speed")  # these differ between the arms of a study
_MOST_DONATED = 8  # sessions' worth of speeds, so that a replay is seldom met twice
_EASILY_READ = "abcdefghjkmnpqrstuvwxyz23456789"


def suggest_passphrase() -> str:
    """Makes one that can be read out over the telephone. It has 59 bits."""
    return "-".join("".join(secrets.choice(_EASILY_READ) for __ in "1234") for __ in "123")


def issue(saves: Saves, player: Player, terms: Terms, file: Path, passphrase: str) -> HomePlan:
    """Writes a plan, which replaces any earlier one once the family opens it."""
    player = get_player(saves, player.id)
    check(saves, player, terms)
    require_long(passphrase)
    plan = _plan(saves, player, terms)
    public, secret, sealed = new_keys(passphrase)
    with writing_to(file, saves), envelope.writing(file, "plan") as writer:
        text = io.BytesIO(plan.model_dump_json().encode())
        writer.add(envelope.Key(public, sealed), envelope.ABOUT, text)
    with saves.transaction():
        following.keep_key(saves, player.id, public, secret)
        study_id = plan.study.id if plan.study else None
        following.log_issue(saves, player.id, plan.id, dict(terms), study_id)
    return plan


def check(saves: Saves, player: Player, terms: Terms) -> None:
    """Raises InputError if this station cannot issue this child such a plan."""
    if is_home(saves):
        message = _("This is a home station. Plans are issued at the clinic.")
    elif player.archived or player.demo:
        message = _("{name} is not on the list of active children. Choose one who is.")
    elif terms.until < date.today():
        message = _("The last day, {day}, has passed. Give a later one.")
    else:
        return
    raise InputError(message.format(name=player.name, day=short_date(terms.until)))


def _plan(saves: Saves, player: Player, terms: Terms) -> HomePlan:
    study, own = study_of(saves, player.id), Treatment.of(player.settings)
    sessions = [one for one in list_sessions(saves, player.id) if not one.assesses]
    studies = {one.id: one for one in list_studies(saves)}
    flown = standing_of(saves, player).flown
    return HomePlan(
        id=new_id(),
        turn=following.plans_issued(saves, player.id),
        issued=datetime.now().astimezone(),
        terms=terms,
        ids=(player.id, *sorted(Links(saves).ids(player.id) - {player.id})),
        name=unnumbered(player.name),
        nickname=plain_look(player).nickname,
        settings=_settings(saves, player, own, study),
        level=None if own.shipped_level else own.level,
        study=_study_part(saves, player, study, sessions) if study else None,
        goals={goal.id: goal.text for goal in list_goals(saves, player.id) if not goal.retired},
        flown=flown,
        earlier=tuple(_flown(one, studies) for one in sessions),
        donors=_donors(saves, player, study, own, flown),
    )


def _unnamed(protocol: BandProtocol | None) -> BandProtocol | None:
    """Drops a therapist's name for a protocol, which may be another child's."""
    if not protocol or protocol.name in (one.name for one in presets().values()):
        return protocol
    return protocol.model_copy(update={"name": ""})


def _settings(saves: Saves, player: Player, own: Treatment, study: Study | None) -> PlayerSettings:
    settings = player.settings
    kept = {key: getattr(settings, key) for key in _SETTINGS}
    kept |= {
        "training": _unnamed(settings.training),
        "games": {own.kind: own.own} if own.kind else {},
        "language": settings.language or read_preferences(saves).language,
        "avatar": looks(saves)[player.id].avatar,
    }
    if plan := settings.plan:
        steps = [s.model_copy(update={"protocol": _unnamed(s.protocol)}) for s in plan.steps]
        kept["plan"] = plan.model_copy(update={"steps": tuple(steps)})
    kept |= {} if own.shipped_level else {"level": "1", "fixed_level": True}
    return PlayerSettings.model_validate(kept | ({"mode": Mode.STANDARD} if study else {}))


def _study_part(
    saves: Saves, player: Player, study: Study, sessions: list[SavedSession]
) -> StudyPart:
    key, mode = secrets.token_bytes(32), secret_mode(saves, study, player.id)
    own = (one for one in sessions if one.study_id == study.id and not one.flown_as)
    return StudyPart(
        id=study.id,
        masked=study.masked,
        treatment=study.treatment and study.treatment.unnamed(),
        probes=study.probes,
        guess_sessions=study.guess_sessions,
        visits=tuple(sorted({one.visit for one in own if one.counts and one.worn})),
        key=key.hex(),
        lot=seal(key, list(Mode).index(mode)),
    )


def _flown(session: SavedSession, studies: dict[str, Study]) -> Flown:
    study = studies.get(session.study_id or session.setup.get(saved.DURING_STUDY, ""))
    level = session.setup.get("level") or {}
    setup = {key: session.setup[key] for key in (saved.FIRST_PART,) if key in session.setup}
    setup["level"] = {key: level[key] for key in ("name", "planet", "star_spacing") if key in level}
    setup |= {saved.MASKED: True} if study and study.masked else {}
    keys = _PACE if study and study.blinded else _PACE + _EARNED
    results = {key: value for key in keys if (value := session.results.get(key)) is not None}
    same = {key: getattr(session, key) for key in ("id", "number", "started", "game", "status")}
    return Flown(**same, source=session.source, setup=setup, results=results)


def _donors(
    saves: Saves, player: Player, study: Study | None, own: Treatment, flown: int
) -> tuple[float, ...]:
    """Gives other children's speeds. In a study, whatever the arm: their absence would show it."""
    if not (study or player.settings.mode is Mode.YOKED):
        return ()
    plan = player.settings.plan
    if protocol := plan and plan.steps_of(flown + 1)[0].protocol:
        own = own.model_copy(update={"training": protocol, "kind": ""})
    setup = kind_for(study.treatment if study and study.treatment else own).setup()
    seed, study_id = secrets.randbelow(2**31), study.id if study else None
    today = SavedSession(player.id, "flight", "lsl", seed, 0, [], setup, study_id)
    return tuple(round(speed, 2) for speed in yoked_speeds(saves, today, lending=_MOST_DONATED))

"""From the options, the player's settings and their history to the plan of one flight."""

from dataclasses import replace
from functools import partial

from bci.attention.calibration import Method
from bci.attention.modes import Mode
from bci.attention.protocol import plan as plan_steps
from bci.attention.session import Setup
from bci.attention.throttle import reward_rule
from bci.bands.training import DECODER, BandTraining
from bci.errors import InputError
from bci.language import _
from bci.markers import MarkerStream
from bci.sources.base import Source
from game.band_mission import BandMission, require_training
from game.booking import book, check_source
from game.clinic.earlier import history, last_model, last_thresholds, yoked_speeds
from game.clinic.players import Player
from game.clinic.saves import Saves
from game.clinic.session_files import Damage
from game.clinic.sessions import COMPLETE, SavedSession, list_sessions
from game.clinic.studies import Study, secret_mode, study_of
from game.clinic.summary import FLIGHT
from game.clinic.treatment import Treatment
from game.flight.level import PLANET_SKIES, Level, Planet
from game.journey.adaptive import difficulty_factor
from game.journey.choice import CHOOSE, visits
from game.journey.logbook import Logbook
from game.journey.past import past_of
from game.mission import Mission, MissionPlan
from game.options import Options
from game.toml_file import is_shipped_level, load_level, load_protocol
from game.trainings import USUAL, presets


def check_flight(options: Options) -> None:
    """Refuse bad input before a window opens or a player is created."""
    load_level("1" if options.level == CHOOSE else options.level or "1")
    protocol = load_protocol(options.protocol or "default")
    if options.training:
        check_source(options, partial(require_training, options.training))
    else:
        check_source(options, partial(plan_steps, protocol))


def _treatment(player: Player, study: Study | None, options: Options) -> Treatment:
    """An option outranks the study's treatment, which outranks the player's settings."""
    own = player.settings.model_copy(update={"level": options.level or player.settings.level})
    treatment = study.treatment if study and study.treatment else Treatment.of(own)
    changes: dict[str, object] = {}
    if options.level:
        changes["level"] = load_level(options.level)
        changes["shipped_level"] = is_shipped_level(options.level)
    if options.protocol:
        changes["protocol"] = load_protocol(options.protocol)
    if options.decoder or options.training:
        changes["decoder"] = Method(options.decoder or treatment.decoder)
        changes["training"] = options.training
    return treatment.model_copy(update=changes)


def _bound_for(planet: Planet, treatment: Treatment) -> Level:
    """A shipped level takes the planet's look. A therapist's own file keeps the look it names."""
    look = {"planet": planet, "sky": PLANET_SKIES[planet]} if treatment.shipped_level else {}
    return treatment.level.model_copy(update=look)


def _asks_for_guess(study: Study | None, today: SavedSession, earlier: list[SavedSession]) -> bool:
    """Whether this is one of the study's chosen sessions. Only complete flights are counted."""
    flown = [s for s in earlier if s.study_id == today.study_id and s.status == COMPLETE]
    number = 1 + sum(s.worn == today.worn and not s.flown_as for s in flown)
    return study is not None and number in study.guess_sessions


def own_training(player: Player) -> BandTraining:
    """The site and bands that the therapist has set for this child, or the usual ones."""
    return player.settings.training or presets()[USUAL]


def plan_mission(
    saves: Saves,
    player: Player,
    options: Options,
    markers: MarkerStream | None,
    planet: Planet | None = None,
    source: Source | None = None,
) -> Mission:
    """A study's arm sets the mode. Outside one, an option outranks the player's setting."""
    settings, study = player.settings, study_of(saves, player.id)
    if study and options.mode:
        message = _("{player} is in the study {study}, which sets the mode. Leave out --mode.")
        raise InputError(message.format(player=player.name, study=study.name))
    mode = secret_mode(saves, study, player.id) if study else Mode(options.mode or settings.mode)
    logbook, sessions = Logbook(saves, player), list_sessions(saves, player.id)
    reached = logbook.journey.planets
    planet = planet if planet and planet in reached else reached[-1]
    if options.level == CHOOSE:
        options = replace(options, level=next(iter(logbook.offers(planet)), None))
    treatment = _treatment(player, study, options)
    method, protocol, training = treatment.decoder, treatment.protocol, treatment.training
    factor = difficulty_factor(sessions) if settings.adaptive and not study else 1.0
    level = _bound_for(planet, treatment).eased(factor)
    setup = {
        "mode": None if study else mode,
        "decoder": DECODER if training else method,
        **(
            {"training": training.model_dump()} if training else {"protocol": protocol.model_dump()}
        ),
        "level": level.model_dump(),
        "difficulty_factor": factor,
    }
    booking = book(saves, player, options, markers, FLIGHT, setup, source)
    record = booking.record
    if training and training.thresholds == "manual" and not training.thresholds_uv:
        training = training.model_copy(update={"thresholds_uv": last_thresholds(saves, record)})
        record.setup["training"] = training.model_dump()
    # In a study, whatever the arm: a delay in one arm alone would give it away.
    may_yoke = study is not None or mode is Mode.YOKED
    damage = Damage()
    flights = yoked_speeds(saves, record, damage) if may_yoke else []
    # Not in a study, where naming a donor would show that donor's arm.
    passed_over = _("These files are damaged, so their flights were not replayed: {files}.")
    cautions = () if study else tuple(damage.notes(saves, passed_over))
    unreadable: list[int] = []
    returning = protocol.returning and not training
    earlier = last_model(saves, record, unreadable.append) if returning else None
    before = history(record, (s for s in sessions if s.worn or not record.worn))
    seconds = training.runs * training.run_seconds if training else protocol.flight_seconds
    rule = reward_rule(mode, flights, record.seed)
    plan = MissionPlan(
        Setup(protocol, method, rule),
        level,
        options.trace,
        earlier,
        logbook.outfit,
        tuple(unreadable),
        mode is Mode.YOKED,
        ("flights" if flights else "generated") if may_yoke else None,
        _asks_for_guess(study, record, sessions),
        past_of(saves, before, study, level, seconds),
        visits(before, level.planet),
        cautions,
    )
    return BandMission(booking, plan, training) if training else Mission(booking, plan)

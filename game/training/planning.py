"""From the options, the player's settings and their history to the plan of one flight."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from bci.errors import InputError
from bci.feedback import Phase
from bci.flight.modes import Mode, reward_rule
from bci.language import _
from bci.markers import MarkerStream
from bci.sources.base import Source
from game.clinic.children.plan import Step
from game.clinic.children.players import Player
from game.clinic.children.settings import PlayerSettings
from game.clinic.home.plan import Home, home_of
from game.clinic.interfaces.kinds import Selection, kind_for, selecting
from game.clinic.measures.caseload import standing_of
from game.clinic.measures.summary import FLIGHT, UNREADABLE
from game.clinic.recordings.earlier import history, yoked_speeds
from game.clinic.recordings.files import Damage
from game.clinic.recordings.sessions import SavedSession
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import is_blinded, read_decisions
from game.clinic.trial.studies import Study, secret_mode, study_of
from game.clinic.trial.treatment import Treatment
from game.content.level import PLANET_SKIES, Level, Planet
from game.content.toml_file import is_shipped_level, load_level, load_timings
from game.film import desktop
from game.flight.missions import GHOST_RATE, Past
from game.journey.logbook import CHOOSE, Logbook, difficulty_factor, sessions_flown, visits
from game.session.booking import book, check_source
from game.session.options import Options
from game.training.mission import BlindedMission, Mission, MissionPlan

_SHORTEST_GHOST = 20 * GHOST_RATE


def past_of(
    saves: Saves,
    sessions: Sequence[SavedSession],
    study: Study | None,
    level: Level,
    seconds: float,
) -> Past:
    """Gives the ghost and town. In a blinded study the ghost is made up from the count alone."""
    flights = [s for s in sessions if s.game == FLIGHT]
    complete = [flight for flight in flights if flight.counts]
    masked = study is not None and study.masked
    ghost = _ghost(saves, complete) if level.mission == "race" and not masked else ()
    town = sum(flight.results.get("buildings", 0) for flight in flights)
    return Past(ghost, town, len(complete), masked, seconds)


def _ghost(saves: Saves, flights: Sequence[SavedSession]) -> Sequence[float]:
    """Gives the latest sound flight's speeds. One from a blinded study would show its arm."""
    for flight in reversed(flights):
        if flight.channels and not (flight.excluded or is_blinded(saves, flight)):
            with suppress(*UNREADABLE):
                decisions = read_decisions(saves, flight)
                if (
                    len(speeds := decisions.speed[decisions.phase == Phase.FLIGHT])
                    >= _SHORTEST_GHOST
                ):
                    return tuple(speeds.tolist())
    return ()


def check_flight(options: Options) -> None:
    """Refuses bad input before a window opens or a player is created."""
    load_level("1" if options.level == CHOOSE else options.level or "1")
    selection = Selection.of(PlayerSettings()).model_copy(update=_changes(options))
    if options.film and (options.decoder or options.kind) and not kind_for(selection).suits_film:
        raise InputError(needs_bands())
    if options.film and options.realtime and (problem := desktop.problem()):
        raise InputError(problem)
    check_source(options, kind_for(selection).require)


def _changes(options: Options) -> dict[str, Any]:
    """Gives what the options change in a `Selection`."""
    timings = {"protocol": load_timings(options.protocol)} if options.protocol else {}
    return selecting(options.decoder, options.training, options.kind) | timings


def _treatment(player: Player, study: Study | None, options: Options) -> Treatment:
    """Settles the treatment: an option outranks the study's, which outranks the player's."""
    own = player.settings.model_copy(update={"level": options.level or player.settings.level})
    treatment = study.treatment if study and study.treatment else Treatment.of(own)
    changes = _changes(options)
    if options.kind:
        changes["own"] = player.settings.games.get(options.kind)
    if options.level:
        changes["level"] = load_level(options.level)
        changes["shipped_level"] = is_shipped_level(options.level)
    treatment = treatment.model_copy(update=changes)
    return treatment.before_probes() if study and not study.probes else treatment


def _steps(saves: Saves, player: Player, study: Study | None, options: Options) -> tuple[Step, ...]:
    """Gives what is still to fly today. A study's treatment or an option outranks the plan."""
    chosen = options.decoder or options.training or options.kind or (study and study.treatment)
    if chosen or not (plan := player.settings.plan):
        return (Step(),)
    return options.steps or plan.steps_of(_flown(saves, player) + 1)


def _flown(saves: Saves, player: Player) -> int:
    """Counts the sessions of a child's course so far."""
    return (home_of(saves, player.id) or standing_of(saves, player)).flown


def film_problem(saves: Saves, player: Player, options: Options) -> str:
    """Says why no part of a child's next session can be on a film, or gives ""."""
    study = study_of(saves, player.id)
    for step in _steps(saves, player, study, options):
        planned = replace(options, training=step.protocol) if step.protocol else options
        if kind_for(_treatment(player, study, planned)).suits_film:
            return ""
    return needs_bands()


def _require_film(saves: Saves, player: Player, options: Options) -> None:
    """Raises InputError if this session cannot be on a film. A headless one needs no desktop."""
    problem = film_problem(saves, player, options)
    if problem := problem or (desktop.problem() if options.realtime else ""):
        raise InputError(problem)


def needs_bands() -> str:
    """Gives the refusal of a film for a decoder."""
    return _(
        "A film needs band training: a decoder learns from the game's own pictures. Choose band "
        "training for this child, or fly without a film."
    )


def coming(saves: Saves, player: Player, flown: int | None = None) -> list[str]:
    """Names what a child's next session flies, in order. `flown` is their count, if known."""
    study, plan = study_of(saves, player.id), player.settings.plan
    if study and study.treatment:
        return [_title(study.treatment)]
    flown = _flown(saves, player) if flown is None else flown
    return [
        step.title if step.protocol else _title(Selection.of(player.settings))
        for step in (plan.steps_of(flown + 1) if plan else [Step()])
    ]


def _title(selection: Selection) -> str:
    kind = kind_for(selection)
    return selection.training.title if selection.training and not selection.kind else kind.name()


def _bound_for(planet: Planet, treatment: Treatment) -> Level:
    """Gives a shipped level the planet's look. A therapist's own file keeps the look it names."""
    look = {"planet": planet, "sky": PLANET_SKIES[planet]} if treatment.shipped_level else {}
    return treatment.level.model_copy(update=look)


def _asks_for_guess(
    study: Study | None, today: SavedSession, earlier: list[SavedSession], home: Home | None
) -> bool:
    """Whether this is one of the study's chosen sessions. Only those that count are counted."""
    flown = [s for s in earlier if s.study_id == today.study_id and s.counts]
    visits = {s.visit for s in flown if s.worn == today.worn and not s.flown_as}
    visits |= {*home.plan.study.visits} if home and home.plan.study else set()
    number = len(visits | {today.visit})
    return study is not None and number in study.guess_sessions


def plan_mission(
    saves: Saves,
    player: Player,
    options: Options,
    markers: MarkerStream | None,
    planet: Planet | None = None,
    source: Source | None = None,
) -> Mission:
    """Plans a flight. A study's arm sets the mode; else an option outranks the player's setting."""
    settings, study = player.settings, study_of(saves, player.id)
    if study and options.mode:
        message = _("{player} is in the study {study}, which sets the mode. Leave out --mode.")
        raise InputError(message.format(player=player.name, study=study.name))
    mode = secret_mode(saves, study, player.id) if study else Mode(options.mode or settings.mode)
    logbook = Logbook(saves, player)
    home = home_of(saves, player.id)
    sessions = [one for one in sessions_flown(saves, player.id) if not one.assesses]
    reached = logbook.journey.planets
    planet = planet if planet and planet in reached else reached[-1]
    if options.level == CHOOSE:
        options = replace(options, level=next(iter(logbook.offers(planet)), None))
    step, *later = _steps(saves, player, study, options)
    planned = replace(options, training=step.protocol) if step.protocol else options
    treatment = _treatment(player, study, planned)
    if home and home.plan.level and not (options.level or (study and study.treatment)):
        treatment = treatment.model_copy(update={"level": home.plan.level, "shipped_level": False})
    kind = kind_for(treatment)
    kind.film = options.film and kind.suits_film
    if options.film and not source:  # one that goes on from another flight takes what comes
        _require_film(saves, player, options)
    factor = difficulty_factor(sessions) if settings.adaptive and not study else 1.0
    level = _bound_for(planet, treatment).eased(factor)
    setup = {"mode": None if study else mode, **kind.setup(), "level": level.model_dump()}
    setup["difficulty_factor"] = factor
    setup |= {"any_signal": True} if options.any_signal else {}
    booking = book(saves, player, options, markers, FLIGHT, setup, source)
    kind.recall(saves, record := booking.record)
    record.setup.update(kind.setup())
    # In a study, whatever the arm: a delay in one arm alone would give it away.
    may_yoke = study is not None or mode is Mode.YOKED
    damage = Damage()
    flights = list(home.plan.donors) if home else []
    if may_yoke and not home:
        flights = yoked_speeds(saves, record, damage)
    # Not in a study, where naming a donor would show that donor's arm.
    passed_over = _("These files are damaged, so their flights were not replayed: {files}.")
    cautions = () if study else tuple(damage.notes(saves, passed_over))
    before = history(record, (s for s in sessions if s.worn or not record.worn))
    plan = MissionPlan(
        kind,
        reward_rule(mode, flights, record.seed),
        level,
        options.trace,
        logbook.outfit,
        mode is Mode.YOKED,
        ("flights" if flights else "generated") if may_yoke else None,
        _asks_for_guess(study, record, sessions, home),
        past_of(saves, before, study, level, kind.seconds()[Phase.FLIGHT]),
        visits(before, level.planet),
        cautions,
        tuple(later),
        settings.film and kind.suits_film and not (kind.film or desktop.problem()),
    )
    return (BlindedMission if study and study.blinded else Mission)(booking, plan)

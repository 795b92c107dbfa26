"""What every game does before a session: check the options, and open the source."""

import json
import secrets
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from bci.flight import decisions as trace
from bci.markers import MarkerStream
from bci.sources import open_source
from bci.sources.base import Source, Stream
from bci.sources.live import Live
from game.clinic.children.looks import looks, plain_look
from game.clinic.children.players import Player
from game.clinic.home.plan import admit
from game.clinic.recordings.sessions import (
    ASSESSES,
    DURING_STUDY,
    FIRST_PART,
    HOME,
    KNOWN,
    SavedSession,
    list_sessions,
    next_number,
)
from game.clinic.scores.known_events import known_now
from game.clinic.storage.copying import spare_the_saves
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import study_of
from game.games import game_of
from game.session.activity import Booking
from game.session.headsets import LIVE_KINDS, Headsets
from game.session.options import Options
from game.version import VERSION


def check_source(options: Options, require: Callable[[Stream], object]) -> None:
    """Tries the trace, and `require` on a file or the simulator. A headset has the helmet check."""
    if options.source.partition(":")[0] not in LIVE_KINDS and (
        stream := open_source(options.source, reading=options.reading).stream()
    ):
        require(stream)
    if options.trace:
        check_trace(options.trace)


def check_trace(path: Path) -> None:
    """Raises InputError if a trace cannot be written here, or would replace a file of the saves."""
    spare_the_saves(path)
    trace.check_writable(path)


def _kind(spec: str, source: Source) -> str:
    """Gives the kind of source as saved. `headset` stands for whichever one was chosen."""
    if isinstance(source, Live):
        return source.kind
    return spec if spec.startswith("sim") else spec.partition(":")[0]


def book(
    saves: Saves,
    player: Player,
    options: Options,
    markers: MarkerStream | None,
    game: str,
    setup: dict[str, Any],
    source: Source | None = None,
) -> Booking:
    """Books a session of any game, and opens its source unless given one. `setup` is saved."""
    seed = secrets.randbelow(2**31) if options.seed is None else options.seed
    study, assesses = study_of(saves, player.id), game_of(game).assesses
    if home := admit(saves, player, game, going_on=bool(options.first_part)):
        setup = setup | {HOME: home.plan.id}
    if assesses:
        setup = setup | {ASSESSES: True, KNOWN: json.loads(known_now(saves, player.id))}
    if study and not game_of(game).has_arms:  # no part of the study's data, but it keeps its pace
        setup = setup | {DURING_STUDY: study.id}
        study = None
    # A simulated child is the same person as on their first day.
    person = next((s.seed for s in list_sessions(saves, player.id) if s.simulated), seed)
    source = source or Headsets(saves).open(
        options.source, seed=seed, person=person, reading=options.reading
    )
    kind, setup = _kind(options.source, source), setup | {"version": VERSION}
    record = SavedSession(player.id, game, kind, seed, 0.0, [], setup, study.id if study else None)
    number = 0 if assesses else next_number(saves, player.id)
    if home:
        record = replace(record, number=(number := home.next_number))
    if options.first_part:
        record.setup[FIRST_PART], number = options.first_part
        record = replace(record, number=number)
    if options.notes:
        record = replace(record, notes=options.notes.model_dump(exclude_defaults=True))
    nickname = looks(saves).get(player.id, plain_look(player)).nickname
    return Booking(
        player, number, source, record, saves.folder, options.realtime, study, markers, nickname
    )

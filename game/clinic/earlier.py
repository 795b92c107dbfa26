"""What earlier sessions give to today's: a model to start from, and speeds to yoke to."""

import math
import random
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile, zip_longest

from bci.attention.methods import Method
from bci.attention.model import Model
from bci.attention.modes import Mode
from bci.attention.storage import read_model
from bci.errors import InputError
from bci.feedback import Phase
from bci.signal.windows import DECISIONS_PER_SECOND
from bci.sources.base import Stream
from game.clinic.band_results import parts_of, training_of
from game.clinic.decisions import secret_decisions, secret_session_mode
from game.clinic.saves import Saves
from game.clinic.session_files import Damage
from game.clinic.sessions import COMPLETE, SavedSession, list_sessions
from game.clinic.trained import flown_model

_HEADSETS = ("lsl", "brainflow")  # one kind: the helmet check may change from one to the other
_SAME_RATE = 0.05  # a rate that has to be measured differs a little from day to day


@dataclass(frozen=True)
class Earlier:
    model: Model
    channels: tuple[str, ...]
    rate: float
    origin: dict[str, str]

    def suits(self, stream: Stream) -> bool:
        """A recording is never a new day: it calibrates by itself."""
        same_rate = abs(stream.rate / self.rate - 1) < _SAME_RATE
        return stream.samples is None and stream.channels == self.channels and same_rate


def _before(today: SavedSession, sessions: list[SavedSession]) -> list[SavedSession]:
    """Those of the same game and kind of source that the therapist has not excluded, oldest first.

    A simulated day that is run again has the history it had the first time. So its seed still
    reproduces it, and no model meets the very noise that it was fitted on.
    """
    kinds = _HEADSETS if today.source in _HEADSETS else (today.source,)
    alike = (s for s in sessions if s.game == today.game and s.source in kinds and not s.excluded)
    return history(today, alike)


def history(today: SavedSession, sessions: Iterable[SavedSession]) -> list[SavedSession]:
    """All of them, or for a simulated day that is run again, those before its first run."""
    return list(takewhile(lambda s: not (s.simulated and s.seed == today.seed), sessions))


def last_model(
    saves: Saves, today: SavedSession, on_unreadable: Callable[[int], None] = lambda number: None
) -> Earlier | None:
    """The newest model of today's decoder that passed its test. It carries those before it.

    `on_unreadable` is told the number of each newer session whose model cannot be read.
    """
    decoder = today.setup["decoder"]
    if not Method(decoder).training.returns:
        return None
    for session in reversed(_before(today, list_sessions(saves, today.player_id))):
        name = flown_model(session)
        if not name or session.setup["decoder"] != decoder:
            continue
        if not session.results["calibration"]["usable"]:
            continue
        try:
            model = read_model(saves.session_folder(session.id) / name)
        except InputError:
            on_unreadable(session.number)
        else:
            origin = {"session": session.id, "model": name}
            return Earlier(model, tuple(session.channels), session.rate, origin)
    return None


def _flies_alike(session: SavedSession, today: SavedSession) -> bool:
    """The same band training, or on both days a decoder, which that day passed its test."""
    theirs, ours = training_of(session), training_of(today)
    if theirs and ours:
        return theirs.trains_as(ours)
    return not ours and bool((session.results.get("calibration") or {}).get("usable"))


def last_thresholds(saves: Saves, today: SavedSession) -> tuple[float, ...]:
    """Where this child's last session of this band training left them; none for a recording."""
    training = training_of(today)
    earlier = _before(today, list_sessions(saves, today.player_id))
    for session in reversed(earlier) if training and today.source != "replay" else ():
        if training and _flies_alike(session, today) and (parts := parts_of(session.results)):
            return tuple(parts[-1].thresholds[band.key] for band in training.bands)
    return ()


def yoked_speeds(saves: Saves, today: SavedSession, damage: Damage | None = None) -> list[float]:
    """Gives the speeds of earlier flights that did follow a brain, or none if there are too few.

    Other children's come first. A flight with a damaged file is passed over, and added to `damage`.
    """
    damage = damage or Damage()
    donors = [
        session
        for session in _before(today, list_sessions(saves))
        if session.status == COMPLETE
        and _flies_alike(session, today)
        and (session.study_id == today.study_id or session.study_id is None)
    ]
    random.Random(today.seed).shuffle(donors)
    # This study's own flights look most like its other arm. A child might know their own again.
    donors.sort(key=lambda s: (s.study_id != today.study_id, s.player_id == today.player_id))
    if training := training_of(today):
        seconds = training.runs * training.run_seconds
    else:
        seconds = sum(
            today.setup["protocol"][key] for key in ("practice_seconds", "flight_seconds")
        )
    needed = seconds * DECISIONS_PER_SECOND
    speeds: list[float] = []
    for session in donors:
        if secret_session_mode(saves, session) in (Mode.STANDARD, Mode.REWARD):
            with suppress(InputError), damage.skipping():  # the first is for one over its limit
                speeds += _earned_speeds(saves, session)
        if len(speeds) >= needed:
            break
    return speeds if len(speeds) >= needed / 2 else []  # a short loop would be noticed


def _earned_speeds(saves: Saves, session: SavedSession) -> list[float]:
    """Leaves out the donor's artefacts: slowing down with no cue on screen would be a tell."""
    d = secret_decisions(saves, session)
    earned = (d.phase == Phase.FLIGHT) & ~d.withheld
    runs = session.results.get("runs", [])
    for run, following in zip_longest(runs, runs[1:], fillvalue={"start": math.inf}):
        if run["transfer"]:
            earned &= (d.time <= run["start"] + 1e-3) | (d.time > following["start"] + 1e-3)
    return list(d.speed[earned].tolist())

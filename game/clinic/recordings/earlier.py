"""What earlier sessions give to today's: which of them count, and speeds to yoke to."""

import math
import random
from collections.abc import Iterable
from contextlib import suppress
from itertools import takewhile, zip_longest

from bci.errors import InputError
from bci.feedback import Phase
from bci.flight.modes import Mode
from bci.signal.windows import DECISIONS_PER_SECOND
from game.clinic.interfaces.kinds import kind_of
from game.clinic.recordings.decisions import secret_decisions
from game.clinic.recordings.files import Damage
from game.clinic.recordings.sessions import COMPLETE, SavedSession, list_sessions
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import secret_session_mode

_HEADSETS = ("lsl", "brainflow")  # one kind: the helmet check may change from one to the other


def sessions_before(today: SavedSession, sessions: list[SavedSession]) -> list[SavedSession]:
    """Lists those of the same game and kind of source that are not excluded, oldest first.

    A simulated day that is run again has the history it had the first time. So its seed still
    reproduces it, and no model meets the very noise that it was fitted on.
    """
    kinds = _HEADSETS if today.source in _HEADSETS else (today.source,)
    alike = (s for s in sessions if s.game == today.game and s.source in kinds and not s.excluded)
    return history(today, alike)


def history(today: SavedSession, sessions: Iterable[SavedSession]) -> list[SavedSession]:
    """Gives all the sessions; or for a simulated day that is run again, those before it."""
    return list(takewhile(lambda s: not (s.simulated and s.seed == today.seed), sessions))


def yoked_speeds(
    saves: Saves, today: SavedSession, damage: Damage | None = None, lending: int = 0
) -> list[float]:
    """Gives the speeds of earlier flights that did follow a brain, or none if there are too few.

    Other children's come first. A flight with a damaged file is passed over, and added to `damage`.
    With `lending`, it gives enough for that many sessions elsewhere, and none of the child's own:
    whether those could be used would show their mode.
    """
    damage, kind = damage or Damage(), kind_of(today.setup)
    donors = [
        session
        for session in sessions_before(today, list_sessions(saves))
        if session.status == COMPLETE
        and kind.can_replay(session)
        and not (lending and session.player_id == today.player_id)
        and (session.study_id == today.study_id or session.study_id is None)
    ]
    random.Random(today.seed).shuffle(donors)
    # This study's own flights look most like its other arm. A child might know their own again.
    donors.sort(key=lambda s: (s.study_id != today.study_id, s.player_id == today.player_id))
    fed = (kind.seconds().get(phase, 0) for phase in (Phase.PRACTICE, Phase.FLIGHT))
    needed = sum(fed) * DECISIONS_PER_SECOND
    speeds: list[float] = []
    for session in donors:
        if secret_session_mode(saves, session) in (Mode.STANDARD, Mode.REWARD):
            with suppress(InputError), damage.skipping():  # the first is for one over its limit
                speeds += _earned_speeds(saves, session)
        if len(speeds) >= needed * max(lending, 1):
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

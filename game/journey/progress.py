"""A child's journey. It is never stored: it is worked out from their sessions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import cast

from game.clinic.recordings.sessions import COMPLETE, DURING_STUDY, SavedSession
from game.clinic.trial.studies import Study
from game.content.level import Planet
from game.content.outfit import Outfit
from game.journey.route import SLOTS, Reward, route

_WHOLE_SECONDS = 180.0  # a longer flight earns no more: nobody is paid for tiring a child
# Most of the way is for flying at all, so that those who find it hardest are not left behind.
_FOR_FLYING, _FOR_STARS = 0.85, 0.35
_FOR_MINIGAME, _MINIGAME_STARS = 0.2, 10
_BESTS = ("stars", "score", "mean_speed")


def gain(session: SavedSession, masked: bool) -> float:
    """In stops. A `masked` session's stars count for nothing: sham earns more of them."""
    stars = session.results.get("stars", 0)
    if session.game != "flight":
        share = session.status == COMPLETE if masked else min(stars / _MINIGAME_STARS, 1)
        return _FOR_MINIGAME * float(share)
    seconds: float = session.results.get("flight_seconds", 0.0)
    share = min(seconds / _WHOLE_SECONDS, 1.0)
    if masked or not seconds:
        return share
    haul: float = min(stars * session.setup["level"]["star_spacing"] / seconds, 1.0)
    return share * (_FOR_FLYING + _FOR_STARS * haul)


@dataclass(frozen=True)
class Journey:
    distance: float  # in stops
    flights: int  # complete ones
    stars: int  # without those of a study that is still blinded
    bests: dict[str, float]  # by result; likewise

    @property
    def rewards(self) -> list[Reward]:
        found = [reward for reward, at in route().stops.items() if at <= self.distance]
        return found + [m for m in route().medals if getattr(self, m.kind) >= int(m.name)]

    @property
    def planets(self) -> list[Planet]:
        return [cast(Planet, name) for kind, name in self.rewards if kind == "planet"]

    @property
    def next_stop(self) -> tuple[Reward, float] | None:
        """With the share of the way to it that is done. None when all is found."""
        last = 0.0
        for reward, at in route().stops.items():
            if at > self.distance:
                return reward, (self.distance - last) / (at - last)
            last = at
        return None

    def owns(self, reward: Reward) -> bool:
        """Every rocket comes with the usual parts."""
        return reward in self.rewards or getattr(Outfit(), reward.kind, None) == reward.name

    def fitted(self, wish: Outfit) -> Outfit:
        """The outfit, with the usual part in place of any that is not found yet."""
        lacking = (slot for slot in SLOTS if not self.owns(Reward(slot, getattr(wish, slot))))
        return replace(wish, **{slot: getattr(Outfit(), slot) for slot in lacking})


@dataclass(frozen=True)
class News:
    """What one session brought."""

    rewards: list[Reward]
    bests: list[str]


def counted(sessions: Sequence[SavedSession]) -> list[SavedSession]:
    """Simulated sessions count only for a player who has no others."""
    return [session for session in sessions if not session.simulated] or list(sessions)


def journey_of(sessions: Sequence[SavedSession], studies: Sequence[Study] = ()) -> Journey:
    return _add_up(counted(sessions), studies)


def news_of(
    session_id: str | None, sessions: Sequence[SavedSession], studies: Sequence[Study] = ()
) -> News:
    """A first flight has nothing to beat, so it sets bests without announcing them."""
    after = journey_of(sessions, studies)
    before = _add_up([s for s in counted(sessions) if s.id != session_id], studies)
    return News(
        [reward for reward in after.rewards if not before.owns(reward)],
        [key for key, old in before.bests.items() if round(after.bests[key]) > round(old)],
    )


def _add_up(sessions: Sequence[SavedSession], studies: Sequence[Study]) -> Journey:
    # The pace stays masked after unblinding, or a slow pilot would lose a planet that day.
    masked = {study.id for study in studies if study.masked}
    blinded = {study.id for study in studies if study.blinded}
    shown = [session for session in sessions if _study(session) not in blinded]
    whole = _complete_flights(shown)
    return Journey(
        sum(gain(session, _study(session) in masked) for session in sessions),
        len(_complete_flights(sessions)),
        sum(session.results.get("stars", 0) for session in shown),
        {key: max(s.results.get(key, 0) for s in whole) for key in _BESTS if whole},
    )


def _study(session: SavedSession) -> str | None:
    """The study that the child was in, whether or not the session is part of its data."""
    return session.study_id or session.setup.get(DURING_STUDY)


def _complete_flights(sessions: Iterable[SavedSession]) -> list[SavedSession]:
    return [s for s in sessions if s.game == "flight" and s.status == COMPLETE]

"""The route, and a child's journey along it, which is worked out from their sessions."""

import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple, cast

from game.clinic.recordings.sessions import COMPLETE, DURING_STUDY, MASKED, SavedSession
from game.clinic.trial.studies import Study
from game.content.level import Planet
from game.content.outfit import Outfit
from game.content.paths import LEVELS

SLOTS = ("paint", "fins", "flame", "sticker")  # the fields of an `Outfit`
_FIRST_STOP = 0.2  # near enough for the shortest first flight
_BEYOND_STEP = 2
_WHOLE_SECONDS = 180.0  # a longer flight earns no more: nobody is paid for tiring a child
# Most of the way is for flying at all, so that those who find it hardest are not left behind.
_FOR_FLYING, _FOR_STARS = 0.85, 0.35
_FOR_MINIGAME, _MINIGAME_STARS = 0.2, 10
_BESTS = ("stars", "score", "mean_speed")


class Reward(NamedTuple):
    kind: str  # planet, friend, a slot of the rocket, or a medal for flights or stars
    name: str  # for a medal, the count that earns it


@dataclass(frozen=True)
class Route:
    stops: dict[Reward, float]  # nearest first, with the distance to each
    medals: tuple[Reward, ...]

    def of_kind(self, kind: str) -> list[Reward]:
        return [reward for reward in (*self.stops, *self.medals) if reward.kind == kind]

    def friend_of(self, planet: Planet) -> str:
        """Names who lives on a planet: the first friend after it on the way."""
        reached = self.stops[Reward("planet", planet)]
        return next(one.name for one in self.of_kind("friend") if self.stops[one] > reached)

    @property
    def planets(self) -> list[Planet]:
        return [cast(Planet, reward.name) for reward in self.of_kind("planet")]


@cache
def route() -> Route:
    data = tomllib.loads((LEVELS / "journey" / "route.toml").read_text(encoding="utf-8"))
    stops = {Reward("planet", data["start"]): 0.0}
    for index, stop in enumerate(stop for leg in data["legs"] for stop in leg):
        stops[Reward(*stop.split(":"))] = _FIRST_STOP + index
    for stop in data["beyond"]:
        stops[Reward(*stop.split(":"))] = max(stops.values()) + _BEYOND_STEP
    medals = (Reward(kind, str(count)) for kind in ("flights", "stars") for count in data[kind])
    return Route(stops, tuple(medals))


def gain(session: SavedSession, masked: bool) -> float:
    """Gives a session's gain in stops. If `masked`, stars count for nothing: sham earns more."""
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
        """The next reward, and the share of the way to it; None when all is found."""
        last = 0.0
        for reward, at in route().stops.items():
            if at > self.distance:
                return reward, (self.distance - last) / (at - last)
            last = at
        return None

    def owns(self, reward: Reward) -> bool:
        """Says whether the child has a reward. Every rocket comes with the usual parts."""
        return reward in self.rewards or getattr(Outfit(), reward.kind, None) == reward.name

    def fitted(self, wish: Outfit) -> Outfit:
        """Gives the outfit, with the usual part in place of any that is not found yet."""
        lacking = (slot for slot in SLOTS if not self.owns(Reward(slot, getattr(wish, slot))))
        return replace(wish, **{slot: getattr(Outfit(), slot) for slot in lacking})


@dataclass(frozen=True)
class News:
    """What one session brought."""

    rewards: list[Reward]
    bests: list[str]


def counted(sessions: Sequence[SavedSession]) -> list[SavedSession]:
    """Picks the training that counts. Simulated sessions do only for a player with no others."""
    training = [session for session in sessions if not session.assesses]
    return [session for session in training if not session.simulated] or training


def journey_of(sessions: Sequence[SavedSession], studies: Sequence[Study] = ()) -> Journey:
    return _add_up(counted(sessions), studies)


def news_of(
    session_id: str | None, sessions: Sequence[SavedSession], studies: Sequence[Study] = ()
) -> News:
    """Gives what a session unlocked. A first flight sets bests without announcing them."""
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
    # A home station's stand-in for a blinded session has no stars.
    whole = [s for s in _complete_flights(shown) if "stars" in s.results or MASKED not in s.setup]
    return Journey(
        sum(gain(s, _study(s) in masked or MASKED in s.setup) for s in sessions),
        len(_complete_flights(sessions)),
        sum(session.results.get("stars", 0) for session in shown),
        {key: max(s.results.get(key, 0) for s in whole) for key in _BESTS if whole},
    )


def _study(session: SavedSession) -> str | None:
    """Gives the study that the child was in, whether or not the session is part of its data."""
    return session.study_id or session.setup.get(DURING_STUDY)


def _complete_flights(sessions: Iterable[SavedSession]) -> list[SavedSession]:
    return [s for s in sessions if s.game == "flight" and s.counts]

"""All that a home station is told of one child, and how much of it is left to fly."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from bci.errors import InputError
from bci.language import _, short_date
from game.clinic.children.plan import MOST_SESSIONS
from game.clinic.children.players import Player
from game.clinic.children.settings import PlayerSettings
from game.clinic.recordings.sessions import HOME, SavedSession, list_sessions
from game.clinic.storage.saves import HOME_STATION, Saves
from game.clinic.trial.treatment import Treatment
from game.content.level import Level

MOST_DAILY = 4
Id = Annotated[str, Field(pattern="^[0-9a-f]{12}$")]


class Travelling(BaseModel):
    """Data that goes between a clinic and a home."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Terms(Travelling):
    """How much may be flown at home."""

    sessions: int = Field(ge=1, le=MOST_SESSIONS)
    daily: int = Field(default=1, ge=1, le=MOST_DAILY)
    until: date  # the last day


class Flown(Travelling):
    """As much of an earlier session as the journey needs."""

    id: Id
    number: int
    started: AwareDatetime
    game: str
    source: str
    status: str
    setup: dict[str, Any]
    results: dict[str, float | bool]


class StudyPart(Travelling):
    """A child's part in a study. It has none of the study's names, keys or other children."""

    id: Id
    masked: bool
    treatment: Treatment | None
    probes: bool
    guess_sessions: tuple[int, ...]
    visits: tuple[Id, ...]  # those that count towards `guess_sessions` so far
    key: str  # made for this plan alone
    lot: str  # the mode, sealed with that key as a study's lots are


class HomePlan(Travelling):
    """One child's plan, as its file holds it."""

    id: Id
    turn: int  # how many the child was given before it
    issued: AwareDatetime
    terms: Terms
    ids: tuple[Id, ...] = Field(min_length=1)  # the child's, and then any that they once had
    name: str
    nickname: str
    settings: PlayerSettings
    level: Level | None  # a therapist's own, which is a file at the clinic
    study: StudyPart | None
    goals: dict[Id, str]
    flown: int  # sessions of the course so far, which say what the child's plan flies next
    earlier: tuple[Flown, ...]
    donors: tuple[float, ...] = ()  # speeds to yoke to, with nothing of whose they were


@dataclass(frozen=True)
class Home:
    """A plan as it stands on a home station."""

    plan: HomePlan
    player_id: str
    sessions: list[SavedSession]  # those saved here

    @property
    def _visits(self) -> dict[str, SavedSession]:
        """The sessions that count, each by its first flight that does."""
        return {one.visit: one for one in self.sessions[::-1] if one.counts and one.home}

    @property
    def left(self) -> int:
        """The sessions that the plan still allows."""
        used = sum(one.setup[HOME] == self.plan.id for one in self._visits.values())
        return max(self.plan.terms.sessions - used, 0)

    @property
    def flown_today(self) -> int:
        """Today's sessions, on this plan or the one before it."""
        return sum(one.started.date() == date.today() for one in self._visits.values())

    @property
    def ended(self) -> str:
        """Says why the plan allows nothing more, with the remedy; or ""."""
        if date.today() > (until := self.plan.terms.until):
            message = _("{name}'s plan ended on {day}. Ask the clinic for a new one.")
        elif not self.left:
            message = _("{name} has flown every session of the plan. Ask the clinic for a new one.")
        else:
            return ""
        return message.format(name=self.plan.nickname, day=short_date(until))

    @property
    def refusal(self) -> str:
        """Says why no session can start now; or ""."""
        if self.ended or self.flown_today < self.plan.terms.daily:
            return self.ended
        message = _("{name} has flown all that the plan allows in a day. Come back tomorrow.")
        return message.format(name=self.plan.nickname)

    @property
    def flown(self) -> int:
        """The sessions of the whole course, with those of which the clinic has not yet heard."""
        return self.plan.flown + len(self._visits.keys() - {one.id for one in self.plan.earlier})

    @property
    def history(self) -> list[SavedSession]:
        """The sessions here, with stand-ins for those flown elsewhere, oldest first."""
        here = {one.id for one in self.sessions}
        elsewhere = [
            SavedSession(self.player_id, seed=-1, rate=0, channels=[], **dict(one))
            for one in self.plan.earlier
            if one.id not in here
        ]
        return sorted([*elsewhere, *self.sessions], key=lambda one: one.started)

    @property
    def next_number(self) -> int:
        """The next session's number, counting those flown elsewhere."""
        return len({one.visit for one in self.history}) + 1


def is_home(saves: Saves) -> bool:
    """Says whether these saves are a family's, and not a clinic's."""
    return bool(saves.setting(HOME_STATION))


def plan_setting(player_id: str) -> str:
    """Names the setting that holds a child's plan. Erasing the child removes it."""
    return f"home plan:{player_id}"


def home_of(saves: Saves, player_id: str) -> Home | None:
    """Gives a child's plan on this home station; None if they have none, as at any clinic."""
    if not (text := saves.setting(plan_setting(player_id))):
        return None
    return Home(HomePlan.model_validate_json(text), player_id, list_sessions(saves, player_id))


def admit(saves: Saves, player: Player, game: str, going_on: bool) -> Home | None:
    """Gives the plan that a session flies under, if any. Raises InputError if it may not start.

    A session that is `going_on` to its next protocol has been admitted already.
    """
    if player.demo or not is_home(saves):
        return None
    if game != "flight" or not (home := home_of(saves, player.id)):
        raise InputError(_("A home station flies only its plans. The rest is done at the clinic."))
    if home.refusal and not going_on:
        raise InputError(home.refusal)
    return home

"""The attention flight as the screens see it: its BCI session, and the rocket that it drives."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from bci.attention.modes import Mode, Standard
from bci.attention.protocol import plan as plan_steps
from bci.attention.session import Session, Setup
from bci.attention.storage import read_model
from bci.bands.training import BandTraining
from bci.feedback import Choice, Contact, Electrode, Feedback, Phase, Signal, Validation, Vitals
from bci.flying import Flying, Observer
from bci.language import _, ngettext
from bci.scope import Scope
from bci.sources.base import Stream
from bci.task import Listener
from game.activity import Activity, Booking, OnEvent
from game.clinic.decisions import DONORS_FILE
from game.clinic.earlier import Earlier
from game.clinic.recorder import Recorder, TraceWriter
from game.clinic.sessions import is_worn
from game.flight.flight import Flight
from game.flight.level import Level
from game.flight.missions import Beaming, Past
from game.flight.outfit import Outfit

_SAVE_SECONDS = 15.0
_CHEERS = (35, 60)  # mean speeds
_TRACED = ("Fp1", "Fz", "C3", "Cz", "C4", "Pz", "O1", "O2")  # in the live view, of a larger cap


@dataclass(frozen=True)
class MissionPlan:
    setup: Setup
    level: Level
    trace: Path | None
    earlier: Earlier | None
    outfit: Outfit
    unreadable: tuple[int, ...] = ()  # the numbers of earlier sessions whose models are lost
    yoked: bool = False
    donors: str | None = None  # what yoking would play, `flights` or `generated`, if it was asked
    asks_for_guess: bool = False  # afterwards, whether the rocket really followed the child
    past: Past = field(default_factory=Past)
    visits: int = 0  # earlier complete flights to the level's planet
    cautions: tuple[str, ...] = ()  # for the therapist afterwards, and never for the child


@dataclass(frozen=True)
class Outcome:
    """A flight as its results screen shows it."""

    session_id: str | None  # None if the player left before anything was recorded
    status: str
    stars: int
    score: int
    mean_speed: float
    speeds: list[float]  # one for each second of flight
    validation: Validation | None
    simulated: bool
    notice: str = ""


def _lost_models(numbers: tuple[int, ...], older: bool) -> str:
    lost = ngettext(
        "The model of session {numbers} is missing or damaged; a backup may still hold it.",
        "The models of sessions {numbers} are missing or damaged; a backup may still hold them.",
        len(numbers),
    ).format(numbers=", ".join(map(str, sorted(numbers))))
    then = (
        _("Today starts from an older one.") if older else _("Today's calibration is a full one.")
    )
    return f"{lost} {then}"


class Mission(Activity):
    """A flight on a decoder. `BandMission` is one on band training."""

    training: BandTraining | None = None

    def __init__(self, booking: Booking, plan: MissionPlan) -> None:
        super().__init__(booking)
        self._plan = plan
        self._session: Flying | None = None
        self._scope: Scope | None = None
        self._flown = 0.0
        self._heard = False
        self._speeds: list[float] = []
        self._flight = Flight(plan.level, booking.record.seed, plan.past)
        self._origin: dict[str, Any] = {}
        self.level, self.sky, self.outfit = plan.level, plan.level.sky, plan.outfit
        self.needs_places = plan.setup.method.training.needs_places
        if plan.unreadable:
            self._origin["unreadable_models"] = len(plan.unreadable)
            self.notes = (_lost_models(plan.unreadable, plan.earlier is not None),)
        self.screens = plan.setup.protocol.screens
        self.arms = tuple(arm.name for arm in booking.study.arms) if booking.study else ()  # all
        self.asks_for_guess = plan.asks_for_guess
        self.feedback = Feedback(Phase.CALIBRATION, waiting=True)
        self.planet, self.visits = plan.level.planet, plan.visits
        practice = plan.level.model_copy(update={"mission": "stars"})  # its mission comes later
        self.flight = Flight(practice, booking.record.seed)  # until the flight begins

    def update(self, dt: float) -> None:
        super().update(dt)
        if self._spares_arm:
            note = _(
                "No child is wearing this source, so it flies the standard mode and not the "
                "study's arm."
            )
            self.helmet = replace(self.helmet, warnings=(*self.helmet.warnings, note))

    @property
    def _spares_arm(self) -> bool:
        """Flying one recording as each child, and comparing pictures, would show their arms."""
        return self.blinded and not is_worn(self._kind)

    def begin(self) -> None:
        # Only now: until here, the helmet check could change the source.
        if self._spares_arm and self._headset.stream and not self._session:
            setup = replace(self._plan.setup, rule=Standard())
            self._plan = replace(self._plan, setup=setup, donors=None)
            self._booking.record.setup["mode"] = Mode.STANDARD
        super().begin()

    def proceed(self) -> None:
        if self._session:
            self._session.proceed()
            self.feedback = self._session.feedback

    @property
    def needs_quiet(self) -> bool:
        return self.feedback.phase is Phase.CALIBRATION

    @property
    def validation(self) -> Validation | None:
        return self._session.validation if self._session else None

    @property
    def choices(self) -> tuple[Choice, ...]:
        return self._session.choices if self._session else ()

    def choose(self, choice: Choice) -> None:
        if self._session:
            self._session.choose(choice)
            self.feedback = self._session.feedback

    @property
    def earlier_model(self) -> str:
        """`used`, `rejected` if an earlier day's model failed today's check, or `none`."""
        return self._session.earlier_model if self._session else "none"

    @property
    def yoked_from(self) -> str | None:
        """`flights` or `generated`; None in any other mode, and while blinded."""
        return self._plan.donors if self._plan.yoked and not self.blinded else None

    @property
    def problem(self) -> str:
        """In review: why a baseline must be recorded again."""
        return ""

    @property
    def transfer_speed(self) -> float | None:
        """The mean speed that a transfer run would have had, from its end until it is told."""
        return None

    def leave_transfer_result(self) -> None:
        """The player has been told it."""

    @property
    def town(self) -> int:
        """Its buildings, with those of today."""
        return quest.town if isinstance(quest := self._flight.quest, Beaming) else 0

    @property
    def cheer(self) -> int:
        """How grand the ending is, from 1 to 3. In a blinded study it is the same for all."""
        if self._plan.past.attendance_only:
            return 2
        return 1 + sum(self.outcome().mean_speed >= speed for speed in _CHEERS)

    def vitals(self) -> Vitals:
        """For the live view."""
        if not (session := self._session):
            return Vitals()
        return Vitals(
            self.feedback.signal,
            () if self.blinded else session.gauges,
            None if self.blinded else session.tally.reward_rate,
            session.tally.withheld,
            session.can_add_run,
            session.can_end_run,
        )

    def contacts(self) -> dict[str, Contact | None]:
        return self._scope.contacts() if self._scope else {}

    def electrodes(self) -> tuple[Electrode, ...]:
        """Traces and spectra. None while blinded: a rhythm can be seen, and set against speed."""
        return self._scope.electrodes() if self._scope and not self.blinded else ()

    def mark(self, note: str = "") -> None:
        if self._session:
            self._session.mark(note)

    def move_threshold(self, key: str, level: float) -> None:
        """Never while blinded: whether the rocket answered would show the arm."""
        if self._session and not self.blinded:
            self._session.move_threshold(key, level)

    def add_run(self) -> None:
        if self._session:
            self._session.add_run()
            self.feedback = self._session.feedback

    def end_run(self) -> None:
        if self._session:
            self._session.end_run()
            self.feedback = self._session.feedback

    def outcome(self) -> Outcome:
        return Outcome(
            self.session_id,
            self.status,
            self._flight.stars,
            self._flight.score,
            100 * self._flight.distance / self._flown if self._flown else 0.0,
            list(self._speeds),
            self.validation,
            self.simulated,
            self.notice,
        )

    def _require(self, stream: Stream) -> None:
        plan_steps(self._plan.setup.protocol, stream)
        self._plan.setup.method.training.require(stream.channels)

    @property
    def _planned_seconds(self) -> float:
        protocol = self._plan.setup.protocol
        cycle = protocol.attention_seconds + protocol.rest_seconds
        return 1.5 * (protocol.cycles * cycle + protocol.practice_seconds + protocol.flight_seconds)

    def _start(self, stream: Stream, recorder: Recorder, listeners: list[Listener]) -> Flying:
        plan, writer = self._plan, recorder.writer
        self._scope = Scope(stream, self._traced(stream))
        listeners.append(self._scope)
        if self.blinded and plan.donors:  # in every arm, and apart from all that is shown
            writer.append(DONORS_FILE, plan.donors.encode())
        if self._simulator:
            listeners.append(OnEvent(self._simulator.pilot.follow))  # it sees the screen
        observers: list[Observer] = [recorder]
        if plan.trace:
            truth = self._simulator.truth if self._simulator else None
            observers.append(TraceWriter(writer, plan.trace, truth, self.blinded))
        self._session = self._open(stream, listeners, observers)
        self.feedback = self._session.feedback
        return self._session

    def _traced(self, stream: Stream) -> list[int]:
        """The rows whose traces the live view shows: a few, from front to back."""
        rows = sorted(range(len(stream.channels)), key=lambda r: stream.channels[r] not in _TRACED)
        return sorted(rows[: len(_TRACED)])

    def _open(self, stream: Stream, listeners: list[Listener], observers: list[Observer]) -> Flying:
        plan, setup = self._plan, self._plan.setup
        if plan.earlier and plan.earlier.suits(stream):
            setup = replace(setup, earlier=plan.earlier.model)
            self._origin["earlier"] = plan.earlier.origin
        elif stream.earlier_model and setup.method.training.returns:
            setup = replace(setup, earlier=read_model(stream.earlier_model))
        return Session(self._headset, stream, setup, self._fitter, listeners, observers)

    def _play(self, dt: float) -> None:
        assert self._session
        self.feedback = feedback = self._session.feedback
        if self.notice and not (self.validation or self._flown):
            self.error = self.notice  # it ended before there was anything to show
        if feedback.phase is Phase.FLIGHT:
            self.flight = self._flight
        running = not (feedback.waiting or self.paused or feedback.signal is Signal.LOST)
        if running and feedback.phase in (Phase.PRACTICE, Phase.FLIGHT):
            self.flight.update(dt, feedback.speed)
            if feedback.phase is Phase.FLIGHT:
                self._flown += dt
                self._heard |= self.sounding
                if math.floor(self._flown + 0.5) > len(self._speeds):
                    self._speeds.append(self.flight.speed)

    def _figures(self) -> dict[str, Any]:
        outcome, keys = self.outcome(), ("stars", "score", "mean_speed")
        figures = {key: None if self.blinded else getattr(outcome, key) for key in keys}
        figures["calibration"] = asdict(self.validation) if self.validation else None
        return figures | {"earlier_model": self.earlier_model, "yoked_from": self.yoked_from}

    def _cautions(self) -> Iterator[str]:
        if self.validation and not self.validation.usable:
            yield "the calibration failed its test, so the speed may not follow attention."
        if self.yoked_from == "generated":
            yield "there was no earlier flight to replay, so the yoked speeds were generated."
        yield from self._plan.cautions

    def _news(self) -> object:
        return self.feedback.phase, self._flown // _SAVE_SECONDS

    def _results(self) -> dict[str, Any]:
        assert self._recorder
        outcome = self.outcome()
        results = {key: getattr(outcome, key) for key in ("stars", "score", "mean_speed")}
        results |= {"earlier_model": self.earlier_model, "sound": self._heard}
        if isinstance(self._flight.quest, Beaming):
            results["buildings"] = self._flight.quest.moments
        if not self.blinded:
            results["yoked_from"] = self.yoked_from
        return results | {"flight_seconds": self._flown, **self._recorder.fits, **self._origin}

"""The attention flight as the screens see it: its BCI session, and the rocket that it drives."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bci.attention.protocol import plan as plan_steps
from bci.attention.session import Observer, Session, Setup
from bci.attention.storage import read_model
from bci.feedback import Choice, Feedback, Phase, Signal, Validation
from bci.language import _, ngettext
from bci.sources.base import Stream
from bci.task import Listener
from game.activity import Activity, Booking, OnEvent
from game.clinic.decisions import DONORS_FILE
from game.clinic.earlier import Earlier
from game.clinic.recorder import Recorder, TraceWriter
from game.clinic.writer import SessionWriter
from game.flight.flight import Flight
from game.flight.level import Level
from game.flight.outfit import Outfit

_SAVE_SECONDS = 15.0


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


@dataclass(frozen=True)
class Outcome:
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
    def __init__(self, booking: Booking, plan: MissionPlan) -> None:
        super().__init__(booking)
        self._plan = plan
        self._session: Session | None = None
        self._recorder: Recorder | None = None
        self._flown = 0.0
        self._speeds: list[float] = []
        self._flight = Flight(plan.level, booking.record.seed)
        self._origin: dict[str, Any] = {}
        self.level, self.sky, self.outfit = plan.level, plan.level.sky, plan.outfit
        self.needs_places = plan.setup.method.training.needs_places
        if plan.unreadable:
            self._origin["unreadable_models"] = len(plan.unreadable)
            self.notes = (_lost_models(plan.unreadable, plan.earlier is not None),)
        self.screens = plan.setup.protocol.screens
        self.arms = tuple(arm.name for arm in booking.study.arms) if booking.study else ()  # all
        self.feedback = Feedback(Phase.CALIBRATION, waiting=True)
        self.flight = Flight(plan.level, booking.record.seed)  # practice, until the flight begins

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

    def _start(self, stream: Stream, writer: SessionWriter, listeners: list[Listener]) -> Session:
        plan, setup = self._plan, self._plan.setup
        self._recorder = Recorder(writer)
        if self.blinded and plan.donors:  # in every arm, and apart from all that is shown
            writer.append(DONORS_FILE, plan.donors.encode())
        if self._simulator:
            listeners.append(OnEvent(self._simulator.pilot.follow))  # it sees the screen
        observers: list[Observer] = [self._recorder]
        if plan.trace:
            truth = self._simulator.truth if self._simulator else None
            observers.append(TraceWriter(writer, plan.trace, truth, self.blinded))
        if plan.earlier and plan.earlier.suits(stream):
            setup = replace(setup, earlier=plan.earlier.model)
            self._origin["earlier"] = plan.earlier.origin
        elif stream.earlier_model and setup.method.training.returns:
            setup = replace(setup, earlier=read_model(stream.earlier_model))
        self._session = Session(self._headset, stream, setup, self._fitter, listeners, observers)
        self.feedback = self._session.feedback
        return self._session

    def _play(self, dt: float) -> None:
        assert self._session
        self.feedback = feedback = self._session.feedback
        if self.notice and not self.validation:
            self.error = self.notice  # it ended before there was anything to show
        if feedback.phase is Phase.FLIGHT:
            self.flight = self._flight
        running = not (feedback.waiting or self.paused or feedback.signal is Signal.LOST)
        if running and feedback.phase in (Phase.PRACTICE, Phase.FLIGHT):
            self.flight.update(dt, feedback.speed)
            if feedback.phase is Phase.FLIGHT:
                self._flown += dt
                if math.floor(self._flown + 0.5) > len(self._speeds):
                    self._speeds.append(self.flight.speed)

    def _news(self) -> object:
        return self.feedback.phase, self._flown // _SAVE_SECONDS

    def _results(self) -> dict[str, Any]:
        assert self._recorder
        outcome = self.outcome()
        results = {key: getattr(outcome, key) for key in ("stars", "score", "mean_speed")}
        results["earlier_model"] = self.earlier_model
        if not self.blinded:
            results["yoked_from"] = self.yoked_from
        return results | {"flight_seconds": self._flown, **self._recorder.fits, **self._origin}

"""One flight's rocket and results, and what a blinded study hides of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from bci.arrays import Floats
from bci.feedback import (
    Electrode,
    GaugeHistory,
    Phase,
    Signal,
    Validation,
    Vitals,
)
from bci.flight.control import sign_flip_p
from bci.flight.flying import Flying, Observer
from bci.flight.modes import Mode, Standard
from bci.language import _
from bci.signal.windows import DECISIONS_PER_SECOND
from bci.sources.base import Stream
from bci.task import Listener
from game.clinic.children.plan import Step
from game.clinic.interfaces.games import game_of
from game.clinic.interfaces.kinds import Kind
from game.clinic.recordings.decisions import DONORS_FILE
from game.clinic.recordings.recorder import Recorder, TraceWriter
from game.clinic.recordings.sessions import COUNTS, is_worn
from game.content.level import Level
from game.content.outfit import Outfit
from game.flight.flight import Flight
from game.flight.missions import Beaming, Past
from game.session.activity import Booking, OnEvent
from game.training.helm import Helm

_SAVE_SECONDS = 15.0
# A flight counts with half of its planned time, less a frame or two for each run, or with 5 min.
_COUNTING_SHARE, _COUNTING_SECONDS = 0.48, 300.0
_CHEERS = (35, 60)  # mean speeds


@dataclass(frozen=True)
class MissionPlan:
    """All that is settled about a flight before its helmet check."""

    kind: Kind
    rule: Standard
    level: Level
    trace: Path | None
    outfit: Outfit
    yoked: bool = False
    donors: str | None = None  # what yoking would play, `flights` or `generated`, if it was asked
    asks_for_guess: bool = False  # afterwards, whether the rocket really followed the child
    past: Past = field(default_factory=Past)
    visits: int = 0  # earlier complete flights to the level's planet
    cautions: tuple[str, ...] = ()  # for the therapist afterwards, and never for the child
    later: tuple[Step, ...] = ()  # the session's other protocols, to be flown after this one
    offers_film: bool = False  # the child is asked first: the rocket, or a film


@dataclass(frozen=True)
class Outcome:
    """A flight as its results screen shows it. What a study hides is None, or empty."""

    session_id: str | None  # None if the player left before anything was recorded
    status: str
    stars: int | None
    score: int | None
    mean_speed: float | None
    speeds: list[float]  # one for each second of flight
    validation: Validation | None
    simulated: bool
    notice: str = ""
    seconds: int = 0  # of flight


class Mission(Helm):
    """One flight. In a blinded study it is a `BlindedMission`."""

    def __init__(self, booking: Booking, plan: MissionPlan) -> None:
        super().__init__(booking, plan.kind)
        self._plan = plan
        self._probed = np.zeros(2)  # seconds and distance under the autopilot's cues
        self._flown = 0.0
        self._heard = False
        self._speeds: list[float] = []
        self._flight = Flight(plan.level, booking.record.seed, plan.past)
        self.level, self.sky, self.outfit = plan.level, plan.level.sky, plan.outfit
        self.screens = plan.kind.timings.screens
        self.training = getattr(plan.kind, "protocol", None)  # released; screens ask `kind`
        self.arms = tuple(arm.name for arm in booking.study.arms) if booking.study else ()  # all
        self.asks_for_guess, self.later = plan.asks_for_guess, plan.later
        self.film, self.asks_first = plan.kind.film, plan.offers_film
        self.planet, self.visits = plan.level.planet, plan.visits
        practice = plan.level.model_copy(update={"mission": "stars"})  # its mission comes later
        self.flight = Flight(practice, booking.record.seed)  # until the flight begins

    @property
    def yoked_from(self) -> str | None:
        """The source of yoked speeds, `flights` or `generated`; None in any other mode."""
        return self._plan.donors if self._plan.yoked else None

    @property
    def town(self) -> int:
        """The town's buildings, with those of today."""
        return quest.town if isinstance(quest := self._flight.quest, Beaming) else 0

    @property
    def cheer(self) -> int:
        """How grand the ending is, from 1 to 3. In a blinded study it is the same for all."""
        if self._plan.past.attendance_only:
            return 2
        return 1 + sum(self._earned()["mean_speed"] >= speed for speed in _CHEERS)

    def shown(self) -> Outcome:
        """Gives what the results screen may show."""
        return self.outcome()

    def outcome(self) -> Outcome:
        """Gives the whole of it to a program. It is never for a screen, which has `shown`."""
        return Outcome(
            self.session_id,
            self.status,
            **self._earned(),
            speeds=list(self._speeds),
            validation=self.validation,
            simulated=self.simulated,
            notice=self.notice,
            seconds=len(self._speeds),
        )

    def _start(self, stream: Stream, recorder: Recorder, listeners: list[Listener]) -> Flying:
        plan = self._plan
        listeners.append(self._watch_over(stream))
        if self._simulator:
            listeners.append(OnEvent(self._simulator.pilot.follow))  # it sees the screen
        observers: list[Observer] = [recorder]
        if plan.trace:
            truth = self._simulator.truth if self._simulator else None
            observers.append(TraceWriter(recorder.writer, plan.trace, truth, self.blinded))
        parts = self.kind.loop(stream), plan.rule, self._fitter, listeners, observers
        seed = self._booking.record.seed if self.kind.probes else None
        head = self._head_check(stream, trusting=True)
        self._session = Flying(self._headset, stream, *parts, probe_seed=seed, head=head)
        self.feedback = self._session.feedback
        return self._session

    def _play(self, dt: float) -> None:
        assert self._session
        self.feedback = feedback = self._session.feedback
        if self.notice and not (self.validation or self._flown):
            self.error = self.notice  # it ended before there was anything to show
        if feedback.phase is Phase.FLIGHT:
            self.flight = self._flight
        running = not (feedback.waiting or self.paused or feedback.signal is Signal.LOST)
        if running and feedback.phase in (Phase.PRACTICE, Phase.FLIGHT):
            before = self.flight.distance
            self.flight.update(dt, feedback.speed)
            if feedback.probing:
                self._probed += dt, self.flight.distance - before
            if feedback.phase is Phase.FLIGHT:
                self._flown += dt
                self._heard |= self.sounding and not self.film
                if math.floor(self._flown + 0.5) > len(self._speeds):
                    self._speeds.append(self.flight.speed)

    def _earned(self) -> dict[str, Any]:
        seconds, distance = ((self._flown, self._flight.distance) - self._probed).tolist()
        mean_speed = 100 * distance / seconds if seconds > 0 else 0.0
        return {"stars": self._flight.stars, "score": self._flight.score, "mean_speed": mean_speed}

    def _shared(self) -> dict[str, Any]:
        """Gives the figures that are both printed and saved."""
        sources = {"earlier_model": self.earlier_model, "yoked_from": self.yoked_from}
        return self._earned() | sources | self.kind.figures() | {"control": self._control()}

    def _control(self) -> dict[str, Any] | None:
        if not (self._session and self._session.probes):
            return None
        pairs = self._session.differences
        effect = float(np.mean([pair[0] for pair in pairs])) if pairs else None
        return {"pairs": len(pairs), "effect": effect, "p_value": sign_flip_p(pairs)}

    @property
    def _not_eeg_seconds(self) -> float:
        return self._session.not_eeg / DECISIONS_PER_SECOND if self._session else 0.0

    def _figures(self) -> dict[str, Any]:
        calibration = self.validation and asdict(self.validation)
        return self._shared() | {"calibration": calibration, "film": self.film}

    def _cautions(self) -> Iterator[str]:
        if self.validation and not self.validation.usable:
            yield "the calibration failed its test, so the speed may not follow attention."
        if self.yoked_from == "generated":
            yield "there was no earlier flight to replay, so the yoked speeds were generated."
        if self._booking.record.setup.get("any_signal"):
            yield "the signal was not shown to be EEG, so the speed may not follow a brain."
        if seconds := self._not_eeg_seconds:
            yield f"for {seconds:.0f} s the signal was not EEG, and earned nothing. Check the lead."
        if self.film and not self._booking.realtime:
            yield "a headless session shows no veil, so no film was dimmed."
        yield from self._plan.cautions

    def _news(self) -> object:
        run = self.feedback.cycle if self.feedback.phase is Phase.FLIGHT else 0
        return self.feedback.phase, run, self._flown // _SAVE_SECONDS

    def _results(self) -> dict[str, Any]:
        assert self._recorder
        results = self._shared() | {"sound": self._heard, "flight_seconds": self._flown}
        if not self.replayed:  # a recording's own events say how long it is
            planned = self.kind.seconds()[Phase.FLIGHT]
            results[COUNTS] = self._flown >= min(_COUNTING_SHARE * planned, _COUNTING_SECONDS)
        if self._session and self._session.probes:
            results["probes"] = np.round(self._session.differences, 5).tolist()
        if seconds := self._not_eeg_seconds:
            results["not_eeg_seconds"] = seconds
        if isinstance(self._flight.quest, Beaming):
            results["buildings"] = self._flight.quest.moments
        return results | self._recorder.fits | self.kind.origin()


class BlindedMission(Mission):
    """A flight in a blinded study. This is the one place that hides a session as it is flown."""

    def begin(self) -> None:
        # Only now: until here, the helmet check could change the source.
        if self._spares_arm and self._headset.stream and not self._session:
            self._plan = replace(self._plan, rule=Standard(), donors=None)
            self._booking.record.setup["mode"] = Mode.STANDARD
        super().begin()

    def move_threshold(self, key: str, level: float) -> None:
        """Does nothing: whether the rocket answered would show the arm."""

    @property
    def yoked_from(self) -> None:
        return None

    def vitals(self) -> Vitals:
        full = super().vitals()
        allowed = full.can_add_run, full.can_end_run, full.can_repeat_baseline
        return Vitals(full.signal, (), None, full.withheld, *allowed, full.measuring)

    def traces(self, names: Sequence[str], seconds: float) -> dict[str, Floats]:
        return {}

    def band_traces(self, seconds: float) -> dict[str, Floats]:
        return {}

    def history(self, seconds: float) -> dict[str, GaugeHistory]:
        return {}

    def electrodes(self) -> tuple[Electrode, ...]:
        """Gives none: a rhythm can be seen, and set against the speed."""
        return ()

    def shown(self) -> Outcome:
        """Leaves out all that follows the speed, whose floor and plateaus show the mode."""
        return replace(self.outcome(), stars=None, score=None, mean_speed=None, speeds=[])

    @property
    def _spares_arm(self) -> bool:
        """Whether the arm is not flown: one recording flown as each child would show them."""
        return not is_worn(self._kind)

    def _notes(self) -> tuple[str, ...]:
        note = _(
            "No child is wearing this source, so it flies the standard mode and not the study's "
            "arm."
        )
        return (*super()._notes(), *[note] * self._spares_arm)

    def _start(self, stream: Stream, recorder: Recorder, listeners: list[Listener]) -> Flying:
        if self._plan.donors:  # in every arm, and apart from all that is shown
            recorder.writer.append(DONORS_FILE, self._plan.donors.encode())
        return super()._start(stream, recorder, listeners)

    def _results(self) -> dict[str, Any]:
        return {key: value for key, value in super()._results().items() if key != "yoked_from"}

    def _figures(self) -> dict[str, Any]:
        figures, setup = super()._figures(), self._booking.record.setup
        return dict.fromkeys(figures) | game_of(self.game).shown_while_blinded(setup, figures)

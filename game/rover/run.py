"""One session of the rover as the screens see it: its BCI, its map and its outputs."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from bci.errors import InputError
from bci.feedback import Signal
from bci.language import _
from bci.sources.base import Stream
from bci.sources.health import TOLD_SECONDS, burst_advice
from bci.sources.simulator.visual import VisualResponse
from bci.steady_state.commander import Commander, Decision
from bci.steady_state.feedback import DIRECTIONS, Job, Move, Phase, Steering
from bci.steady_state.output import Output
from bci.steady_state.requirements import require_displayable, require_sampled
from bci.steady_state.scan import best_three
from bci.steady_state.session import Session
from bci.steady_state.timings import Timings, cues_in, plan, plan_replay
from bci.task import Listener
from game.clinic.recordings.files import COMMANDS_FILE
from game.clinic.recordings.recorder import Recorder
from game.content.level import PLANET_SKIES
from game.rover.flicker import FrameLog, Viewing
from game.rover.world import Map, World
from game.session.activity import Activity, Booking

_COLUMNS = ("time", "cue", "command", "move", "signal", "evidence")
_SAVE_SECONDS = 15.0


@dataclass(frozen=True)
class RoverPlan:
    protocol: Timings
    job: Job | None  # None: the player chooses
    maps: list[Map]  # the first, unless the player chooses
    refresh: float | None  # the display's rate if the screen is to flicker; else None
    outputs: list[Output]
    trace: Path | None
    viewing: Viewing = field(default_factory=Viewing)


class RoverRun(Activity):
    fits, needs_places = False, True

    def __init__(self, booking: Booking, rover: RoverPlan) -> None:
        super().__init__(booking)
        self._plan = rover
        self._session: Session | None = None
        self._response: VisualResponse | None = None
        self.protocol, self.maps, self.viewing = rover.protocol, rover.maps, rover.viewing
        self.frames = FrameLog(rover.refresh) if rover.refresh else None  # None: no flicker
        self.feedback = Steering()
        self.job: Job | None = None
        self.choose(rover.job, rover.maps[0])

    @property
    def crystals(self) -> int:
        cued = self._session.cues_won if self._session and self.job is Job.TEST else 0
        return cued + len(self.world.collected)

    def choose(self, job: Job | None, layout: Map) -> None:
        """Raises InputError if the scan's frequencies cannot be shown or recorded."""
        if job is Job.SCAN:
            self._require_scan()
        self.job, self.world = job, World(layout, endless=job is not Job.DRIVE)
        self.sky = PLANET_SKIES[layout.planet]

    def proceed(self) -> None:
        if not (self._session and self.job and (stream := self._headset.stream)):
            return
        if self.job is Job.TEST and stream.samples and (trials := cues_in(stream.events)):
            steps = plan_replay(self.protocol, trials, stream.rate, stream.samples)
        else:
            seed, seconds = self._booking.record.seed, self.world.layout.seconds
            steps = plan(self.job, self.protocol, stream.rate, seed, seconds)
        self._session.start(self.job, steps)
        self.feedback = self._session.steering

    def update(self, dt: float) -> None:
        super().update(dt)
        self.error = self.error or next((o.error for o in self._plan.outputs if o.error), None)
        if self.error:
            self.feedback = Steering(Phase.DONE)
        for output in self._plan.outputs:
            output.set(self.feedback.move, any(self.feedback.lights))

    def close(self) -> None:
        try:
            for output in self._plan.outputs:  # all at once, before any is waited for
                output.set(Move.STOP, False)
            for output in self._plan.outputs:
                output.close()
                self.error = self.error or output.error
        finally:
            super().close()

    def outcome(self) -> dict[str, Any]:
        """Gives the run's figures. Only the test has targets, and so an accuracy."""
        results: dict[str, Any] = {"task": self.job, "accuracy": None, "itr": None}
        results |= {"stars": self.crystals, "frames": self.frames and self.frames.figures()}
        results["hertz"] = dict(zip(DIRECTIONS, self.protocol.frequencies, strict=True))
        if session := self._session:
            tally = session.tally
            results |= {"commands": tally.commands, "lit_seconds": tally.lit_seconds}
            if self.job is Job.TEST:
                results |= tally.metrics()
            elif self.job is Job.DRIVE:
                layout = self.world.layout
                results |= {"map_name": layout.name, "crystals_on_map": len(layout.crystals)}
            elif self.job is Job.SCAN:
                responses = session.scan.responses()
                results["scan"] = [asdict(response) for response in responses]
                results["best_frequencies"] = best_three(responses, self.protocol.window)
        return results

    def _require(self, stream: Stream) -> None:
        protocol = self.protocol
        Commander(
            stream.channels, stream.rate, protocol.frequencies, protocol.method, protocol.window
        )
        if self.job is Job.SCAN:
            self._require_scan()
        if self._plan.outputs and self._headset.interval > TOLD_SECONDS:
            message = _("A device could not be stopped in time if this headset dropped out.")
            raise InputError(f"{message} {burst_advice(self._headset.interval)}")

    def _require_scan(self) -> None:
        if self.protocol.lights == "leds":
            raise InputError(_("The scan cannot retune outside LEDs. Run it on the screen."))
        if self.frames:
            require_displayable(self.protocol.scan, self.frames.refresh)
        if stream := self._headset.stream:
            require_sampled(self.protocol.scan, stream.rate)

    def _start(self, stream: Stream, recorder: Recorder, listeners: list[Listener]) -> Session:
        if simulator := self._simulator:
            simulator.evoked = self._response = VisualResponse(simulator.profile, simulator.person)
        add = recorder.table(COMMANDS_FILE, _COLUMNS, self._plan.trace)

        def save(made: Decision, cue: Move | None, command: Move | None, move: Move) -> None:
            time, evidence = f"{made.time:.3f}", f"{made.evidence:.2f}"
            add([(time, cue or "", command or "", move, made.signal, evidence)])

        self._session = Session(
            self._headset,
            stream,
            self.protocol,
            self._fitter,
            listeners,
            save,
            patient=not self._plan.outputs,
        )
        return self._session

    def _play(self, dt: float) -> None:
        assert self._session
        feedback = self._session.steering
        if feedback.phase is Phase.RUNNING and not (self.paused or feedback.signal is Signal.LOST):
            self.world.update(dt, feedback.move)
            if self.world.cleared:
                self._session.finish()
                feedback = self._session.steering
        self.feedback = feedback
        if self._response:  # the simulated pilot sees what a child would
            wanted = feedback.cue or self.world.advice
            gaze = feedback.lights[DIRECTIONS.index(wanted)] if wanted else 0.0
            self._response.look(feedback.lights, gaze)

    def _news(self) -> object:
        return self.feedback.phase, self.crystals, self.feedback.seconds_left // _SAVE_SECONDS

    def _cautions(self) -> Iterator[str]:
        if self.job in (Job.TEST, Job.DRIVE) and not self.outcome().get("commands"):
            yield "no light was recognised, so no command was given."

    def _results(self) -> dict[str, Any]:
        return self.outcome()

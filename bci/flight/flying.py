"""The one flight, with all that the therapist can ask of it."""

from bci.feedback import Choice, Gauge, Phase, Signal, Validation
from bci.flight import steps as s
from bci.flight.loop import Loop, Observer
from bci.flight.playing import Playing

__all__ = ["Flying", "Loop", "Observer"]


class Flying(Playing):
    """A session that drives the rocket. Each change is saved at its sample, for a replay."""

    @property
    def validation(self) -> Validation | None:
        return self.loop.validation

    @property
    def choices(self) -> tuple[Choice, ...]:
        return self.loop.choices

    @property
    def earlier_model(self) -> str:
        return self.loop.earlier_model

    @property
    def gauges(self) -> tuple[Gauge, ...]:
        return self.loop.gauges()

    @property
    def can_add_run(self) -> bool:
        return not self.done and self._stream.samples is None and bool(self.loop.further_run())

    @property
    def can_end_run(self) -> bool:
        return self.phase is Phase.FLIGHT and self._stream.samples is None and bool(self._step())

    @property
    def can_repeat_baseline(self) -> bool:
        """Whether a baseline can begin anew now: during one, after one, or between runs."""
        if not self.loop.has_baseline or self._stream.samples is not None:
            return False
        if self.phase is Phase.BASELINE:
            return bool(self._step())
        return self.phase in (Phase.REVIEW, Phase.FLIGHT) and not self._run

    @property
    def measuring(self) -> bool:
        """Whether the gauges are of this moment. If not, their values are left from earlier."""
        return bool(self._running) and not self._headset.lost

    @property
    def signal(self) -> Signal:
        """The state of the EEG for the therapist, who is told of a blink that a child is not."""
        told = self.feedback.signal
        if told is Signal.LOST or self.no_head(self.samples):
            return told
        if not self.measuring:
            return Signal.GOOD
        return self._signal if self.phase in (Phase.PRACTICE, Phase.FLIGHT) else told

    def choose(self, choice: Choice) -> None:
        """Says what to do about a calibration or a baseline that will not serve."""
        if self.phase is Phase.REVIEW:
            self.loop.choose(choice)

    def mark(self, note: str = "") -> None:
        """Marks this moment, with or without a note."""
        for listener in self._listeners:  # after the end too, since a note takes time to write
            listener.on_change(self.samples, s.NOTE if note else s.MARK, note)

    def move_threshold(self, key: str, level: float) -> None:
        """Moves the threshold of the gauge with this key, and holds it there until `hand_back`."""
        if self._move(key, level):
            self._hold(key, True)

    def hand_back(self, key: str) -> None:
        """Lets the loop set a threshold that the therapist had moved."""
        self._hold(key, False)

    def repeat_baseline(self) -> None:
        """Has the baseline recorded again, as after a lead was re-seated. It waits to begin."""
        if self.can_repeat_baseline:
            self.loop.repeat_baseline()

    def add_run(self) -> None:
        if self.can_add_run:
            self.save_change(s.ADD_RUN)
            self._flight.add(self._probed(self.loop.further_run()))

    def end_run(self) -> None:
        """Ends the current run now. After the last, the session is complete."""
        if self.can_end_run:
            self.save_change(s.END_RUN)
            while (step := self._timeline.step) and step.samples and not step.after_break:
                self._timeline.skip()
            self._go_on()

    def _move(self, key: str, level: float) -> bool:
        if movable := any(gauge.key == key and gauge.movable for gauge in self.gauges):
            self.save_change(f"threshold_{key}={round(level, 2):g}")
            self.loop.set_threshold(key, round(level, 2))
        return movable

    def _hold(self, key: str, held: bool) -> None:
        # A change of its own, so that a recording from before thresholds were held replays truly.
        if self.loop.hold_threshold(key, held):
            self.save_change(f"{s.HOLD if held else s.HAND_BACK}_{key}")

    def _make(self, change: str) -> None:
        if moved := s.threshold_change(change):
            self._move(*moved)
        elif held := s.hold_change(change):
            self._hold(*held)
        elif change == s.REPEAT_BASELINE:
            self.loop.repeat_baseline(self._flight.take(s.RESUME))
        else:
            super()._make(change)

"""A flight's BCI session as the screens steer it, and as the therapist watches it."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from bci.arrays import Floats
from bci.errors import InputError
from bci.feedback import (
    Choice,
    Contact,
    Electrode,
    Feedback,
    GaugeHistory,
    Phase,
    Signal,
    Validation,
    Vitals,
)
from bci.flight.flying import Flying
from bci.scope import History, Scope
from bci.signal.head import HeadCheck
from bci.sources.base import Stream
from game.clinic.interfaces.kinds import Kind
from game.session.activity import Activity, Booking


class Helm(Activity):
    """The half of a `Mission` that knows nothing of the rocket. It is of any kind of training.

    Before the session begins, its commands do nothing and it shows the helmet check's signal.
    """

    def __init__(self, booking: Booking, kind: Kind) -> None:
        self.kind, self.fits, self.needs_places = kind, kind.fits, kind.needs_places
        super().__init__(booking)
        self._check.head_check = self._head_check
        self._session: Flying | None = None
        self._scope: Scope | None = None
        self._history, self._rate = History(), 1.0
        self.phases = (*kind.phases, Phase.FLIGHT)
        self.feedback = Feedback(self.phases[0], waiting=True)
        self.draft = ""  # the note that is being typed, which is saved however the session ends

    def update(self, dt: float) -> None:
        self.notes = self._notes()
        super().update(dt)
        if (s := self._session) and self._history.due(time := s.samples / self._rate):
            self._history.add(time, s.gauges, s.measuring, s.signal is Signal.GOOD)

    def close(self) -> None:
        self.save_draft()
        super().close()

    def overrule(self) -> None:
        """Begins on a signal that is not EEG, as the therapist has chosen, and marks it."""
        self._booking.record.setup["any_signal"] = True
        self.begin()

    def proceed(self) -> None:
        self._do(Flying.proceed)

    def choose(self, choice: Choice) -> None:
        self._do(Flying.choose, choice)

    def mark(self, note: str = "") -> None:
        self._do(Flying.mark, note)

    def save_draft(self) -> bool:
        """Saves the note that is being typed, if there is one and a session to save it in."""
        if not (self._session and (note := self.draft.strip())):
            return False
        self.mark(note)
        self.draft = ""
        return True

    def move_threshold(self, key: str, level: float) -> None:
        self._do(Flying.move_threshold, key, level)

    def hand_back(self, key: str) -> None:
        self._do(Flying.hand_back, key)

    def repeat_baseline(self) -> None:
        self._do(Flying.repeat_baseline)

    def add_run(self) -> None:
        self._do(Flying.add_run)

    def end_run(self) -> None:
        self._do(Flying.end_run)

    def leave_transfer_result(self) -> None:
        """Notes that the player has been told `transfer_speed`."""
        self._do(setattr, "transfer_speed", None)

    @property
    def needs_quiet(self) -> bool:
        return self.feedback.phase in (Phase.CALIBRATION, Phase.BASELINE)

    @property
    def validation(self) -> Validation | None:
        return self._session.validation if self._session else None

    @property
    def choices(self) -> tuple[Choice, ...]:
        return self._session.choices if self._session else ()

    @property
    def earlier_model(self) -> str:
        """What became of an earlier model: `used`, `rejected` by today's check, or `none`."""
        return self._session.earlier_model if self._session else "none"

    @property
    def problem(self) -> str:
        """Why the session is in review, if `validation` does not say."""
        return self._session.loop.problem if self._session else ""

    @property
    def transfer_speed(self) -> float | None:
        """The mean speed that a transfer run would have had, from its end until it is told."""
        return self._session.transfer_speed if self._session else None

    def vitals(self) -> Vitals:
        """Gives what the live view may know."""
        if not (s := self._session):
            return Vitals(Signal.LOST if self._headset.lost else Signal.GOOD)
        rates, measuring = (s.tally.reward_rate, s.tally.withheld), s.measuring and not self.error
        allowed = s.can_add_run, s.can_end_run, s.can_repeat_baseline
        return Vitals(s.signal, s.gauges, *rates, *allowed, measuring)

    def contacts(self) -> dict[str, Contact | None]:
        """Gives every electrode's contact, the trained ones first. It is None if it is unknown."""
        if self._scope:
            found = self._scope.contacts()
        else:
            first, electrodes = [], self.helmet.electrodes
            if (stream := self._headset.stream) and len(stream.channels) == len(electrodes):
                with suppress(InputError):  # the headset lacks the site, as the helmet check says
                    first = [electrodes[row] for row in self.kind.traced(stream)]
            found = {one.name: one.contact for one in (*first, *electrodes)}
        silent = self._headset.lost or self.error or self.feedback.phase is Phase.DONE
        return dict.fromkeys(found) if silent else found

    def electrodes(self) -> tuple[Electrode, ...]:
        """Gives the trained electrodes' traces and spectra; in the helmet check, every one's."""
        return self._scope.electrodes() if self._scope else self.helmet.electrodes

    def traces(self, names: Sequence[str], seconds: float) -> dict[str, Floats]:
        """Gives these electrodes' last seconds in microvolts. The helmet check has only 2 s."""
        if self._scope:
            return self._scope.traces(names, seconds)
        return {one.name: one.trace for one in self.helmet.electrodes if one.name in names}

    def band_traces(self, seconds: float) -> dict[str, Floats]:
        """Gives the last seconds of each trained band in microvolts, by its title."""
        if not (self._scope and self._session):
            return {}
        return self._scope.filtered(self._session.loop.band_traces, seconds)

    def history(self, seconds: float) -> dict[str, GaugeHistory]:
        """Gives the last seconds of each gauge, by its key."""
        return self._history.last(seconds)

    def _watch_over(self, stream: Stream) -> Scope:
        """Makes the listener that keeps the session's EEG for the live view."""
        self._scope, self._rate = Scope(stream, self.kind.traced(stream)), stream.rate
        return self._scope

    def _do(self, action: Callable[..., None], *values: object) -> None:
        if self._session:
            action(self._session, *values)
            self.feedback = self._session.feedback

    def _head_check(self, stream: Stream, trusting: bool = False) -> HeadCheck | None:
        """A simulated session has none: it says already that no brain was measured."""
        if self._booking.record.setup.get("any_signal") or self._kind.startswith("sim"):
            return None
        return HeadCheck(stream.channels, stream.rate, self.kind.needed(stream), trusting)

    def _notes(self) -> tuple[str, ...]:
        return self.kind.notes(self._headset.stream)

    def _require(self, stream: Stream) -> None:
        self.kind.require(stream)

    @property
    def _planned_seconds(self) -> float:
        return 1.5 * sum(self.kind.seconds().values())

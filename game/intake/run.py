"""One intake, from its options to what is saved of it."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bci.language import _, using
from bci.markers import MarkerStream
from bci.resting.session import CLOSED, SETTLE, Progress, Resting, Timings, require
from bci.signal.head import HeadCheck
from bci.sources.base import Stream
from bci.task import Listener, Task
from game.clinic.children.players import Player
from game.clinic.recordings.recorder import Recorder
from game.clinic.storage.saves import Saves
from game.content.paths import LEVELS
from game.content.toml_file import load_toml, timings_file
from game.intake.saved import INTAKE, figures
from game.intake.words import problems
from game.session.activity import Activity, Booking, OnEvent
from game.session.booking import book, check_source
from game.session.options import Options


def _timings(name: Path | None) -> Timings:
    return load_toml(timings_file(name or "default", LEVELS / INTAKE), Timings)


def check_intake(options: Options) -> None:
    """Refuses bad input before a window opens or a player is created."""
    _timings(options.protocol)
    check_source(options, require)


def plan_intake(
    saves: Saves, player: Player, options: Options, markers: MarkerStream | None
) -> "Intake":
    """Plans an intake, up to its helmet check."""
    timings = _timings(options.protocol)
    setup = {"timings": timings.model_dump()}
    return Intake(book(saves, player, options, markers, INTAKE, setup), timings)


class Intake(Activity):
    """The session in which a child rests, with their eyes open and then closed."""

    fits = False

    def __init__(self, booking: Booking, timings: Timings) -> None:
        super().__init__(booking)
        self._timings = timings
        self._resting: Resting | None = None
        self._found: dict[str, Any] = figures(None)
        self._analysed = False
        self.progress = Progress()
        if self.live:  # a recording's own figures will say if it is no EEG
            self._check.head_check = lambda stream: HeadCheck(stream.channels, stream.rate)

    @property
    def needs_quiet(self) -> bool:
        return self._resting is not None and not self._resting.done

    @property
    def done(self) -> bool:
        return self._resting is not None and self._resting.done

    @property
    def problems(self) -> list[str]:
        """Why figures are missing, once it has ended, for the therapist."""
        return problems(self._resting.findings) if self._resting else []

    def proceed(self) -> None:
        """Begins the state that is waiting for the child."""
        if self._resting:
            self._resting.proceed()
            self.progress = self._resting.progress

    def overrule(self) -> None:
        """Records all the same. An electrode that reads no head still gives no figure."""
        self.begin()

    def close(self) -> None:
        self._analyse()
        super().close()

    def _require(self, stream: Stream) -> None:
        require(stream)

    def _start(self, stream: Stream, recorder: Recorder, listeners: list[Listener]) -> Task:
        if self._simulator:
            listeners = [*listeners, OnEvent(self._show_simulator)]
        self._resting = Resting(self._headset, stream, self._timings, listeners)
        self.progress = self._resting.progress
        return self._resting

    def _show_simulator(self, event: str) -> None:
        assert self._simulator
        assert self._resting
        closed = self._resting.progress.eyes == CLOSED
        self._simulator.eyes_closed = closed and event in (SETTLE, CLOSED)

    def _play(self, dt: float) -> None:
        assert self._resting
        self.progress = self._resting.progress
        if self._resting.done:
            self._analyse()

    def _analyse(self) -> None:
        if self._resting and not self._analysed:
            self._analysed, self._found = True, figures(self._resting.findings)

    def _results(self) -> dict[str, Any]:
        return self._found | {"headset": self._headset_mark}

    def _figures(self) -> dict[str, Any]:
        return self._found

    def _news(self) -> object:
        return self._analysed

    def _cautions(self) -> Iterator[str]:
        with using("en"):
            found = self.problems
            if self.replayed and self._resting and not self._resting.by_events:
                found.append(
                    _(
                        "The recording has no eyes-open and eyes-closed events, so the eyes are "
                        "taken to be open at first and then closed, by the timings."
                    )
                )
        yield from found

    @property
    def _planned_seconds(self) -> float:
        return 2 * self._timings.most_seconds

    @property
    def _headset_mark(self) -> str:
        """A digest that tells one headset from another. A stream's own name may be a child's."""
        about = self._headset.device.description if self._headset.device else None
        return hashlib.sha256(about.name.encode()).hexdigest()[:8] if about else ""

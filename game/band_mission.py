"""A flight on band training: the same game, with a baseline in place of the calibration."""

from importlib import import_module
from typing import Any

from bci.bands.plan import plan as plan_steps
from bci.bands.session import BandSession
from bci.bands.sites import derivations
from bci.bands.training import BandTraining
from bci.feedback import Feedback, Phase
from bci.flying import Observer
from bci.language import _
from bci.signal.channels import site
from bci.sources.base import Stream
from bci.task import Listener
from game.activity import Booking
from game.clinic.band_results import blinded_runs
from game.mission import Mission, MissionPlan


def require_training(training: BandTraining, stream: Stream) -> None:
    """Raise InputError if this stream cannot be trained on in this way."""
    training.require_rate(stream.rate)
    derivations(training.site, stream.channels)
    plan_steps(training, stream)


class BandMission(Mission):
    fits = False
    training: BandTraining

    def __init__(self, booking: Booking, plan: MissionPlan, training: BandTraining) -> None:
        super().__init__(booking, plan)
        import_module("scipy.signal")  # now, since it would stall a frame
        self._bands: BandSession | None = None
        self._told = 0  # the runs that had been flown when a transfer run's result was last shown
        self.training, self.needs_places = training, False
        self.feedback = Feedback(Phase.BASELINE, waiting=True)

    @property
    def needs_quiet(self) -> bool:
        return self.feedback.phase is Phase.BASELINE

    @property
    def problem(self) -> str:
        return self._bands.problem if self._bands else ""

    @property
    def transfer_speed(self) -> float | None:
        bands = self._bands
        return bands.transfer_speed if bands and len(bands.runs) > self._told else None

    def leave_transfer_result(self) -> None:
        self._told = len(self._bands.runs) if self._bands else 0

    def figures(self) -> dict[str, Any]:
        """The baseline's and each run's microvolts, as JSON."""
        bands = self._bands
        return {
            "baseline": bands.baseline.figures() if bands and bands.baseline else None,
            "runs": [run.figures() for run in bands.runs] if bands else [],
            "amplitude_convention": "peak",
        }

    def update(self, dt: float) -> None:
        stream, sites = self._headset.stream, self.training.site
        if stream and len(stream.channels) == len(sites) == 1 and not site(stream.channels[0]):
            note = _("The headset does not say where its electrode is. Put it at {site}.")
            self.notes = (note.format(site=sites[0]),)
        else:
            self.notes = ()
        super().update(dt)

    def _require(self, stream: Stream) -> None:
        require_training(self.training, stream)

    @property
    def _planned_seconds(self) -> float:
        training = self.training
        return 1.5 * (training.baseline_seconds + training.runs * training.run_seconds)

    def _traced(self, stream: Stream) -> list[int]:
        return sorted(set(derivations(self.training.site, stream.channels).nonzero()[1].tolist()))

    def _open(
        self, stream: Stream, listeners: list[Listener], observers: list[Observer]
    ) -> BandSession:
        rule = self._plan.setup.rule
        self._bands = BandSession(self._headset, stream, self.training, rule, listeners, observers)
        return self._bands

    def _figures(self) -> dict[str, Any]:
        figures = super()._figures() | self.figures()
        return figures | ({"runs": blinded_runs(figures["runs"])} if self.blinded else {})

    def _news(self) -> object:
        return super()._news(), self.feedback.cycle

    def _results(self) -> dict[str, Any]:
        return super()._results() | self.figures()

"""A decoder that learns from its flight's probes, away from the frames, and replays exactly."""

import math
from collections import deque
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from functools import partial

import numpy as np

from bci.attention.examples import Examples
from bci.attention.methods import Method, fitting_of
from bci.attention.model import Model
from bci.flight.loop import Host
from bci.flight.probes import LEAD_IN
from bci.flight.steps import LEARNED, Block
from bci.sources.base import Stream

_MOST_PAIRS = 12  # the latest, so that a refit takes no longer in a long flight
_DUE_SECONDS = 3.0  # after a probe. A headset's flight takes the new model later if it must


def _refit(
    method: Method, model: Model, cued: Sequence[Block], probes: Sequence[Block], rate: float
) -> Model:
    examples = (Examples.cut(blocks, rate) for blocks in (cued, probes))
    whole = [e[np.array([model.guard.unbroken(raw) for raw in e.windows], bool)] for e in examples]
    if not all(0 < one.attention.sum() < len(one) for one in whole):
        return model
    return fitting_of(method).with_probes(model, *whole)


class Learner:
    """Refits the calibration's model after each probe, and says when the flight is to take it."""

    def __init__(
        self, flight: Host, stream: Stream, method: Method, model: Model, cued: Sequence[Block]
    ) -> None:
        self._flight, self._rate = flight, stream.rate
        self._job = partial(_refit, method, model, cued)
        self._pairs: deque[Sequence[Block]] = deque(maxlen=_MOST_PAIRS)
        self._future: Future[Model] | None = None
        self._due = math.inf
        # This game's own recording says at which samples its flight took each model.
        self._ours = any(event.name == LEAD_IN for event in stream.events)
        self._taken = [round(e.onset * stream.rate) for e in stream.events if e.name == LEARNED]

    def hear(self, pair: Sequence[Block]) -> None:
        """Starts a refit with one more probe."""
        self._pairs.append(pair)
        blocks, now = [block for one in self._pairs for block in one], self._flight.samples
        with suppress(BrokenExecutor):  # the flight goes on with the model that it has
            self._future = self._flight.start(partial(self._job, blocks, self._rate))
        recorded = min((sample for sample in self._taken if sample > now), default=math.inf)
        self._due = recorded if self._ours else now + _DUE_SECONDS * self._rate

    def take(self, end: int) -> Model | None:
        """Gives the new model, if the window that ends at this sample is the first to have it."""
        future, flight = self._future, self._flight
        if not future or end < self._due or flight.probing or (flight.live and not future.done()):
            return None
        self._future = None
        with suppress(BrokenExecutor):
            model = future.result()
            flight.save_change(LEARNED, sample=end)
            for observer in flight.observers:
                observer.on_learned(model)
            return model
        return None

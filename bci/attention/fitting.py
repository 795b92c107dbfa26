"""How a decoder is fitted. `methods.py` is the registry of the ways."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bci.arrays import Floats
from bci.attention.examples import Examples
from bci.attention.guard import Guard
from bci.attention.model import Model
from bci.sources.base import Stream


@dataclass(frozen=True)
class Trainer:
    """The headset and the working electrodes that a decoder is being fitted for."""

    guard: Guard
    stream: Stream

    def cleaned(self, examples: Examples) -> Iterator[Floats]:
        """Gives the windows as a decoder gets them: the working electrodes, detrended."""
        return map(self.guard.clean, examples.windows)


class Fitting(ABC):
    """How one choice of `--decoder` is fitted, and what a session should do around it."""

    needs_places = False  # it must know where the electrodes are
    guarded = True  # muscle, movement and eyes withhold its feedback
    learns_from_test = True  # once tested, it is fitted again on every cycle
    retired = False  # it is offered only to a child who has it already
    returns = False  # `carry_over` can start a later day from its model

    @abstractmethod
    def title(self) -> str:
        """Gives its name in the console, translated."""

    @abstractmethod
    def summary(self) -> str:
        """Tells a therapist what it rewards, in one translated sentence."""

    @abstractmethod
    def fit(self, trainer: Trainer, train: Examples, validation: Examples) -> Model:
        """A model from `train`. `validation` may shape its velocity, but never its scores."""

    def feature(self) -> str:
        """Says what it feeds back, translated, for the methods of a study's report."""
        return self.summary()

    def require(self, channels: Sequence[str]) -> None:
        """Raise InputError if it cannot be fitted on these working electrodes."""

    def follows_artefacts(self, model: Model, test: Examples) -> bool:
        """Whether eyes or muscle could account for what the model finds in `test`."""
        return False

    def with_practice(self, cued: Examples, practice: Examples, model: Model) -> Examples | None:
        """What to fit again on after closed-loop practice; None for no refit."""
        return None

    def carry_over(
        self, trainer: Trainer, earlier: Model, today: Examples
    ) -> tuple[Model, Model] | None:
        """An earlier day's model, moved to today's EEG: as it is tested, then as it would fly.

        None if it cannot be moved.
        """
        return None

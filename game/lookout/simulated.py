"""A simulated player, for a Lookout that nobody is watching."""

import random

from game.lookout.course import Trial

_DRIFTS_OFF, _COMES_BACK = 0.06, 0.3  # chances in each trial


class SimulatedPlayer:
    """Presses as a made-up child does, with spells of inattention that owe nothing to any EEG."""

    def __init__(self, seed: int) -> None:
        self._random = random.Random(seed)
        self._away = False

    def response_time(self, trial: Trial) -> float | None:
        """Gives the seconds after which it presses in this trial, or None if it does not."""
        draw = self._random
        self._away ^= draw.random() < (_COMES_BACK if self._away else _DRIFTS_OFF)
        chances = (0.6, 0.3) if self._away else (0.97, 0.08)
        if draw.random() >= chances[not trial.go]:
            return None
        return draw.gauss(0.42, 0.05) + draw.expovariate(1 / (0.25 if self._away else 0.08))

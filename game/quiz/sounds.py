"""The player's choice of sound, rendered away from the frames."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from bci.auditory.audio import Carrier, Mix, render
from bci.auditory.stimuli import Side, Stimulus, draw_stimulus

Rendering: TypeAlias = Future[NDArray[np.int16]]
LEAST_VOLUME = 10


class Sounds:
    def __init__(self, mix: Mix, beeps: bool = True) -> None:
        self.mix, self.beeps = mix, beeps
        self.rate = 500.0  # of the EEG, once it is known
        self._renderer = ThreadPoolExecutor(1, "quiz-sounds")

    def set_volume(self, percent: int) -> None:
        self.mix = replace(self.mix, volume=min(max(percent, LEAST_VOLUME), 100))

    def set_carrier(self, carrier: str) -> None:
        """Chooses the sound: `music`, `nature` or `tones`."""
        self.mix = replace(self.mix, carrier=cast(Carrier, carrier))

    def set_spatial(self, spatial: bool) -> None:
        self.mix = replace(self.mix, spatial=spatial)

    def trial(self, stimulus: Stimulus) -> Rendering:
        return self._renderer.submit(render, stimulus, self.mix)

    def sample(self, ear: int | None, epochs: int = 2, apart: bool = False) -> Rendering:
        """Renders one ear's stream, or both. `apart` lets nothing reach the other ear."""
        stimulus = draw_stimulus(self.rate, epochs, np.random.default_rng(0), self.beeps)
        mix = replace(self.mix, spatial=False) if apart else self.mix
        return self._renderer.submit(render, stimulus, mix, None if ear is None else Side(ear))

    def close(self) -> None:
        self._renderer.shutdown(wait=False, cancel_futures=True)

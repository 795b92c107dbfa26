"""What the quiz's sounds evoke in a simulated listener, to be added to any background.

Published (Nicacio 2019): a steady-state response of 0.2-1 µV, about 20% larger when attended.

Fitted, so that a method scores here what it scored on adults:
- The event-related effect: a 6 µV P3 and a 4.2 µV negativity after every attended beep. With it,
  plain LDA scores about 85% in 5 s, as Hill and Schölkopf (2012) did.
- The lateral effect: attending to a pure stream adds a steady-state source over the far frontal
  lobe. With it, the modular decoder scores about 61%, as Nicacio did with music. It is larger
  than the published response itself, and is absent while there are beeps to attend to.

Assumed: every place, latency and spread, the lapses, and that nothing habituates, whatever the
carrier and the listener's age. A score on this listener is no evidence about a real one.
"""

from collections.abc import Sequence

import numpy as np

from bci.arrays import Floats
from bci.auditory.stimuli import Side, Stimulus
from bci.signal.channels import position
from bci.sources.simulator.pilot import PROFILES, Pilot

_STEADY_UV = (0.2, 1.0)  # published: amplitude at the best place, drawn for each person
_STEADY_GAIN = 0.2  # published: when attended
_STEADY_WOBBLE = 0.1  # SD of the log amplitude from trial to trial, attended or not
EFFECT_UV = 6.0  # fitted with bci.evaluation.auditory_published, on the typical pilot
_LATERAL_UV = 1.8  # fitted with the modular decoder, on the typical pilots of seeds 100-119
_LATERAL_PLACE = (0.7, 0.4)  # near F8 or F7, where that decoder looks
_HABITUATION_SECONDS = 3.0  # time constant, from the start of each sound
_OBLIGATORY_UV = 3.0  # N1-P2, which every event evokes
_PERSON_SPREAD = 0.15  # SD of the log size
_PERSON_LATENCY = 0.025  # SD in seconds, as are the next two
_EVENT_JITTER = 0.025
_ONSET_ERROR = 0.010  # of a whole trial: no sound card starts exactly when it is told to
_MIND_STEP = 0.1
_WAVE_SECONDS = 0.9


def _bump(times: Floats, latency: float, width: float) -> Floats:
    return np.asarray(np.exp(-0.5 * ((times - latency) / width) ** 2))


class Hearing:
    """A listener. `person` seeds the anatomy; `seed`, all that happens today.

    `effect_uv` is the attended P3 of the typical profile. `habituation`, from 0 to 1, is the share
    of the event-related effect that fades away in each spell of listening.
    """

    def __init__(
        self,
        profile: str,
        channels: Sequence[str],
        person: int,
        seed: int,
        *,
        effect_uv: float = EFFECT_UV,
        habituation: float = 0.0,
    ) -> None:
        body, self._rng = np.random.default_rng([person, 7]), np.random.default_rng([seed, 8])
        self._profile, self._habituation = PROFILES[profile], habituation
        self._strength = self._profile.effect / PROFILES["typical"].effect
        sites = np.array([position(name) or (np.inf, np.inf) for name in channels])

        def pattern(x: float, y: float, microvolts: float) -> Floats:
            distance = np.linalg.norm(sites - (x, y) - body.normal(0, 0.08, 2), axis=1)
            return microvolts * _bump(distance, 0.0, 0.45)

        def size() -> float:
            return float(np.exp(body.normal(0, _PERSON_SPREAD)))

        # Each ear projects to the far hemisphere, and no two ears are alike: a decoder that
        # takes that difference for attention will answer when nobody is attending.
        steady = [np.clip(a * size(), *_STEADY_UV) for a in [body.uniform(*_STEADY_UV)] * 2]
        effect = effect_uv * self._strength * size()
        self._patterns = np.column_stack(
            [
                pattern(0.15, 0.25, steady[Side.LEFT]),
                pattern(-0.15, 0.25, steady[Side.RIGHT]),
                pattern(0.12, 0.15, _OBLIGATORY_UV * size()),
                pattern(-0.12, 0.15, _OBLIGATORY_UV * size()),
                pattern(0.0, 0.25, -0.7 * effect),  # the negative difference wave
                pattern(0.0, -0.3, effect),  # P3
            ]
        )
        self._latency = body.normal(0, _PERSON_LATENCY)
        self._phases = body.uniform(0, 2 * np.pi, 2)
        (x, y), lateral = _LATERAL_PLACE, _LATERAL_UV * self._strength
        frontal = [pattern(far * x, y, lateral) for far in (1, -1)]
        self._patterns = np.column_stack([self._patterns, *frontal])
        self._start, self._rate = 0.0, 1.0
        self._sources: Floats = np.zeros((self._patterns.shape[1], 1))

    def respond(self, stimulus: Stimulus, attended: Side | None) -> Floats:
        """Gives the response from the start of the sound, as (channels, samples) in µV."""
        return self._patterns @ self._activity(stimulus, attended)

    def play(self, start: float, stimulus: Stimulus, attended: Side | None) -> None:
        """Notes for `evoked` that the sound reaches the ears at this time."""
        self._start, self._rate = start, stimulus.rate
        self._sources = np.pad(self._activity(stimulus, attended), ((0, 0), (1, 1)))

    def evoked(self, times: Floats) -> Floats:
        """Gives the last sound's response at these seconds, as (channels, samples) in µV."""
        index = np.rint((times - self._start) * self._rate).astype(np.intp) + 1
        return np.asarray(self._patterns @ self._sources.take(index, axis=1, mode="clip"))

    def _activity(self, stimulus: Stimulus, attended: Side | None) -> Floats:
        rng, rate = self._rng, stimulus.rate
        times = np.arange(stimulus.samples) / rate - rng.normal(0, _ONSET_ERROR)
        pilot = Pilot(self._profile, rng)
        pilot.follow("attention")
        steps = np.arange(0, stimulus.seconds, _MIND_STEP)
        attention = np.interp(times, steps, [pilot.step(_MIND_STEP) for __ in steps])
        sources = np.zeros((self._patterns.shape[1], len(times)))
        fresh = 1 + self._habituation * np.expm1(-times / _HABITUATION_SECONDS)
        for side in Side:
            heed = attention * (side is attended)
            gain = np.exp(rng.normal(0, _STEADY_WOBBLE))
            gain *= 1 + _STEADY_GAIN * min(self._strength, 1.0) * heed
            phase = 2 * np.pi * stimulus.hertz[side] * times + self._phases[side]
            sources[side] = gain * np.sin(phase)
            if stimulus.pure:
                # A quarter cycle on, so that no reference makes the two sources cancel.
                sources[6 + side] = heed * np.cos(phase)
            for onset in stimulus.onsets[:, side]:
                span = slice(round(onset * rate), round((onset + _WAVE_SECONDS) * rate))
                since = times[span] - onset - self._latency
                sources[2 + side, span] += _bump(since, 0.2, 0.035) - _bump(since, 0.12, 0.025)
                since = since - rng.normal(0, _EVENT_JITTER)
                size = heed[span.start] * fresh[span.start]
                sources[4, span] += size * _bump(since, 0.2, 0.045)
                sources[5, span] += size * _bump(since, 0.38, 0.07)
        return sources

"""The rover's frequencies and timings, and the steps that each job is made of."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from bci.errors import InputError
from bci.formats.recording import Event
from bci.language import _
from bci.steady_state.feedback import DIRECTIONS, Job, Move
from bci.steady_state.methods import Method
from bci.steady_state.requirements import LOWEST_HERTZ, listed

BASELINE, REST, DRIVE = "baseline", "uncued", "drive"
SCAN_EPOCHS = 11  # for one estimate of coherence (Tannus 2014, section 4.2)
PUBLISHED_EPOCH_SECONDS = 4.0  # the same section. The default scan's epochs last 1 s
_NUMBER = re.compile(r"\s*([0-9]{1,4}(?:[.,][0-9]+)?)\s*(?:hz)?\s*", re.IGNORECASE)

Hertz = Annotated[float, Field(ge=4, le=60)]
Frequencies = Annotated[tuple[Hertz, ...], Field(min_length=3, max_length=3)]


class Timings(BaseModel):
    """The rover's lights, method and timings, as a protocol's TOML file gives them."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    # Above a child's alpha and below 15-25 Hz, the range that most provokes seizures. Not
    # whole numbers, at whose multiples amplifiers and displays make lines of their own.
    frequencies: Frequencies = Field(
        default=(13.4, 12.4, 14.4), description="Forward, left, right."
    )
    method: Method = Field(default=Method.DEFAULT, description="How the gaze is decoded.")
    window: float = Field(default=4.0, ge=1, le=12, description="The longest window, in seconds.")
    lights: Literal["screen", "leds", "steady"] = Field(
        default="screen", description="Where the flicker is. Steady has none, and is for demos."
    )
    baseline_seconds: float = Field(default=20.0, ge=0, le=300, description="With the lights off.")
    cue_seconds: float = Field(default=20.0, ge=2, le=60, description="Of each spoken target.")
    cues: int = Field(default=9, ge=1, le=30, description="Of each direction, in the test.")
    hold_seconds: float = Field(default=2.0, ge=0.5, le=10, description="That a command lasts.")
    scan: tuple[Hertz, ...] = Field(
        default=(7.4, 8.4, 9.4, 10.4, 11.4, 12.4, 13.4, 14.4),
        min_length=3,
        max_length=30,
        description="The frequencies that the scan tries.",
    )
    scan_method: Literal["default", "published"] = Field(
        default="default", description="Published has 4 s epochs, and rejects artefacts."
    )
    scan_seconds: float = Field(default=12.0, ge=12, le=300, description="Of each light.")
    scan_rest_seconds: float = Field(default=3.0, ge=3, le=300, description="After each light.")

    @model_validator(mode="after")
    def _scan_has_its_epochs(self) -> Self:
        least = SCAN_EPOCHS * PUBLISHED_EPOCH_SECONDS
        if self.scan_method == "published" and self.scan_seconds < least:
            message = _("The published scan needs scan_seconds of {least:g} or more.")
            raise ValueError(message.format(least=least))
        return self


@dataclass(frozen=True)
class Trial:
    """A stretch of a recording in which one known frequency was watched."""

    onset: float  # seconds from the first sample
    seconds: float  # 0 if the file does not say
    hertz: float


@dataclass(frozen=True)
class Step:
    """A stretch of a job with the same lights and the same cue."""

    name: str  # its event: a cue is named by its frequency, so that `evaluate` can read a session
    samples: int
    lights: tuple[float, ...] = (0.0, 0.0, 0.0)
    cue: Move | None = None


def trials_in(events: Iterable[Event]) -> list[Trial]:
    """Events named by a number are trials at that many hertz."""
    found = [(event, _NUMBER.fullmatch(event.name)) for event in events]
    trials = [Trial(e.onset, e.duration, float(m[1].replace(",", "."))) for e, m in found if m]
    return sorted((trial for trial in trials if trial.hertz), key=lambda trial: trial.onset)


def cues_in(events: Iterable[Event]) -> list[Trial]:
    """Reads a replayed file's trials; none if a number is too low for a light, and so a code."""
    trials = trials_in(events)
    return trials if all(trial.hertz >= LOWEST_HERTZ for trial in trials) else []


def fitted_to(protocol: Timings, events: Iterable[Event]) -> Timings:
    """Gives the timings with the frequencies of a replayed file's own trials."""
    hertz = sorted({trial.hertz for trial in cues_in(events)})
    if set(hertz) <= set(protocol.frequencies):
        return protocol
    if len(hertz) != len(DIRECTIONS):
        message = _(
            "The rover has three lights, but this file's trials are at {hertz} Hz. Score it with: "
            "neurorocket evaluate steady-state"
        )
        raise InputError(message.format(hertz=listed(hertz)))
    return protocol.model_copy(update={"frequencies": tuple(hertz)})


def plan(job: Job, protocol: Timings, rate: float, seed: int, drive_seconds: float) -> list[Step]:
    """Gives a job's steps, from its baseline on. `seed` orders the cues, or the scan's lights."""
    rng, lights = np.random.default_rng([seed, 8]), protocol.frequencies
    like_the_rests = job is Job.SCAN and protocol.scan_method == "published"
    baseline = protocol.scan_rest_seconds if like_the_rests else protocol.baseline_seconds
    steps = [Step(BASELINE, round(baseline * rate))]
    if job is Job.DRIVE:
        steps.append(Step(DRIVE, round(drive_seconds * rate), lights))
    elif job is Job.SCAN:
        for hertz in rng.permutation(sorted(set(protocol.scan))).tolist():
            length = round(protocol.scan_seconds * round(rate))
            steps.append(Step(f"{hertz:g}", length, (hertz, 0.0, 0.0), Move.FORWARD))
            steps.append(Step(REST, round(protocol.scan_rest_seconds * rate)))
    else:
        order: list[int] = []
        while len(order) < 3 * protocol.cues:  # shuffled in threes, and never twice running
            three = rng.permutation(3).tolist()
            order += three if order[-1:] != three[:1] else []
        length = round(protocol.cue_seconds * rate)
        steps += [Step(f"{lights[k]:g}", length, lights, DIRECTIONS[k]) for k in order]
    return [step for step in steps if step.samples]


def plan_replay(protocol: Timings, trials: list[Trial], rate: float, samples: int) -> list[Step]:
    """Plans the test, with a recording's trials as its cues."""
    steps, at, lights = [], 0, protocol.frequencies
    onsets = [min(max(round(trial.onset * rate), 0), samples) for trial in trials]
    for trial, start, limit in zip(trials, onsets, [*onsets[1:], samples], strict=True):
        end = min(start + round((trial.seconds or protocol.cue_seconds) * rate), limit)
        steps.append(Step(REST, start - at, lights) if at else Step(BASELINE, start))
        cue = DIRECTIONS[lights.index(trial.hertz)]
        steps.append(Step(f"{trial.hertz:g}", end - start, lights, cue))
        at = end
    return [step for step in steps if step.samples]

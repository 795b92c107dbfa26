"""Lookout's settings, and the fixed order of pictures that follows from them."""

import random
import zlib
from enum import StrEnum
from itertools import pairwise
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from bci.language import _
from game.content.paths import LEVELS
from game.content.toml_file import load_toml, timings_file


class Part(StrEnum):
    """The parts of an attempt, in their order. Practice is never scored."""

    PRACTICE = "practice"
    WATCH = "watch"  # few go trials: staying alert
    HOLD = "hold"  # mostly go trials: holding back


class LookoutTimings(BaseModel):
    """A form of the task. The defaults are usual practice, and are not a published protocol."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    interval_seconds: float = Field(default=2.0, ge=1, le=5)  # 1 s keeps inside the flash limits
    shown_seconds: float = Field(default=0.25, ge=0.1, le=0.5)
    void_under_seconds: float = Field(default=0.2, ge=0, le=0.3)
    watch_trials: int = Field(default=80, ge=4, le=400)
    watch_go_share: float = Field(default=0.2, ge=0.05, le=0.95)
    hold_trials: int = Field(default=40, ge=4, le=400)
    hold_go_share: float = Field(default=0.8, ge=0.05, le=0.95)
    practice_trials: int = Field(default=10, ge=2, le=40)
    practice_pass: float = Field(default=0.8, ge=0.6, le=1)
    practice_rounds: int = Field(default=3, ge=1, le=5)
    correction: float = Field(default=0.5, ge=0.1, le=1)

    @property
    def form(self) -> str:
        """A code for the settings that move the scores; "" for the usual ones.

        Only attempts of one form are compared with each other.
        """
        changed = self.model_dump(exclude_defaults=True)
        scored = sorted((k, float(v)) for k, v in changed.items() if not k.startswith("practice"))
        return f"{zlib.crc32(repr(scored).encode()):08x}"[:4] if scored else ""

    @property
    def seconds(self) -> float:
        """The length of the two scored parts."""
        return (self.watch_trials + self.hold_trials) * self.interval_seconds

    def sequence(self, part: Part) -> tuple[bool, ...]:
        """Gives a part's trials, True for go. They are the same for every child on every visit.

        The rarer picture comes once in each of as many equal stretches, at a scattered place. So
        the start and the end of a part are equally hard.
        """
        count, share = {
            Part.PRACTICE: (self.practice_trials, 0.5),
            Part.WATCH: (self.watch_trials, self.watch_go_share),
            Part.HOLD: (self.hold_trials, self.hold_go_share),
        }[part]
        rare = max(round(count * min(share, 1 - share)), 1)
        edges = [index * count // rare for index in range(rare + 1)]
        # Python promises that `random()` repeats in every version, and not that `shuffle` does.
        scatter = random.Random(list(Part).index(part) + 1)
        places = {a + int(scatter.random() * (b - a)) for a, b in pairwise(edges)}
        return tuple((index in places) == (share <= 0.5) for index in range(count))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.watch_go_share > self.hold_go_share:
            message = _("Part 1 must have fewer stars than part 2. Lower watch_go_share.")
            raise ValueError(message)
        return self


def load_lookout_timings(name: str | Path | None) -> LookoutTimings:
    """Reads a shipped form by its name, or a TOML file. Raises InputError if it cannot be used."""
    return load_toml(timings_file(name or "default", LEVELS / "lookout"), LookoutTimings)

"""What a study gives every child alike, and how a session departed from it."""

from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Self

from pydantic import BaseModel, ConfigDict, ValidationError

from bci.attention.methods import Method
from bci.attention.protocol import Protocol
from bci.bands.training import BandTraining
from bci.language import _
from game.clinic.band_results import training_of
from game.clinic.sessions import SavedSession
from game.clinic.settings import PlayerSettings
from game.flight.level import Level
from game.toml_file import is_shipped_level, load_level, load_protocol
from game.trainings import USUAL, presets

PARTS = ("feedback", "level", "timings")
_RUN_TIMINGS = {"baseline_seconds", "runs", "run_seconds", "transfer_runs"}
_NOT_THE_FEEDBACK = {"name", "thresholds_uv", *_RUN_TIMINGS}


class Treatment(BaseModel):
    """It holds values and no file names, so editing a file later changes no study."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    decoder: Method
    training: BandTraining | None  # in place of the decoder and its timings
    protocol: Protocol
    level: Level
    shipped_level: bool  # then it takes the look of the child's planet

    @classmethod
    def of(cls, settings: PlayerSettings) -> Self:
        """What a child with these settings flies. Raises InputError if their level is lost."""
        training = settings.training or presets()[USUAL]
        return cls(
            decoder=settings.decoder,
            training=training if settings.band_training else None,
            protocol=settings.protocol or load_protocol("default"),
            level=load_level(settings.level),
            shipped_level=is_shipped_level(settings.level),
        )

    def unnamed(self) -> Self:
        """A therapist's own name for a training may be a child's, and a study outlasts them."""
        if not self.training or self.training in presets().values():
            return self
        return self.model_copy(update={"training": self.training.model_copy(update={"name": ""})})

    @property
    def words(self) -> str:
        """In a line, translated."""
        if training := self.training:
            feedback = _("{name} at {site} ({bands}), {runs} × {seconds:g} s").format(
                name=training.title,
                site=", ".join(training.site),
                bands=", ".join(band.hertz for band in training.bands),
                runs=training.runs,
                seconds=training.run_seconds,
            )
        else:
            feedback = _("{name} decoder, {cycles} cycles, {seconds:g} s of flight").format(
                name=self.decoder.training.title(),
                cycles=self.protocol.cycles,
                seconds=self.protocol.flight_seconds,
            )
        return f"{feedback} · {self.level.title}"


def deviations(flights: Sequence[SavedSession], fixed: Treatment | None) -> dict[str, set[str]]:
    """Session id -> the `PARTS` in which it differs from `fixed`, or else from most flights."""
    flown = {flight.id: _flown(flight) for flight in flights}
    if fixed:
        usual = _parts(fixed.decoder, fixed.training, fixed.protocol, fixed.level)
    else:
        columns = zip(*flown.values(), strict=True)
        usual = tuple(Counter(column).most_common(1)[0][0] for column in columns)
    return {
        key: {
            name for name, ours, theirs in zip(PARTS, usual, parts, strict=True) if ours != theirs
        }
        for key, parts in flown.items()
    }


def _flown(session: SavedSession) -> tuple[Hashable, ...]:
    setup = session.setup
    with suppress(ValidationError, KeyError):
        protocol, level = Protocol(**setup.get("protocol", {})), Level(**setup["level"])
        return _parts(setup["decoder"], training_of(session), protocol, level)
    return (None,) * len(PARTS)


def _parts(
    decoder: str, training: BandTraining | None, protocol: Protocol, level: Level
) -> tuple[Hashable, ...]:
    rules = level.model_dump_json(exclude={"sky", "planet"})
    if training:
        feedback = training.model_dump_json(exclude=_NOT_THE_FEEDBACK)
        return feedback, rules, training.model_dump_json(include=_RUN_TIMINGS)
    return str(decoder), rules, protocol

"""What a study gives every child alike, and how a session departed from it."""

from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Self

from pydantic import ValidationError

from bci.bands.protocol import BEFORE_PROBES, STILL_BASELINE, BandProtocol
from game.clinic.children.settings import PlayerSettings
from game.clinic.interfaces.kinds import Kind, Selection, kind_for, kind_of
from game.clinic.recordings.sessions import SavedSession
from game.clinic.station.protocols import presets
from game.content.level import Level
from game.content.toml_file import is_shipped_level, load_level

PARTS = ("feedback", "level", "timings")


class Treatment(Selection):
    """A training and a level. It holds values and no file names, so no edit changes a study."""

    level: Level
    shipped_level: bool  # then it takes the look of the child's planet
    still_baseline: bool = True  # a study that lacks this key began when every baseline was still

    @classmethod
    def of(cls, settings: PlayerSettings) -> Self:
        """Gives what a child with these settings flies. Raises InputError for a lost level."""
        level, shipped = load_level(settings.level), is_shipped_level(settings.level)
        selection = dict(Selection.of(settings))
        return cls(**selection, level=level, shipped_level=shipped, still_baseline=False)

    @property
    def band_protocol(self) -> BandProtocol | None:
        """The band training as it is flown: a study keeps the baseline that it began with."""
        if self.training and self.still_baseline:
            return self.training.model_copy(update=STILL_BASELINE)
        return self.training

    def unnamed(self) -> Self:
        """Drops a therapist's name for a protocol: it may be a child's, whom a study outlasts."""
        if not self.training or self.training in presets().values():
            return self
        return self.model_copy(update={"training": self.training.model_copy(update={"name": ""})})

    def before_probes(self) -> Self:
        """Gives it as a study that began without probes or fitted filters goes on flying it."""
        bands = self.training and self.training.model_copy(update=BEFORE_PROBES)
        timings = self.protocol.model_copy(update={"probes": False})
        return self.model_copy(update={"training": bands, "protocol": timings})

    @property
    def words(self) -> str:
        """Describes the treatment in one translated line."""
        return f"{kind_for(self).words().treatment} · {self.level.title}"


def deviations(flights: Sequence[SavedSession], fixed: Treatment | None) -> dict[str, set[str]]:
    """Gives, by session id, the `PARTS` in which each differs from `fixed`, or else from most."""
    flown = {flight.id: _flown(flight) for flight in flights}
    if fixed:
        usual = _parts(kind_for(fixed), fixed.level)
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
    with suppress(ValidationError, KeyError):
        return _parts(kind_of(session.setup), Level(**session.setup["level"]))
    return (None,) * len(PARTS)


def _parts(kind: Kind, level: Level) -> tuple[Hashable, ...]:
    feedback, timings = kind.compared()
    return feedback, level.model_dump_json(exclude={"sky", "planet"}), timings

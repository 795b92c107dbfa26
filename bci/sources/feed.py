"""A headset's samples as they are sent: every channel, in its own unit, with its time stamps."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from bci.arrays import Floats


@dataclass(frozen=True)
class Description:
    """What a sender says of its stream."""

    name: str
    rate: float  # as declared; 0 if it is not
    labels: tuple[str, ...]  # "" where there is none
    kinds: tuple[str, ...]
    units: tuple[str, ...]
    device: str = ""
    all_eeg: bool = False  # its profile vouches for every channel
    notes: tuple[str, ...] = ()
    count_uv: float = 0.0  # microvolts a count, if its make sends counts
    added: int = 0  # of its channels, the last are spare inputs and counters that BrainFlow adds


@dataclass(frozen=True, order=True)
class Origin:
    """The sender of an LSL stream. Every headset of a make may give its stream the same name."""

    source_id: str = ""
    host: str = ""
    uid: str = ""  # new each time that the sender starts

    @property
    def headset(self) -> tuple[str, str]:
        """What stays the same when the sender starts again."""
        return self.source_id, self.host

    def __str__(self) -> str:
        return " · ".join(filter(None, self.headset))


@dataclass(frozen=True)
class Connection:
    """How a feed stands with its headset."""

    trouble: str = ""  # why no samples come, with the remedy, if the feed can tell
    offer: Origin | None = None  # a sender that may be this headset, or another child's
    warning: str = ""
    awaited: Origin = Origin()  # the sender that the offer would replace


class Feed(Protocol):
    """A live sender's raw samples and their time stamps. No method waits."""

    kind: str  # as a session's record names its source
    patience: float  # seconds that opening it may take

    def description(self) -> Description | None:
        """The description, or None until it is open. Raises InputError if it cannot be used."""

    def pull(self, most: int) -> tuple[Floats, Floats]:
        """Gives (channels, samples) and their stamps in seconds, once there is a description."""

    def close(self) -> None: ...


@runtime_checkable
class Reconnecting(Protocol):
    """A feed that finds its headset again, and asks when it cannot be sure that it is the same."""

    connection: Connection

    def accept(self, offer: Origin) -> None:
        """Goes on with the sender on offer: someone has said that it is this player's."""


@runtime_checkable
class Switchable(Protocol):
    """A feed with spare inputs that send nothing until they are switched on."""

    def use(self, labels: Collection[str]) -> None:
        """Says which channels are in use."""

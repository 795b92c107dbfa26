"""What the rest of the program asks of a kind of training, and the registry of the kinds.

To add one, write a subclass of `Kind` and give it a line in `REGISTRY`. docs/extending.md has an
example.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, JsonValue, ValidationError

from bci.attention.methods import Method
from bci.attention.timings import Timings
from bci.bands.protocol import BandProtocol
from bci.errors import InputError
from bci.feedback import Phase
from bci.flight.flying import Loop
from bci.language import _
from bci.sources.base import Stream
from game.clinic.children.settings import PlayerSettings
from game.clinic.measures.figures import Summary, Trace, Trend
from game.clinic.recordings.files import Damage
from game.clinic.recordings.sessions import SavedSession
from game.clinic.station.protocols import own_protocol
from game.clinic.storage.saves import Saves
from game.content.toml_file import load_timings

# Each is "module:class". They are named and not imported, since they are built on the clinic.
REGISTRY = [
    "game.training.decoder.kind:DecoderKind",
    "game.training.bands.kind:BandKind",
]
_TRACED = ("Fp1", "Fz", "C3", "Cz", "C4", "Pz", "O1", "O2")  # in the live view, of a larger cap

Json = dict[str, Any]


class Selection(BaseModel):
    """What a child or a study is set to train on. The first three have their released names."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    decoder: Method
    training: BandProtocol | None  # in place of the decoder and its timings
    protocol: Timings
    kind: str = ""  # the key of any other kind, in place of those two
    own: JsonValue = None  # its settings

    @classmethod
    def of(cls, settings: PlayerSettings) -> "Selection":
        """Gives what a child with these settings trains on."""
        return Selection(
            decoder=settings.decoder,
            training=own_protocol(settings) if settings.band_training else None,
            protocol=settings.protocol or load_timings("default"),
            kind=settings.training_kind,
            own=settings.games.get(settings.training_kind),
        )

    @property
    def band_protocol(self) -> BandProtocol | None:
        """The band training as it is flown."""
        return self.training


@dataclass(frozen=True)
class Offer:
    """One way to train that a therapist can pick."""

    label: str
    note: str
    changes: Json  # to a `Selection`; see `selecting`
    timed: bool = True  # the child's timings apply to it


def selecting(
    decoder: Method | None = None, training: BandProtocol | None = None, kind: str = ""
) -> Json:
    """Gives the changes to a `Selection` that pick one of these; or none, if none is given."""
    changes: Json = {"training": training, "kind": kind} if decoder or training or kind else {}
    return changes | ({"decoder": Method(decoder)} if decoder else {})


def with_selection(settings: PlayerSettings, changes: Json) -> PlayerSettings:
    """Gives a child's settings with these changes. They keep their protocol for another day."""
    if not changes:
        return settings
    new = {"band_training": bool(changes["training"]), "training_kind": changes["kind"]}
    new["decoder"] = changes.get("decoder", settings.decoder)
    if changes["training"] not in (None, own_protocol(settings)):
        new["training"] = changes["training"]
    return settings.model_copy(update=new)


@dataclass(frozen=True)
class Words:
    """How screens and reports speak of one kind, as it is set. All is translated."""

    title: str  # in a list of sessions
    treatment: str  # a line for a study: what is trained, and for how long
    feature: str  # for a study's methods: what is fed back,
    processing: str = ""  # how the EEG is read and when feedback is withheld,
    schedule: str = ""  # and how long each part lasts
    setting: str = ""  # under a session in a report; else the title
    live: str = ""  # under the child's name in the live view
    parents: str = ""  # how the game works, for a handout
    rewarded: str = ""  # what the time with a score above 0 is called; else "Time in reward"
    threshold: str = ""  # what the dotted line on a chart of the speed is
    electrodes: str = ""  # with {good} and {total}
    to_try: str = ""  # for a child who shows no sign of control
    doubt: str = ""  # what its probes cannot tell from control, if anything


class Kind(ABC):
    """One kind of training, as it is set for a child, a study or a saved session.

    Only `key`, `name`, `summary` and `loop` are required. With the other defaults it is picked by
    its key, flies for the child's `flight_seconds`, and hides all its results while blinded.
    """

    key: str  # saved with each session, so it never changes
    phases: tuple[Phase, ...] = ()  # those before the flight
    timed = True  # the child's timings apply to it
    fits = False  # a model, for which a second process is started
    sites: tuple[str, ...] = ()  # where it is trained, if the therapist chose that
    needs_places = False  # an unlabelled headset must be given a montage first
    comparable = False  # between days, so that it has `levels`
    reads_attention = False  # a score above 0 may be called attention
    suits_film = False  # it can start from a baseline on a film, with no cues to learn from
    film = False  # this flight dims a film, in place of showing the rocket
    memory = Loop.memory  # that of its loop: the seconds of EEG that one decision reads

    def __init__(self, timings: Timings, own: JsonValue = None) -> None:
        self.timings, self.own = timings, own

    @classmethod
    @abstractmethod
    def name(cls) -> str:
        """Gives its short name, in the current language."""

    @classmethod
    @abstractmethod
    def summary(cls) -> str:
        """Tells a therapist what it rewards, in one translated sentence."""

    # Choosing it

    @classmethod
    def offers(cls, saves: Saves, settings: PlayerSettings | None) -> Sequence[Offer]:
        """Lists its choices for a child with these settings; or with none, for a study."""
        return [Offer(cls.name(), cls.summary(), selecting(kind=cls.key), cls.timed)]

    @classmethod
    def stand_in(cls, settings: PlayerSettings, demo: bool) -> Offer | None:
        """Offers itself for today, if it can take over from a kind that failed its test."""
        return None

    @classmethod
    def console_tabs(cls) -> Sequence[type]:
        """Gives subclasses of `ChildTab`, with a child's settings for it."""
        return ()

    @classmethod
    def selected(cls, selection: Selection) -> Self | None:
        """Gives it as it is set, if it is the kind that is selected."""
        return cls(selection.protocol, selection.own) if selection.kind == cls.key else None

    @classmethod
    def flown(cls, setup: Mapping[str, Any]) -> Self | None:
        """Gives it as it was set, if a session with this `setup` flew on it."""
        mine = setup.get("decoder") == cls.key
        return (
            cls(Timings(**{"probes": False} | setup["protocol"]), setup.get("own"))
            if mine
            else None
        )

    def setup(self) -> Json:
        """Gives what a session saves of it, for `flown` to read."""
        return {"decoder": self.key, "protocol": self.timings.model_dump(), "own": self.own}

    # Flying it

    def recall(self, saves: Saves, today: SavedSession) -> None:
        """Takes what it needs from the child's earlier sessions."""

    def require(self, stream: Stream) -> None:
        """Raises InputError if this stream will not do. The helmet check asks in every frame."""

    def notes(self, stream: Stream | None) -> tuple[str, ...]:
        """Gives warnings to show with the headset's."""
        return ()

    @abstractmethod
    def loop(self, stream: Stream) -> Loop:
        """Makes the session's feedback loop, which has its plan and its readings."""

    @property
    def probes(self) -> bool:
        """Whether its flights are to have probes."""
        return self.timings.probes

    def needed(self, stream: Stream) -> list[int]:
        """Gives the rows that must each read a head; or none, if any two will do."""
        return []

    def seconds(self) -> dict[Phase, float]:
        """Gives how long each phase is planned to last."""
        return {Phase.FLIGHT: self.timings.flight_seconds}

    def traced(self, stream: Stream) -> list[int]:
        """Gives the rows whose traces the live view shows: a few, from front to back."""
        rows = sorted(range(len(stream.channels)), key=lambda r: stream.channels[r] not in _TRACED)
        return sorted(rows[: len(_TRACED)])

    def figures(self) -> Json:
        """Gives its own results so far, which are saved and printed."""
        return {}

    def origin(self) -> Json:
        """Gives what it took from earlier sessions, which is only saved."""
        return {}

    def can_replay(self, donor: SavedSession) -> bool:
        """Says whether a yoked flight of this kind may replay that session's speeds."""
        return kind_of(donor.setup).compared()[0] == self.compared()[0]

    # Explaining a saved session

    def words(self) -> Words:
        treatment = _("{name}, {seconds:g} s of flight")
        treatment = treatment.format(name=self.name(), seconds=self.timings.flight_seconds)
        return Words(self.name(), treatment, f"{self.name()}: {self.summary()}")

    def compared(self) -> tuple[Hashable, Hashable]:
        """Gives its feedback and its timings, in forms that are equal for the same treatment."""
        return (self.key, repr(self.own)), self.timings.flight_seconds

    def trained_signal(self) -> Hashable:
        """Gives what is equal for the sessions whose probes are gathered into one verdict."""
        return self.compared()[0]

    def shown_while_blinded(self, results: Json) -> Json:
        """Gives those of its own results that cannot show an arm."""
        return {}

    def levels(self, results: Json) -> dict[str, float]:
        """Gives a flight's trained signal, where it can be compared between days; else nothing.

        The keys are `baseline`, `runs` and `transfer`, and `muscle` for what muscle alone would
        read in the runs. Each is above 0, and higher is the way of the training.
        """
        return {}

    @classmethod
    def trends(cls, flights: Sequence[Summary]) -> Iterable[Trend]:
        """Gives its own charts of progress, over a child's flights on it."""
        return ()

    def traces(self, saves: Saves, session: SavedSession) -> Sequence[Trace]:
        """Gives what a review draws against thresholds. With none, it draws the score."""
        return ()

    def without_rejected(self, saves: Saves, session: SavedSession, damage: Damage) -> Json:
        """Gives those of its own results that the session's rejected stretches change."""
        return {}

    def report_detail(self, saves: Saves, session: SavedSession, summary: Summary) -> object:
        """Gives `own` to assets/reports/training-KEY.html, if there is such a section."""
        return None

    def trained_screen(self, console: Any, session: SavedSession, summary: Summary) -> Any:
        """Makes the console's screen behind "What was trained", if it has one."""
        return None

    def export_cells(self, session: SavedSession) -> Json:
        """Gives cells for the session's row, beyond its plain results and setup."""
        return {}

    def source_files(self) -> Mapping[str, bytes]:
        """Gives files for BIDS's sourcedata/, by the end of their names."""
        return {}


class _Unknown(Kind):
    """Stands for a kind that is in the saves, but not in this release."""

    def __init__(self, key: str) -> None:
        super().__init__(Timings())
        self.key = key

    @classmethod
    def name(cls) -> str:
        return _("Unknown training")

    @classmethod
    def summary(cls) -> str:
        return _("Install a release that has it.")

    def loop(self, stream: Stream) -> Loop:
        raise InputError(f"{self.name()} ({self.key}). {self.summary()}")

    def require(self, stream: Stream) -> None:
        self.loop(stream)


def kinds() -> list[type[Kind]]:
    """Lists every kind, in the order in which they are offered."""
    return [resolve_name(name) for name in REGISTRY]


def kind_for(selection: Selection) -> Kind:
    """Gives the kind that a child or a study is set to."""
    found = (kind.selected(selection) for kind in kinds())
    return next(filter(None, found), None) or _Unknown(selection.kind)


def kind_of(setup: Mapping[str, Any]) -> Kind:
    """Gives the kind that a saved flight flew on, from its `setup`."""
    with suppress(ValidationError, KeyError):
        for kind in kinds():
            if found := kind.flown(setup):
                return found
    return _Unknown(str(setup.get("decoder")))

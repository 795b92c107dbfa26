"""Training on a decoder that is fitted to the child."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, Self

from bci.attention.methods import Method
from bci.attention.model import Model
from bci.attention.session import DecoderLoop
from bci.attention.storage import read_model
from bci.attention.timings import Timings, plan
from bci.errors import InputError
from bci.feedback import Phase
from bci.language import _, ngettext
from bci.sources.base import Stream
from game.clinic.children.settings import PlayerSettings
from game.clinic.interfaces.kinds import Json, Kind, Offer, Selection, Words, kind_of, selecting
from game.clinic.measures.figures import Summary, Trend, points_of
from game.clinic.recordings.earlier import sessions_before
from game.clinic.recordings.sessions import SavedSession, list_sessions
from game.clinic.storage.saves import Saves
from game.training.decoder.trained import flown_model

_SAME_RATE = 0.05  # a rate that has to be measured differs a little from day to day


class DecoderKind(Kind):
    """Training by one of the `Method`s: calibration, practice and a flight."""

    key = "decoder"  # a session saves its method's name instead
    phases = (Phase.CALIBRATION, Phase.PRACTICE)
    fits = reads_attention = True

    def __init__(self, timings: Timings, method: Method) -> None:
        super().__init__(timings)
        self._method, self.needs_places = method, method.fitting.needs_places
        self._earlier: tuple[SavedSession, Model] | None = None
        self._unreadable: list[int] = []  # the numbers of sessions whose models are lost
        self._origin: Json = {}

    @classmethod
    def name(cls) -> str:
        return _("Decoder")

    @classmethod
    def summary(cls) -> str:
        return Method.DEFAULT.fitting.summary()

    @classmethod
    def offers(cls, saves: Saves, settings: PlayerSettings | None) -> list[Offer]:
        methods = (
            m for m in Method if not m.fitting.retired or (settings and settings.decoder is m)
        )
        return [Offer(m.fitting.title(), m.fitting.summary(), selecting(m)) for m in methods]

    @classmethod
    def selected(cls, selection: Selection) -> Self | None:
        other = selection.kind or selection.training
        return None if other else cls(selection.protocol, selection.decoder)

    @classmethod
    def flown(cls, setup: Mapping[str, Any]) -> Self | None:
        if (name := setup.get("decoder", Method.DEFAULT)) not in tuple(Method):
            return None
        return cls(Timings(**{"probes": False} | setup.get("protocol", {})), Method(name))

    def setup(self) -> Json:
        return {"decoder": self._method, "protocol": self.timings.model_dump()}

    def recall(self, saves: Saves, today: SavedSession) -> None:
        """Finds the newest model of this method that passed its test. It carries those before."""
        if not (self.timings.returning and self._method.fitting.returns):
            return
        for session in reversed(sessions_before(today, list_sessions(saves, today.player_id))):
            name = _latest_model(session)
            if name and session.setup["decoder"] == self._method and _passed(session):
                try:
                    self._earlier = session, read_model(saves.session_folder(session.id) / name)
                    return
                except InputError:
                    self._unreadable.append(session.number)
                    self._origin["unreadable_models"] = len(self._unreadable)

    def require(self, stream: Stream) -> None:
        plan(self.timings, stream)
        self._method.fitting.require(stream.channels)

    def notes(self, stream: Stream | None) -> tuple[str, ...]:
        if not self._unreadable:
            return ()
        lost = ngettext(
            "The model of session {numbers} is missing or damaged; a backup may still hold it.",
            "The models of sessions {numbers} are missing or damaged; a backup may still hold "
            "them.",
            len(self._unreadable),
        ).format(numbers=", ".join(map(str, sorted(self._unreadable))))
        older, full = _("Today starts from an older one."), _("Today's calibration is a full one.")
        return (f"{lost} {older if self._earlier else full}",)

    def loop(self, stream: Stream) -> DecoderLoop:
        model = None
        if self._earlier and _suits(self._earlier[0], stream):
            session, model = self._earlier
            self._origin["earlier"] = {"session": session.id, "model": _latest_model(session)}
        elif stream.earlier_model and self._method.fitting.returns:
            model = read_model(stream.earlier_model)
        return DecoderLoop(stream, self.timings, self._method, model)

    @property
    def probes(self) -> bool:
        """A decoder with no guard has none, since an artefact could pass for control."""
        return self.timings.probes and self._method.fitting.guarded

    def seconds(self) -> dict[Phase, float]:
        t = self.timings
        calibration = t.cycles * (t.attention_seconds + t.rest_seconds)
        return {
            Phase.CALIBRATION: calibration,
            Phase.PRACTICE: t.practice_seconds,
        } | super().seconds()

    def origin(self) -> Json:
        return self._origin

    def can_replay(self, donor: SavedSession) -> bool:
        """Takes any method's flight, if it passed its test that day."""
        return isinstance(kind_of(donor.setup), DecoderKind) and _passed(donor)

    def words(self) -> Words:
        fitting, t = self._method.fitting, self.timings
        name = fitting.title().lower()
        processing = _(
            "The {name} decoder reads a 2 s window ten times a second. Feedback is withheld only "
            "for a loose electrode or a gap, so other artefacts can earn speed."
        ).format(name=name)
        if fitting.guarded:
            processing = _(
                "A detrended 2 s window is decoded ten times a second. Feedback is withheld, and "
                "speed decays, during a loose electrode, a gap, muscle, movement, closed eyes or "
                "fast blinking."
            )
        treatment = _("{name} decoder, {cycles} cycles, {seconds:g} s of flight")
        return Words(
            _("Flight"),
            treatment.format(name=fitting.title(), cycles=t.cycles, seconds=t.flight_seconds),
            f"{name}: {fitting.feature()}",
            processing,
            schedule=_(
                "Up to {cycles} calibration cycles ({attention_seconds:g} s attention, "
                "{rest_seconds:g} s rest) and {practice_seconds:g} s of practice, then "
                "{flight_seconds:g} s of flight."
            ).format(**dict(t)),
            setting=_("Decoder: {decoder}").format(decoder=name),
            parents=_(
                "In Neurorocket a child wears a headset that picks up the brain's electrical "
                "activity. The game first learns how that activity differs between paying "
                "attention and resting. Then the child flies a rocket, and collects stars."
            ),
            rewarded=_("Time in attention"),
            threshold=_(
                "As fed to the rocket. The dotted line, at 40, is where rest's curve meets "
                "attention's."
            ),
            electrodes=_("{good} of {total} good in calibration."),
            to_try=_("Explain the two cues again, check the headset's fit, or try band training."),
        )

    def compared(self) -> tuple[Hashable, Hashable]:
        return self._method, self.timings

    def shown_while_blinded(self, results: Json) -> Json:
        """Shows the fits, which owe nothing to the mode."""
        return {k: v for k, v in results.items() if k in ("refit", "earlier", "unreadable_models")}

    @classmethod
    def trends(cls, flights: Sequence[Summary]) -> Iterator[Trend]:
        percent = (0.0, 100.0)
        points = points_of(flights, lambda s: s.flight.attention)
        note = _("Share of the flight that the day's calibration read as attention.")
        yield Trend("attention", _("Time in attention"), "%", note, points, False, percent)
        points = points_of(flights, lambda s: s.flight.longest_stretch)
        note = _("The longest unbroken run that the day's calibration read as attention.")
        yield Trend("longest_stretch", _("Longest stretch"), "s", note, points, False)
        points = points_of(flights, lambda s: s.results.get("calibration", {}).get("accuracy"), 100)
        note = _("How well the day's model told attention from rest. Chance is 50%.")
        yield Trend("accuracy", _("Calibration accuracy"), "%", note, points, False, percent)

    def report_detail(self, saves: Saves, session: SavedSession, summary: Summary) -> object:
        from game.training.decoder.report import decoder_detail  # slow to import

        return decoder_detail(saves, session, summary)

    def trained_screen(self, console: Any, session: SavedSession, summary: Summary) -> Any:
        from game.scenes.console.child.trained import TrainedScene

        return TrainedScene(console, session)


def _latest_model(session: SavedSession) -> str | None:
    """Gives the file of the model that a flight ended on, with all that its probes taught it."""
    return session.results.get("learned", {}).get("model") or flown_model(session)


def _passed(session: SavedSession) -> bool:
    return bool((session.results.get("calibration") or {}).get("usable"))


def _suits(earlier: SavedSession, stream: Stream) -> bool:
    """Says whether that day's model fits today's headset. A recording calibrates by itself."""
    same_rate = abs(stream.rate / earlier.rate - 1) < _SAME_RATE
    return stream.samples is None and stream.channels == tuple(earlier.channels) and same_rate

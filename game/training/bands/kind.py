"""Band training: the therapist's site, bands and thresholds, with a baseline and no test."""

import json
import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from itertools import product
from statistics import fmean
from typing import Any, Self

from bci.attention.timings import Timings
from bci.bands.guard import trains_alpha
from bci.bands.meter import derivations
from bci.bands.plan import plan
from bci.bands.protocol import BEFORE_PROBES, Band, BandProtocol
from bci.bands.session import BandLoop
from bci.feedback import Phase
from bci.language import _, spoken
from bci.signal.channels import site
from bci.sources.base import Stream
from game.clinic.children.settings import PlayerSettings
from game.clinic.export.flight import flattened
from game.clinic.interfaces.kinds import Json, Kind, Offer, Selection, Words, kind_of, selecting
from game.clinic.measures.figures import Summary, Trace, Trend, part_kinds, points_of
from game.clinic.recordings.earlier import sessions_before
from game.clinic.recordings.files import Damage
from game.clinic.recordings.sessions import FILM, SavedSession, list_sessions
from game.clinic.station.protocols import own_protocol, own_protocols, presets
from game.clinic.storage.saves import Saves
from game.training.bands.results import mean_amplitude, parts_of

_RUN_TIMINGS = {"baseline_seconds", "runs", "run_seconds", "transfer_runs"}
_SAFE_OF_A_RUN = ("start", "seconds", "transfer", "withheld")


class BandKind(Kind):
    """A baseline and runs, by one `BandProtocol`."""

    key = "bands"
    phases = (Phase.BASELINE,)
    timed, comparable = False, True
    suits_film = True
    memory = BandLoop.memory

    def __init__(self, protocol: BandProtocol, film: bool = False) -> None:
        flying = protocol.baseline_screen == "flying"
        super().__init__(Timings(screens="flying" if flying else "matched"))
        self.protocol, self._site = protocol, ", ".join(protocol.site)
        self.sites = tuple(protocol.site)
        self.film = film
        self._loop: BandLoop | None = None

    @classmethod
    def name(cls) -> str:
        return _("Band training")

    @classmethod
    def summary(cls) -> str:
        return _("{name} at {site}, with no test to pass. Its site and bands are under Protocol.")

    @classmethod
    def offers(cls, saves: Saves, settings: PlayerSettings | None) -> list[Offer]:
        if settings:
            return [cls(own_protocol(settings))._offer(cls.name(), cls.summary())]
        known, label = (*presets().values(), *own_protocols(saves)), _("Band training: {name}")
        return [cls(one)._offer(label.format(name=one.title), "") for one in known]

    @classmethod
    def stand_in(cls, settings: PlayerSettings, demo: bool) -> Offer:
        protocol = own_protocol(settings).for_demo() if demo else own_protocol(settings)
        note = _("Today only: {name} at {site}. It has no test to pass.")
        return cls(protocol)._offer(spoken("Band training"), note)

    def _offer(self, label: str, note: str) -> Offer:
        note = note.format(name=self.protocol.title, site=self._site)
        return Offer(label, note, selecting(training=self.protocol), self.timed)

    @classmethod
    def console_tabs(cls) -> Sequence[type]:
        from game.scenes.console.child.protocol import ProtocolScene

        return (ProtocolScene,)

    @classmethod
    def selected(cls, selection: Selection) -> Self | None:
        protocol = selection.band_protocol
        return cls(protocol) if protocol and not selection.kind else None

    @classmethod
    def flown(cls, setup: Mapping[str, Any]) -> Self | None:
        saved, film = setup.get("training"), bool(setup.get(FILM))
        return cls(BandProtocol.model_validate(BEFORE_PROBES | saved), film) if saved else None

    def setup(self) -> Json:
        setup: Json = {"decoder": self.key, "training": self.protocol.model_dump()}
        return setup | {FILM: True} if self.film else setup

    def recall(self, saves: Saves, today: SavedSession) -> None:
        """Takes manual thresholds from where the child's last session of these bands left them."""
        import_module("scipy.signal")  # now, since it would stall a frame
        p = self.protocol
        if p.thresholds != "manual" or p.thresholds_uv or today.source == "replay":
            return
        for session in sessions_before(today, list_sessions(saves, today.player_id)):
            alike = self.can_replay(session) and session.film == self.film
            if alike and (parts := parts_of(session.results)):
                levels = tuple(parts[-1].thresholds[band.key] for band in p.bands)
                self.protocol = p.model_copy(update={"thresholds_uv": levels})

    def require(self, stream: Stream) -> None:
        self.protocol.require_rate(stream.rate)
        derivations(self.protocol.site, stream.channels)
        plan(self.protocol, stream)

    def notes(self, stream: Stream | None) -> tuple[str, ...]:
        alone = stream and len(stream.channels) == len(self.protocol.site) == 1
        note = _("The headset does not say where its electrode is. Put it at {site}.")
        return (
            (note.format(site=self._site),)
            if stream and alone and not site(stream.channels[0])
            else ()
        )

    def loop(self, stream: Stream) -> BandLoop:
        self._loop = BandLoop(stream, self.protocol)
        return self._loop

    def seconds(self) -> dict[Phase, float]:
        p = self.protocol
        return {Phase.BASELINE: p.baseline_seconds, Phase.FLIGHT: p.runs * p.run_seconds}

    def traced(self, stream: Stream) -> list[int]:
        return sorted(set(derivations(self.protocol.site, stream.channels).nonzero()[1].tolist()))

    def needed(self, stream: Stream) -> list[int]:
        return self.traced(stream)

    @property
    def probes(self) -> bool:
        return self.protocol.probes

    def trained_signal(self) -> Hashable:
        return frozenset(map(str.casefold, self.protocol.site)), frozenset(self.protocol.bands)

    def figures(self) -> Json:
        loop = self._loop
        return {
            "baseline": loop.baseline.figures() if loop and loop.baseline else None,
            "runs": [run.figures() for run in loop.runs] if loop else [],
            "amplitude_convention": "peak",
        }

    def can_replay(self, donor: SavedSession) -> bool:
        theirs = kind_of(donor.setup)
        return isinstance(theirs, BandKind) and theirs.protocol.trains_as(self.protocol)

    def words(self) -> Words:
        p = self.protocol
        treatment = _("{name} at {site} ({bands}), {runs} × {seconds:g} s")
        hertz, titles = (
            ", ".join(getattr(b, part) for b in p.bands) for part in ("hertz", "title")
        )
        on_film = " " + _("With a film, the picture brightens instead.") if self.film else ""
        return Words(
            self._marked(p.title),
            treatment.format(
                name=p.title, site=self._site, bands=hertz, runs=p.runs, seconds=p.run_seconds
            ),
            f"{self.name().lower()}: {self._site}; {titles}.",
            processing=_(
                "In band training, causal envelopes are compared with thresholds ten times a "
                "second. Feedback is withheld during muscle, blinks, movement, closed eyes or lost "
                "contact."
            ),
            schedule=_(
                "A baseline of {baseline_seconds:g} s, then {runs} runs of {run_seconds:g} s. "
                "Thresholds ({thresholds}) aim at a reward rate of {reward_rate:.0%}."
            ).format(**dict(p)),
            setting=self.name(),
            live=self._marked(f"{p.title} · {self._site}"),
            parents=_(
                "In Neurorocket a child wears a headset that picks up the brain's electrical "
                "activity. The therapist chooses which of its rhythms to encourage. The rocket "
                "flies faster, and collects more stars, while they go that way."
            )
            + on_film,
            threshold=_(
                "As fed to the rocket. The dotted line, at 40, is where the thresholds are just "
                "met."
            ),
            electrodes=_("{good} of {total} good in the baseline."),
            to_try=_(
                "Explain the two cues again, check the site, or try other bands or a decoder."
            ),
            doubt=_("This protocol rewards alpha, so closing the eyes can pass for control.")
            * trains_alpha(p),
        )

    def _marked(self, title: str) -> str:
        return _("Film · {title}").format(title=title) if self.film else title

    def compared(self) -> tuple[Hashable, Hashable]:
        feedback = self.protocol.model_dump_json(exclude={"name", "thresholds_uv", *_RUN_TIMINGS})
        return feedback, self.protocol.model_dump_json(include=_RUN_TIMINGS)

    def shown_while_blinded(self, results: Json) -> Json:
        """Shows the baseline, and of each run nothing that could be set against the rocket."""
        runs = results.get("runs", [])
        safe = [{k: v if k in _SAFE_OF_A_RUN else None for k, v in run.items()} for run in runs]
        return {k: results.get(k) for k in ("baseline", "amplitude_convention")} | {"runs": safe}

    def levels(self, results: Json) -> dict[str, float]:
        """Gives the reward bands' amplitude over the inhibit bands', in which the gain cancels."""
        parts, bands = parts_of(results), self.protocol.bands

        def mean(kind: str, chosen: Iterable[Band]) -> float:
            own = [part for part in parts if part.kind == kind]
            amplitudes = [mean_amplitude(own, band) or math.nan for band in chosen]
            return math.prod(amplitudes) ** (1 / len(amplitudes)) if amplitudes else 1.0

        reward, muscle = ([b for b in bands if b.reward], [b for b in bands if b.catches_muscle])
        inhibit = [band for band in bands if band not in (*reward, *muscle)]
        if not (reward or inhibit):
            return {}
        found = {kind: mean(kind, reward) / mean(kind, inhibit) for kind in part_kinds()}
        found |= {"muscle": mean("runs", muscle) / mean("runs", inhibit)} if muscle else {}
        return {kind: level for kind, level in found.items() if level > 0}

    @classmethod
    def trends(cls, flights: Sequence[Summary]) -> Iterator[Trend]:
        """Gives a trend for each site and band, with films apart, so like is compared with like."""
        note = _(
            "Peak microvolts over clean time. Thresholds do not move it; the electrode's fit can."
        )
        titles = {
            "baseline": _("{site} {band}: baseline"),
            "runs": _("{site} {band}: runs"),
            "transfer": _("{site} {band}: transfer runs"),
        }
        trends: dict[str, Trend] = {}
        for flight in flights:
            parts, flown = parts_of(flight.results), cls.flown(flight.setup)
            assert flown
            for band, (kind, title) in product(flown.protocol.bands, titles.items()):
                key = f"band:{flown._site.casefold()}:{band.key}:{kind}" + ":film" * flown.film
                title = flown._marked(title.format(site=flown._site, band=band.hertz))
                aim = _("Training aims higher.") if band.reward else _("Training aims lower.")
                shared = flown._marked(f"{flown._site} {band.hertz}"), part_kinds()[kind]
                new = Trend(key, title, "µV", note, [], True, None, aim, kind == "runs", *shared)
                if value := mean_amplitude([part for part in parts if part.kind == kind], band):
                    trends.setdefault(key, new).points.append((flight.day, value))
        yield from trends.values()
        points = points_of(flights, _reward_rate, 100)
        note = _("Share of clean time with every threshold met. It follows how they were set.")
        yield Trend("reward_rate", _("Reward rate"), "%", note, points, False, (0, 100))

    def traces(self, saves: Saves, session: SavedSession) -> Sequence[Trace]:
        from game.training.bands.review import band_traces

        return band_traces(saves, session, self.protocol)

    def without_rejected(self, saves: Saves, session: SavedSession, damage: Damage) -> Json:
        from game.training.bands.review import bands_without_rejected

        return bands_without_rejected(saves, session, self.protocol, damage)

    def report_detail(self, saves: Saves, session: SavedSession, summary: Summary) -> object:
        from game.training.bands.report import band_detail  # slow to import

        return band_detail(self.protocol, summary)

    def trained_screen(self, console: Any, session: SavedSession, summary: Summary) -> Any:
        from game.scenes.console.child.runs import RunsScene

        return RunsScene(console, summary, self.protocol)

    def export_cells(self, session: SavedSession) -> Json:
        """Gives the site and bands, and each band's microvolts in the baseline and each run."""
        bands, parts = self.protocol.bands, parts_of(session.results)
        row: Json = {"training_site": " ".join(self.protocol.site), FILM: self.film}
        for name, reward in (("reward", True), ("inhibit", False)):
            row[f"training_{name}_hz"] = " ".join(b.key for b in bands if b.reward is reward)
        for kind, band in product(("baseline", "runs", "transfer"), bands):
            mean = mean_amplitude([part for part in parts if part.kind == kind], band)
            row |= flattened({f"{kind}_uv_{band.key}": mean and round(mean, 3)})
        for run in parts[1:]:
            cells = {k: getattr(run, k) for k in ("transfer", "seconds", "reward_rate", "withheld")}
            cells |= {"uv": run.amplitudes, "threshold": run.thresholds}
            row |= flattened(cells, f"run{run.number}_")
        return row

    def source_files(self) -> dict[str, bytes]:
        """Gives the protocol as TOML, to replay with. Its name is left out: it may be a child's."""
        values = self.protocol.model_dump(exclude={"name"})
        lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in values.items())
        return {"_training.toml": lines.encode()}


def _reward_rate(flight: Summary) -> float | None:
    runs = (part for part in parts_of(flight.results) if part.kind == "runs")
    rates = [run.reward_rate for run in runs if run.reward_rate is not None]
    return fmean(rates) if rates else None

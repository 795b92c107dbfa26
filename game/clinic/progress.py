"""A player's sessions and trends, blinded and filtered, for the console and the reports."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import product
from statistics import fmean

from bci.feedback import Signal
from bci.language import _
from game.clinic.assessments import Assessment, list_assessments, measure_name, with_general_scores
from game.clinic.band_results import mean_amplitude, parts_of
from game.clinic.players import Player
from game.clinic.saves import Saves
from game.clinic.scales import better
from game.clinic.sessions import SavedSession, list_sessions
from game.clinic.summary import FLIGHT, Summary, summarise
from game.clinic.theta_beta import across_scalp

Progress = Callable[[float], None]  # told how much is done, 0-1


@dataclass(frozen=True)
class Trend:
    key: str
    title: str
    unit: str
    note: str
    points: list[tuple[date, float]]  # oldest first, and never empty; days may repeat
    comparable: bool  # calibration does not rescale it
    limits: tuple[float, float] | None = None  # the scale's own ends, if it has them
    direction: str = ""  # which way is better, in a sentence, where there is a way


@dataclass(frozen=True)
class PlayerProgress:
    sessions: list[Summary]  # all of them, oldest first
    trends: list[Trend]  # of the sessions that count

    @property
    def blinded(self) -> bool:
        return any(session.blinded for session in self.sessions)

    @property
    def unanalysed(self) -> int:
        """Sessions missing from the theta/beta trends until `summarise_all` has read their EEG."""
        return sum(s.theta_beta is None and not s.excluded for s in self.sessions)


def player_progress(saves: Saves, player: Player) -> PlayerProgress:
    """Quick: it reads no EEG."""
    sessions = [summarise(saves, session, eeg=False) for session in list_sessions(saves, player.id)]
    return PlayerProgress(sessions, trends_of(sessions, list_assessments(saves, player.id)))


def summarise_all(
    saves: Saves, sessions: Sequence[SavedSession], progress: Progress | None = None
) -> list[Summary]:
    """Slow for any session whose EEG has not been analysed yet."""
    summaries = []
    for done, session in enumerate(sessions, 1):
        summaries.append(summarise(saves, session))
        if progress:
            progress(done / len(sessions))
    return summaries


def game_title(game: str) -> str:
    return {FLIGHT: _("Flight"), "quiz": _("Quiz"), "rover": _("Rover")}.get(game, game)


def trends_of(sessions: Sequence[Summary], assessments: Sequence[Assessment]) -> list[Trend]:
    counted = [session for session in sessions if not session.excluded]
    flights = [session for session in counted if session.game == FLIGHT]
    trends = [
        *_band_trends(flights),
        *_flight_trends(flights),
        *_theta_beta_trends(flights),
        *_answer_trends(flights),
    ]
    for game in sorted({session.game for session in counted} - {FLIGHT}):
        trends += _minigame_trends(game, [session for session in counted if session.game == game])
    trends += _score_trends(with_general_scores(assessments))
    return [trend for trend in trends if trend.points]


def direction_of(scale: str) -> str:
    """Which way is better on a scale, in a sentence."""
    return {
        "higher": _("Higher is better."),
        "lower": _("Lower is better."),
        "": _("Ask your clinician which way is better."),
    }[better(scale)]


def _score_trends(scores: Sequence[Assessment]) -> Iterator[Trend]:
    """One for each scale and rater: a parent and a teacher see different things."""
    note = _("Entered by the clinic. Practice and age also move such scores.")
    for scale, rater in sorted({(score.scale, score.rater) for score in scores}):
        points = [(s.day, s.score) for s in scores if (s.scale, s.rater) == (scale, rater)]
        key, title = f"assessment:{scale}" + f":{rater}" * bool(rater), measure_name(scale, rater)
        yield Trend(key, title, "", note, points, True, direction=direction_of(scale))


def _points(
    sessions: Sequence[Summary], measure: Callable[[Summary], float | None], scale: float = 1
) -> list[tuple[date, float]]:
    return [(s.day, scale * float(v)) for s in sessions if (v := measure(s)) is not None]


def _band_trends(flights: Sequence[Summary]) -> Iterator[Trend]:
    """A trend for each site and band, so that only like is compared with like."""
    note = _("Peak microvolts over clean time. Thresholds do not move it; the electrode's fit can.")
    titles = {
        "baseline": _("{site} {band}: baseline"),
        "runs": _("{site} {band}: runs"),
        "transfer": _("{site} {band}: transfer runs"),
    }
    trends: dict[str, Trend] = {}
    for flight in flights:
        parts, training = parts_of(flight.results), flight.training
        site = ", ".join(training.site) if training else ""
        for band, (kind, title) in product(training.bands if training else (), titles.items()):
            key = f"band:{site.casefold()}:{band.key}:{kind}"
            title = title.format(site=site, band=band.hertz)
            aim = _("Training aims higher.") if band.reward else _("Training aims lower.")
            trend = trends.setdefault(key, Trend(key, title, "µV", note, [], True, direction=aim))
            if value := mean_amplitude([part for part in parts if part.kind == kind], band):
                trend.points.append((flight.day, value))
    yield from trends.values()
    points = _points([flight for flight in flights if flight.training], _reward_rate, 100)
    note = _("Share of clean time with every threshold met. It follows how they were set.")
    yield Trend("reward_rate", _("Reward rate"), "%", note, points, False, (0, 100))


def _reward_rate(flight: Summary) -> float | None:
    runs = (part for part in parts_of(flight.results) if part.kind == "runs")
    rates = [run.reward_rate for run in runs if run.reward_rate is not None]
    return fmean(rates) if rates else None


def _flight_trends(flights: Sequence[Summary]) -> Iterator[Trend]:
    percent = (0.0, 100.0)
    points = _points(flights, lambda s: s.stars)
    note = _("Depends on the level, the flight's length and that day's calibration.")
    yield Trend("stars", _("Stars"), "", note, points, False)
    decoded = [flight for flight in flights if not flight.training]
    points = _points(decoded, lambda s: s.flight.attention)
    note = _("Share of the flight that the day's calibration read as attention.")
    yield Trend("attention", _("Time in attention"), "%", note, points, False, percent)
    points = _points(decoded, lambda s: s.flight.longest_stretch)
    note = _("The longest unbroken run that the day's calibration read as attention.")
    yield Trend("longest_stretch", _("Longest stretch"), "s", note, points, False)
    points = _points(flights, lambda s: s.results.get("mean_speed"))
    note = _("Each calibration sets the scale anew, and the mode changes it too.")
    yield Trend("mean_speed", _("Mean speed"), "", note, points, False, percent)
    points = _points(flights, lambda s: s.results.get("calibration", {}).get("accuracy"), 100)
    note = _("How well the day's model told attention from rest. Chance is 50%.")
    yield Trend("accuracy", _("Calibration accuracy"), "%", note, points, False, percent)
    points = _points(flights, lambda s: s.flight.signal.get(Signal.GOOD))
    note = _("Share of the flight with a signal that could be trusted.")
    yield Trend("signal", _("Clean signal"), "%", note, points, False, percent)


def _theta_beta_trends(flights: Sequence[Summary]) -> Iterator[Trend]:
    # Other electrodes would move the ratio by themselves.
    alike = [s for s in flights if set(s.channels) == set(flights[-1].channels)]
    measured = [(s.day, s.theta_beta) for s in alike if s.theta_beta]
    raw = _("Slow over fast brain waves, from the raw EEG. Calibration does not rescale it.")
    change = _("Change from that day's rest. Below zero, the ratio fell when asked to attend.")
    if len(alike) < len(flights):
        only = " " + _("Only sessions with the latest set of electrodes are shown.")
        raw, change = raw + only, change + only
    rest = [(day, measures.rest) for day, measures in measured]
    flight = [(day, measures.flight) for day, measures in measured]
    cued = [(day, measures.change(measures.attention)) for day, measures in measured]
    for key, title, unit, note, rows in (
        ("theta_beta_rest", _("Theta/beta at rest"), "", raw, rest),
        ("theta_beta_cued", _("Theta/beta when attending"), "%", change, cued),
        ("theta_beta_flight", _("Theta/beta in flight"), "", raw, flight),
    ):
        points = [(day, value) for day, row in rows if (value := across_scalp(row)) is not None]
        lower = _("Lower is usually read as more alert.")
        yield Trend(key, title, unit, note, points, True, direction=lower)


def _answer_trends(flights: Sequence[Summary]) -> Iterator[Trend]:
    yes_no = {"calm": 1, "agitated": 0, "concentrated": 1, "distracted": 0}
    scale = {step: step for step in range(1, 6)}
    questions: list[tuple[str, str, str, dict[str, int] | dict[int, int]]] = [
        ("motivation", _("Wanted to play"), _("From 1, not at all, to 5, very much."), scale),
        ("difficulty", _("Found it hard"), _("From 1, very easy, to 5, very hard."), scale),
        ("mood", _("Felt calm"), _("1 is calm, and 0 is agitated."), yes_no),
        ("focus", _("Felt concentrated"), _("1 is concentrated, and 0 is distracted."), yes_no),
    ]
    for key, title, note, values in questions:
        given = [(s.day, s.answers[key]) for s in flights if s.answers.get(key) in values]
        points = [(day, float(values[answer])) for day, answer in given]
        limits = min(values.values()), max(values.values())
        direction = "" if key == "difficulty" else _("Higher is better.")
        yield Trend(key, title, "", note, points, True, limits, direction)


def _minigame_trends(game: str, sessions: Sequence[Summary]) -> Iterator[Trend]:
    note = _("Depends on that day's settings and electrodes.")
    title = _("{game}: accuracy").format(game=game_title(game))
    points = _points(sessions, lambda s: s.results.get("accuracy"), 100)
    yield Trend(f"{game}_accuracy", title, "%", note, points, False, (0, 100))
    title = _("{game}: information transfer rate").format(game=game_title(game))
    points = _points(sessions, lambda s: s.results.get("itr"))
    yield Trend(f"{game}_itr", title, _("bits/min"), note, points, False)

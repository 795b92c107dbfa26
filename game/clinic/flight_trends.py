"""Progress over a child's flights."""

from collections.abc import Iterator, Sequence
from itertools import product
from statistics import fmean

from bci.feedback import Signal
from bci.language import _
from game.clinic.band_results import mean_amplitude, parts_of
from game.clinic.summary import Summary
from game.clinic.theta_beta import across_scalp
from game.clinic.trend import Trend, points_of


def flight_trends(flights: Sequence[Summary]) -> Iterator[Trend]:
    """Microvolts by band, the flight's own measures, theta/beta, and the child's answers."""
    for trends in (_band_trends, _flying_trends, _theta_beta_trends, _answer_trends):
        yield from trends(flights)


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
    points = points_of([flight for flight in flights if flight.training], _reward_rate, 100)
    note = _("Share of clean time with every threshold met. It follows how they were set.")
    yield Trend("reward_rate", _("Reward rate"), "%", note, points, False, (0, 100))


def _reward_rate(flight: Summary) -> float | None:
    runs = (part for part in parts_of(flight.results) if part.kind == "runs")
    rates = [run.reward_rate for run in runs if run.reward_rate is not None]
    return fmean(rates) if rates else None


def _flying_trends(flights: Sequence[Summary]) -> Iterator[Trend]:
    percent = (0.0, 100.0)
    points = points_of(flights, lambda s: s.stars)
    note = _("Depends on the level, the flight's length and that day's calibration.")
    yield Trend("stars", _("Stars"), "", note, points, False)
    decoded = [flight for flight in flights if not flight.training]
    points = points_of(decoded, lambda s: s.flight.attention)
    note = _("Share of the flight that the day's calibration read as attention.")
    yield Trend("attention", _("Time in attention"), "%", note, points, False, percent)
    points = points_of(decoded, lambda s: s.flight.longest_stretch)
    note = _("The longest unbroken run that the day's calibration read as attention.")
    yield Trend("longest_stretch", _("Longest stretch"), "s", note, points, False)
    points = points_of(flights, lambda s: s.results.get("mean_speed"))
    note = _("Each calibration sets the scale anew, and the mode changes it too.")
    yield Trend("mean_speed", _("Mean speed"), "", note, points, False, percent)
    points = points_of(flights, lambda s: s.results.get("calibration", {}).get("accuracy"), 100)
    note = _("How well the day's model told attention from rest. Chance is 50%.")
    yield Trend("accuracy", _("Calibration accuracy"), "%", note, points, False, percent)
    points = points_of(flights, lambda s: s.flight.signal.get(Signal.GOOD))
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

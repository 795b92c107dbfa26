"""Progress over a child's flights."""

from collections.abc import Iterator, Sequence

from bci.feedback import Signal
from bci.language import _
from game.clinic.interfaces.kinds import kind_of, kinds
from game.clinic.measures.figures import Summary, Trend, points_of
from game.clinic.measures.theta_beta import across_scalp


def flight_trends(flights: Sequence[Summary]) -> Iterator[Trend]:
    """Gives the flight's own measures, each kind of training's, theta/beta, and the answers."""
    flown = [(type(kind_of(flight.setup)), flight) for flight in flights]
    own = [t for kind in kinds() for t in kind.trends([s for on, s in flown if on is kind])]
    yield from (trend for trend in own if trend.comparable)
    yield from _flying_trends(flights)
    yield from (trend for trend in own if not trend.comparable)
    yield from _theta_beta_trends(flights)
    yield from _answer_trends(flights)


def _flying_trends(flights: Sequence[Summary]) -> Iterator[Trend]:
    percent = (0.0, 100.0)
    points = points_of(flights, lambda s: s.stars)
    note = _("Depends on the level, the flight's length and that day's calibration.")
    yield Trend("stars", _("Stars"), "", note, points, False)
    points = points_of(flights, lambda s: s.results.get("mean_speed"))
    note = _("Each calibration sets the scale anew, and the mode changes it too.")
    yield Trend("mean_speed", _("Mean speed"), "", note, points, False, percent)
    points = points_of(flights, lambda s: s.flight.signal.get(Signal.GOOD))
    note = _("Share of the flight with a signal that could be trusted.")
    yield Trend("signal", _("Clean signal"), "%", note, points, False, percent)


def _theta_beta_trends(flights: Sequence[Summary]) -> Iterator[Trend]:
    # Other electrodes would move the ratio by themselves.
    fitted = [s for s in flights if set(s.channels) == set(flights[-1].channels)]
    alike = [s for s in fitted if s.film == flights[-1].film]  # and so would another screen
    measured = [(s.day, s.theta_beta) for s in alike if s.theta_beta]
    raw = _("Slow over fast brain waves, from the raw EEG. Calibration does not rescale it.")
    change = _("Change from that day's rest. Below zero, the ratio fell when asked to attend.")
    if len(alike) < len(fitted):
        films = _("Only sessions on a film are shown.")
        only = " " + (films if flights[-1].film else _("Sessions on a film are left out."))
        raw, change = raw + only, change + only
    if len(fitted) < len(flights):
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
        chart = "" if unit else _("Theta/beta")
        yield Trend(key, title, unit, note, points, True, direction=lower, chart=chart, line=title)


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
        chart = _("How the child found it") if values is scale else _("How the child felt")
        yield Trend(key, title, "", note, points, True, limits, direction, chart=chart, line=title)

"""A study's figures by arm, or pooled while it is blinded. The child is the unit."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from statistics import fmean

from markupsafe import Markup

from bci.feedback import Signal
from bci.flight.control import Verdict
from bci.flight.modes import Mode
from bci.language import _
from game.clinic.measures.control import control_of as control_of_child
from game.clinic.measures.figures import Summary, Trend
from game.clinic.measures.ticks import round_ticks
from game.clinic.reports.charts import Series, line_chart
from game.clinic.reports.estimates import (
    Estimate,
    Limits,
    bang_index,
    difference,
    mean_of,
    of_differences,
    within,
)
from game.clinic.reports.page import label
from game.clinic.trial.enrolments import Enrolment
from game.clinic.trial.scores import Scores
from game.clinic.trial.studies import Arm

_PERCENT = (0.0, 100.0)
_NOT_THIS_CHILD = {"simulated", "replayed", "moved"}


@dataclass(frozen=True)
class Child:
    sessions: list[Summary]  # in this study
    trends: dict[str, Trend]
    withdrawn: bool = False
    scores: Scores = field(default_factory=dict)
    deviations: Counter[str] = field(default_factory=Counter)  # counted flights, by what differed
    unwell: int = 0  # the parent's reports from home

    @property
    def attended(self) -> list[Summary]:
        """The sessions that the child came to, even those failed, cut short or excluded."""
        return [session for session in self.sessions if not _NOT_THIS_CHILD & {*session.marks}]

    @property
    def counted(self) -> list[Summary]:
        return [session for session in self.sessions if not session.excluded]

    def values(self, key: str) -> list[float]:
        return [value for _day, value in self.trends[key].points] if key in self.trends else []

    def answers(self, question: str) -> list[str]:
        return [str(s.answers[question]) for s in self.attended if s.answers.get(question)]


@dataclass(frozen=True)
class Group:
    name: str
    arm: Arm | None  # None: everyone, pooled
    children: list[Child]
    erased: list[Enrolment] = field(default_factory=list)

    @property
    def sessions(self) -> Counter[str]:
        """The count of sessions by the reason they are left out; "" for those that count."""
        return Counter(s.excluded for child in self.children for s in child.sessions)

    @property
    def yoked(self) -> Counter[str | None] | None:
        """A yoked arm's counted flights, by where their speeds came from; None for other arms."""
        if not (self.arm and self.arm.mode is Mode.YOKED):
            return None
        return Counter(s.yoked_from for child in self.children for s in child.counted)

    @property
    def learners(self) -> Counter[Verdict]:
        """How many children have each verdict on control. It is empty while they are pooled."""
        found = (control_of_child(child.attended) for child in self.children if self.arm)
        return Counter(control.course.verdict for control in found if control)

    @property
    def strategies(self) -> Counter[str]:
        """How many children ever gave each answer."""
        return Counter(a for child in self.children for a in sorted({*child.answers("strategy")}))


@dataclass(frozen=True)
class Row:
    title: str
    means: list[Estimate]  # one for each group
    differences: list[Estimate]  # of each other group, less the control


@dataclass(frozen=True)
class Guesses:
    who: str
    arm: str
    right: int
    wrong: int
    unsure: int
    index: Estimate


def control_of(groups: Sequence[Group]) -> int:
    """The index of the yoked arm; else the sham one; else one called control; else the first."""
    modes = [group.arm and group.arm.mode for group in groups]
    ranks = [
        (mode is Mode.YOKED, mode is Mode.SHAM, group.name.casefold().startswith("control"))
        for mode, group in zip(modes, groups, strict=True)
    ]
    return ranks.index(max(ranks))


def _row(
    title: str, groups: Sequence[Group], of: Callable[[Child], list[float]], limits: Limits
) -> Row:
    samples = [[fmean(v) for child in group.children if (v := of(child))] for group in groups]
    means = [within(mean_of(sample), limits) for sample in samples]
    control = samples.pop(control_of(groups))
    differences = [within(difference(s, control), of_differences(limits)) for s in samples]
    return Row(title, means, differences)


def _measures(groups: Sequence[Group]) -> list[Trend]:
    every = (child.trends for group in groups for child in group.children)
    return list({key: trend for trends in every for key, trend in trends.items()}.values())


def _titled(trend: Trend) -> str:
    return f"{trend.title} ({trend.unit})" if trend.unit else trend.title


def averages(groups: Sequence[Group]) -> Iterator[Row]:
    for trend in _measures(groups):
        yield _row(_titled(trend), groups, partial(Child.values, key=trend.key), trend.limits)


def changes(groups: Sequence[Group]) -> Iterator[Row]:
    """Yields the change from first to last of the measures that calibration does not rescale."""
    for trend in _measures(groups):

        def change(child: Child, key: str = trend.key) -> list[float]:
            return [v[-1] - v[0]] if len(v := child.values(key)) > 1 else []

        row = _row(_titled(trend), groups, change, of_differences(trend.limits))
        if trend.comparable and any(mean.n for mean in row.means):
            yield row


def artefacts(groups: Sequence[Group]) -> Iterator[Row]:
    for state in (Signal.MUSCLE, Signal.MOVEMENT, Signal.EYES, Signal.CONTACT, Signal.LINK):

        def shares(child: Child, state: Signal = state) -> list[float]:
            return [s.flight.signal[state] for s in child.counted if s.flight.signal]

        yield _row(label(state), groups, shares, _PERCENT)


def guesses(groups: Sequence[Group]) -> Iterator[Guesses]:
    """Yields each child's latest guess, and the latest about them; none for a pooled group."""
    for who, question in ((_("Child"), "guess_child"), (_("Therapist"), "guess_therapist")):
        for group in groups:
            if group.arm is None:
                continue
            truth, choices = group.arm.name, len(groups)
            if question == "guess_child":
                # In `sham` the rocket is faster than was earned, but it does follow the child.
                truth, choices = "not_real" if group.arm.mode is Mode.YOKED else "real", 2
            said = [given[-1] for child in group.children if (given := child.answers(question))]
            right, unsure = said.count(truth), sum(s == "unsure" != truth for s in said)
            counts = right, len(said) - right - unsure, unsure
            yield Guesses(who, group.name, *counts, bang_index(*counts, choices))


def _curve(
    title: str,
    axis: str,
    groups: Sequence[Group],
    of: Callable[[Child], list[float]],
    limits: tuple[float, float] | None,
) -> Iterator[tuple[str, Markup]]:
    series = []
    for group in groups:
        rows = [of(child) for child in group.children]
        steps = range(max(map(len, rows), default=0))
        means = list(enumerate((mean_of([r[i] for r in rows if i < len(r)]) for i in steps), 1))
        points = [(x, m.value) for x, m in means if m.value is not None]
        bars = [(x, m.low, m.high) for x, m in means if m.low is not None and m.high is not None]
        # With two children an interval is so wide that it would flatten the chart.
        bars = [bar for bar in bars if means[bar[0] - 1][1].n > 2]
        series.append(Series(group.name, points, True, bars))
    if longest := max(len(one.points) for one in series):
        ticks = round_ticks(0, longest, whole=True)
        yield title, line_chart(title, series, axis, ticks, limits, (340, 170))


def _within_flight(child: Child) -> list[float]:
    rows = [session.flight.attention_by_minute for session in child.counted]
    minutes = range(max(map(len, rows), default=0))
    return [fmean(row[minute] for row in rows if minute < len(row)) for minute in minutes]


def learning_curves(groups: Sequence[Group]) -> Iterator[tuple[str, Markup]]:
    title = _("Time in attention within a flight (%)")
    yield from _curve(title, _("Minute of flight"), groups, _within_flight, (0, 100))
    shown = ("attention", "theta_beta_rest", "theta_beta_cued", "theta_beta_flight", "accuracy")
    for trend in _measures(groups):
        if trend.key in shown:
            values = partial(Child.values, key=trend.key)
            yield from _curve(_titled(trend), _("Counted session"), groups, values, trend.limits)

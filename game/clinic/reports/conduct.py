"""How a study went: the CONSORT flow of its children (Schulz et al. 2010), and its sessions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from bci.language import _
from game.clinic.measures.figures import Summary
from game.clinic.reports.arms import Child, Group
from game.clinic.reports.page import label
from game.clinic.scores.assessments import BASELINE, END

_LEFT_OUT = (
    "simulated",
    "replayed",
    "interrupted",
    "too_short",
    "failed_calibration",
    "excluded",
    "moved",
    "not_eeg",
)


@dataclass(frozen=True)
class Flow:
    """One arm's children. Each is counted once in `withdrawn`, `erased` or `stayed`."""

    arm: str
    randomised: int
    flew: int  # at least one session that counts
    never_flew: int
    withdrawn: int
    erased: int
    stayed: int
    analysed: int  # with a baseline and an end on some scale
    deleted: int  # all whose records are erased, the withdrawn among them


def flow(group: Group) -> Flow:
    children, erased = group.children, group.erased
    flew, left = sum(bool(c.counted) for c in children), sum(c.withdrawn for c in children)
    left_first = sum(bool(one.withdrawn) for one in erased)
    paired = (any(own.keys() >= {BASELINE, END} for own in c.scores.values()) for c in children)
    counts = flew, len(children) - flew, left + left_first, len(erased) - left_first
    return Flow(
        group.name,
        len(children) + len(erased),
        *counts,
        len(children) - left,
        sum(paired),
        len(erased),
    )


def as_json(groups: Sequence[Group]) -> dict[str, Any]:
    """Gives the totals, and each arm's flow unless they are pooled."""
    flows = [asdict(flow(group)) for group in groups]
    totals = {key: sum(one[key] for one in flows) for key in ("randomised", "withdrawn", "erased")}
    return totals | ({"flow": flows} if groups[0].arm else {})


def is_return_visit(results: Mapping[str, Any]) -> bool:
    """Says whether a short check of an earlier day's model took the calibration's place."""
    return bool((results.get("calibration") or {}).get("returning"))


def counts(groups: Sequence[Group]) -> Iterator[tuple[str, list[int | None]]]:
    """Yields each title with its count in each group. A rare row is given only if it happened."""

    def each(count: Callable[[Child], int]) -> list[int | None]:
        return [sum(map(count, group.children)) for group in groups]

    def flights(test: Callable[[Summary], object]) -> list[int | None]:
        return each(lambda child: sum(bool(test(session)) for session in child.counted))

    def adverse(child: Child) -> int:
        return sum(bool(session.notes.adverse_event) for session in child.attended)

    yield _("Sessions counted"), flights(lambda session: True)
    for reason in _LEFT_OUT:
        if any(left_out := [group.sessions[reason] for group in groups]):
            yield _("Sessions left out: {reason}").format(reason=label(reason)), [*left_out]
    yield _("Sessions with an adverse event"), each(adverse)
    if any(unwell := each(lambda child: child.unwell)):
        yield _("Adverse events reported from home"), unwell
    yield _("Children with an adverse event"), each(lambda c: bool(adverse(c) or c.unwell))
    if any(at_home := flights(lambda session: session.home)):
        yield _("Flights at home"), at_home
    for part, title in {
        "feedback": _("Deviations: flights on another decoder or training"),
        "level": _("Deviations: flights on another level"),
        "timings": _("Deviations: flights with other timings"),
        "live_view": _("Deviations: flights changed from the live view"),
    }.items():
        yield title, [sum(c.deviations[part] for c in group.children) for group in groups]
    if any(rejected := flights(lambda s: s.results.get("rejected_probes"))):
        yield _("Flights with a probe rejected in review"), rejected
    if any(films := flights(lambda s: s.film)):
        yield _("Flights on a film, in place of the rocket"), films
    yield _("Return visits, with a short check"), flights(lambda s: is_return_visit(s.results))
    yield _("Flights with sound"), flights(lambda s: s.results.get("sound"))
    if any(unknown := flights(lambda s: "sound" not in s.results)):
        yield _("Flights whose sound was not recorded"), unknown
    for origin, title in {
        "flights": _("Yoked flights that replayed earlier ones"),
        "generated": _("Yoked flights with generated speeds"),
        None: _("Yoked flights of unrecorded origin"),
    }.items():
        row = [None if group.yoked is None else group.yoked[origin] for group in groups]
        if any(row) or (origin and row != [None] * len(row)):
            yield title, row

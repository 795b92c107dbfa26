"""An intake and a change between two, in words and maps, for the console and the report alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from bci.feedback import Signal
from bci.language import _, decimal
from bci.resting.change import Change, Part
from bci.resting.findings import Findings
from bci.resting.measures import BETA, THETA
from bci.resting.spectra import LEAST_SECONDS, Estimate
from bci.signal.channels import position

_MOST_NAMED, _FEWEST_MAPPED = 4, 4
_MAP_FACTOR = 3.0  # times the median over the scalp, for the strongest colour


@dataclass(frozen=True)
class Figure:
    title: str
    value: str
    interval: str  # or why there is no value
    where: str = ""


def sites_text(sites: Sequence[str]) -> str:
    if len(sites) <= _MOST_NAMED:
        return ", ".join(sites)
    return _("{count} electrodes").format(count=len(sites))


def _span(low: str, high: str) -> str:
    return _("{low} to {high}").format(low=low, high=high)


def _shown(estimate: Estimate, spec: str, log: bool = False, unit: str = "") -> tuple[str, str]:
    ends = (math.exp(x) if log else x for x in (estimate.value, estimate.low, estimate.high))
    value, low, high = (decimal(end, spec).replace("-", "\N{MINUS SIGN}") for end in ends)
    return value + unit, _span(low, high)


def figures_of(found: Findings) -> list[Figure]:
    """Lists the four figures, each with its 95% interval."""
    centre, back, none = sites_text(found.sites), sites_text(found.alpha_sites), ("–", "")
    peak: tuple[str, str] = ("–", _("no sure peak")) if found.alpha_sites else none
    if one := found.peak:
        hertz, low, high = (decimal(end, ".1f") for end in (one.hertz, one.low, one.high))
        peak = f"{hertz} Hz", _span(low, high)
    ratio, slope, reaction = found.theta_beta, found.exponent, found.reaction
    return [
        Figure(_("Alpha peak, eyes closed"), *peak, back),
        Figure(
            _("Alpha, closed over open"),
            *(_shown(reaction, ".1f", True, "×") if reaction else none),
            back,
        ),
        Figure(
            _("Theta/beta, eyes open"), *(_shown(ratio, ".1f", True) if ratio else none), centre
        ),
        Figure(_("1/f slope, eyes open"), *(_shown(slope, ".2f") if slope else none), centre),
    ]


def no_norms() -> str:
    return _(
        "Theta/beta here is the power at 4–8 Hz over that at 13–21 Hz. Intervals are 95%, within "
        "this recording. There are no norms here, and none of this is a diagnosis."
    )


def problems(found: Findings) -> list[str]:
    """Says why a state gave no figure, with the remedy."""
    causes = {
        Signal.GOOD: _("It had under {seconds} s of clean EEG.").format(seconds=LEAST_SECONDS),
        Signal.LINK: _("The radio lost samples. Bring the headset nearer its receiver."),
        Signal.CONTACT: _(
            "No electrode read a head. Check the unit, and seat the electrodes again."
        ),
        Signal.MUSCLE: _(
            "It was full of muscle, or its unit is wrong. Check the unit, and the jaw."
        ),
        Signal.MOVEMENT: _("There was movement. Help the child to sit still, and check the lead."),
    }
    faults = found.fault(found.opened), found.fault(found.closed)
    titles = _("No figure with the eyes open."), _("No figure with the eyes closed.")
    if faults[0] and faults[0] is faults[1]:
        return [f"{_('The intake gives no figure.')} {causes[faults[0]]}"]
    return [
        f"{title} {causes[fault]}" for title, fault in zip(titles, faults, strict=True) if fault
    ]


@dataclass(frozen=True)
class Map:
    """One measure over the scalp, as each electrode's difference from the median, -1 to 1."""

    title: str
    values: dict[str, float]
    middle: str  # the median, with its unit


def maps_of(found: Findings) -> list[Map]:
    """Gives the scalp maps; none if too few clean electrodes have a site."""
    hertz = found.peak.hertz if found.peak else 10.0
    wanted = (
        (_("Theta, eyes open"), found.opened, THETA),
        (_("Beta, eyes open"), found.opened, BETA),
        (_("Theta/beta, eyes open"), found.opened, None),
        (_("Alpha, eyes open"), found.opened, (hertz - 2, hertz + 2)),
        (_("Alpha, eyes closed"), found.closed, (hertz - 2, hertz + 2)),
    )
    maps = []
    for title, rest, band in wanted:
        values = {n: v for n, v in found.across_scalp(rest, band).items() if position(n)}
        if len(values) >= _FEWEST_MAPPED:
            middle = median(values.values())
            shares = {name: math.log(v / middle, _MAP_FACTOR) for name, v in values.items()}
            maps.append(Map(title, shares, decimal(middle, ".1f") + " µV²" * bool(band)))
    return maps


def map_key() -> str:
    return _(
        "Seen from above, with the nose at the top. Under each map is its median: orange is three "
        "times that, and blue a third. Colour between the electrodes is estimated."
    )


def part_name(part: Part) -> str:
    return {
        Part.RHYTHM: _("Theta or beta rhythm"),
        Part.SLOPE: _("1/f slope"),
        Part.PEAK: _("Alpha peak"),
        Part.MUSCLE: _("Muscle"),
    }[part]


def percent(estimate: Estimate) -> tuple[str, str]:
    """Writes a change in log theta/beta as a percentage, and its interval."""
    ends = (math.expm1(end) for end in (estimate.value, estimate.low, estimate.high))
    value, low, high = (f"{end:+z.0%}".replace("-", "\N{MINUS SIGN}") for end in ends)
    return value, _span(low, high)


def total_text(change: Change) -> str:
    value, interval = percent(change.total)
    if change.total.clear:
        said = _("Theta/beta changed by {value} ({interval}).")
    else:
        said = _("Theta/beta shows no clear change: {value} ({interval}).")
    return said.format(value=value, interval=interval)


def change_text(change: Change) -> str:
    """Says what changed, claiming only what stands out from the EEG's own wandering."""
    said = [total_text(change)]
    if named := change.named:
        names = ", ".join(map(part_name, named)).lower()
        said.append(_("Clearly different: {parts}.").format(parts=names))
    elif change.total.clear:
        said.append(_("No one part of it stands out."))
    if change.peak:
        value, interval = _shown(change.peak, "+z.1f", unit=" Hz")
        moved = _("The alpha peak differs by {value} ({interval}).")
        said.append(moved.format(value=value, interval=interval))
    return " ".join(said)


def change_caveat(same_headset: bool) -> str:
    if not same_headset:
        return _(
            "The headset or its electrodes differ between these two. That alone can move every "
            "figure, so do not read this as a change in the child."
        )
    return _(
        "Sleep, medication, age and the headset's fit also move these from day to day. A change is "
        "not proof that training caused it."
    )

"""An intake's part of a child's report, and its trends."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
from markupsafe import Markup

from bci.language import _
from bci.resting.findings import Comparison
from bci.resting.spectra import HERTZ, Spectrum
from game.clinic.measures.figures import Summary, Trend
from game.clinic.reports.charts import Series, line_chart
from game.clinic.reports.scalp import ScalpMap, scalp_map
from game.clinic.storage.saves import Saves
from game.intake import words
from game.intake.saved import Saved, earlier, latest


@dataclass
class Detail:
    """What assets/reports/game-intake.html shows."""

    problems: list[str]
    figures: list[words.Figure] = field(default_factory=list)
    spectra: list[tuple[str, Markup]] = field(default_factory=list)
    maps: list[tuple[ScalpMap, str]] = field(default_factory=list)
    since: date | None = None  # the first intake, if this is a later one
    overlay: Markup = field(default_factory=Markup)
    parts: list[tuple[str, str, str]] = field(default_factory=list)
    change: str = ""
    caveat: str = ""
    no_norms: str = field(default_factory=words.no_norms)
    map_key: str = field(default_factory=words.map_key)


def _chart(title: str, spectra: Sequence[tuple[str, Spectrum | None]]) -> Markup:
    lines = [(name, 10 * np.log10(one.power)) for name, one in spectra if one]
    series = [Series(name, list(zip(HERTZ, level, strict=True))) for name, level in lines]
    limits = min(level.min() for __, level in lines), max(level.max() for __, level in lines)
    return line_chart(title, series, _("Hz; power in dB of 1 µV²/Hz"), None, limits)


def detail_of(intake: Saved) -> Detail:
    if not (found := intake.findings):
        return Detail([_("This intake's EEG cannot be read. Restore it from a backup.")])
    detail, states = Detail(words.problems(found)), (_("Eyes open"), _("Eyes closed"))
    places = {
        words.sites_text(found.sites): found.central_spectra,
        words.sites_text(found.alpha_sites): found.alpha_spectra,
    }
    for title, spectra in places.items():
        if any(spectra):
            detail.spectra.append((title, _chart(title, list(zip(states, spectra, strict=True)))))
    detail.figures = words.figures_of(found) if detail.spectra else []
    detail.maps = [
        (scalp_map(one.title, list(one.values), [*one.values.values()], 1), one.middle)
        for one in words.maps_of(found)
    ]
    if (first := next(iter(earlier(intake)), None)) and first.findings:
        comparison = Comparison(first.findings, found)
        if change := comparison.change:
            days = first.when, intake.when
            title = words.sites_text(comparison.sites)
            detail.since = first.session.started.date()
            detail.overlay = _chart(title, list(zip(days, comparison.spectra, strict=True)))
            detail.parts = [
                (words.part_name(part), *words.percent(one)) for part, one in change.parts.items()
            ]
            detail.change = words.change_text(change)
            detail.caveat = words.change_caveat(intake.same_headset(first))
    return detail


def latest_finding(saves: Saves, player_id: str) -> str:
    """Words the latest intake's theta/beta; or with an earlier one, its change from the first."""
    if not ((intake := latest(saves, player_id)) and (found := intake.findings)):
        return ""
    first = next(iter(earlier(intake)), None)
    if first and first.findings and (change := Comparison(first.findings, found).change):
        said = words.total_text(change)
        said += "" if intake.same_headset(first) else " " + _("The headset differs.")
    else:
        figure = words.figures_of(found)[2 if found.theta_beta else 0]
        said = f"{figure.title}: {figure.value} ({figure.interval})."
    return f"{_('SIMULATED')} {said}" if intake.session.simulated else said


def trends(sessions: Sequence[Summary]) -> Iterator[Trend]:
    """Yields the intakes' theta/beta and alpha peak."""
    note = _("Each intake gives its interval, and says whether it changed.")
    for key, part, title, unit in (
        ("theta_beta", "ratio", _("Intake: theta/beta"), ""),
        ("alpha_peak", "hertz", _("Intake: alpha peak"), "Hz"),
    ):
        points = [(s.day, s.results[key][part]) for s in sessions if s.results.get(key)]
        yield Trend(f"intake_{key}", title, unit, note, points, True)

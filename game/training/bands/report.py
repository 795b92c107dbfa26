"""The table and charts of one band training."""

from dataclasses import dataclass

from markupsafe import Markup

from bci.bands.protocol import Band, BandProtocol
from bci.language import _
from game.clinic.measures.figures import Summary
from game.clinic.reports.charts import Series, line_chart
from game.training.bands.results import Part, convention, parts_of


@dataclass(frozen=True)
class BandDetail:
    protocol: BandProtocol
    bands: list[tuple[str, str]]  # each one's key and title
    parts: list[Part]
    charts: list[tuple[str, Markup]]
    convention: str


def band_detail(protocol: BandProtocol, summary: Summary) -> BandDetail:
    parts = parts_of(summary.results)
    shown = [part for part in parts if part.amplitudes]
    charts = [(b.title, _chart(b, shown)) for b in protocol.bands] if len(shown) > 1 else []
    titles = [(band.key, band.title) for band in protocol.bands]
    return BandDetail(protocol, titles, parts, charts, convention())


def _chart(band: Band, parts: list[Part]) -> Markup:
    """Charts a band through the baseline and runs, from zero so a small change looks small."""
    series = [
        Series(title, points, True)
        for title, transfer in ((_("With feedback"), False), (_("Transfer"), True))
        if (points := [(p.number, p.amplitudes[band.key]) for p in parts if p.transfer == transfer])
    ]
    series = series if len(series) > 1 else [Series("", series[0].points, True)]
    every = -(-len(parts) // 7)
    ticks = [(p.number, str(p.number) if p.number else _("Base")) for p in parts[::every]]
    top = 1.15 * max(part.amplitudes[band.key] for part in parts)
    return line_chart(band.title, series, _("Run"), ticks, (0, top), (240, 110))

"""Line charts as inline SVG. Series differ by dash and marker as well as by colour."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement, tostring

from markupsafe import Markup

from bci.language import _, short_date
from game.clinic.measures.course import Chart
from game.clinic.measures.ticks import Ticks, round_ticks
from game.clinic.reports.page import number

Point = tuple[float, float]

_LEFT, _RIGHT, _TOP = 38, 12, 8
_LETTER, _LONGEST_MARK = 5.4, 26
_STYLES = 6  # s0 to s5 in the style sheet


@dataclass(frozen=True)
class Series:
    name: str
    points: Sequence[Point]
    dots: bool = False
    bars: Sequence[tuple[float, float, float]] = ()  # (x, low, high)
    joined: bool = True
    breaks: Sequence[int] = ()  # the points that are not joined to the one before


def _add(parent: Element, tag: str, style: str, text: str = "", **numbers: float) -> Element:
    child = SubElement(parent, tag, {k: f"{v:.1f}" for k, v in numbers.items()} | {"class": style})
    child.text = text
    return child


def line_chart(
    description: str,
    series: Sequence[Series],
    x_title: str = "",
    x_ticks: Ticks | None = None,
    limits: tuple[float, float] | None = None,
    size: tuple[int, int] = (340, 150),
    threshold: float | None = None,
    ceiling: Sequence[Point] = (),  # a threshold that varies
    marks: Ticks = (),  # moments to point out, along the top
    whole: bool = True,  # with `limits`, only whole numbers stand on the axis
) -> Markup:
    """Draws an SVG chart. Without `limits` it takes in zero, so a small change looks small."""
    xs = [x for one in series for x, _y in one.points]
    ys = [0.0, *(y for one in series for _x, y in one.points)]
    ys += [end for one in series for bar in one.bars for end in bar[1:]]
    ys += [y for _x, y in ceiling]
    x_ticks = x_ticks or round_ticks(min(xs), max(xs))
    y_ticks = round_ticks(*(limits or (min(ys), max(ys))), whole=whole and limits is not None)
    (width, height), (x0, x1) = size, (x_ticks[0][0], x_ticks[-1][0])
    bottom, (y0, y1) = height - (36 if x_title else 22), (y_ticks[0][0], y_ticks[-1][0])

    top = _TOP + 10 * bool(marks)

    def across(x: float) -> float:
        return _LEFT + (width - _LEFT - _RIGHT) * ((x - x0) / (x1 - x0) if x1 > x0 else 0.5)

    def up(y: float) -> float:
        return bottom - (bottom - top) * (min(max(y, y0), y1) - y0) / (y1 - y0)

    svg = Element("svg", {"viewBox": f"0 0 {width} {height}", "role": "img", "class": "chart"})
    SubElement(svg, "title").text = description
    for y, text in y_ticks:
        _add(svg, "line", "grid" if y else "axis", x1=_LEFT, x2=width - _RIGHT, y1=up(y), y2=up(y))
        _add(svg, "text", "end", text, x=_LEFT - 7, y=up(y) + 4)
    for x, text in x_ticks:
        wide = len(text) > 4 and x1 > x0
        anchor = {x0: "start", x1: "end"}.get(x, "middle") if wide else "middle"
        _add(svg, "text", anchor, text, x=across(x), y=bottom + 16)
    if x_title:
        _add(svg, "text", "middle", x_title, x=(_LEFT + width - _RIGHT) / 2, y=height - 4)
    if threshold is not None:
        y = up(threshold)
        _add(svg, "line", "threshold", x1=_LEFT, x2=width - _RIGHT, y1=y, y2=y)
    for (xa, ya), (xb, yb) in pairwise(ceiling):
        _add(svg, "line", "threshold", x1=across(xa), x2=across(xb), y1=up(ya), y2=up(yb))
    free = 0.0
    for x, text in sorted(marks):
        _add(svg, "line", "threshold", x1=across(x), x2=across(x), y1=top - 2, y2=bottom)
        length = _LETTER * len(text := text[:_LONGEST_MARK])
        if (left := min(across(x), width - length)) >= free:  # or it would overprint
            _add(svg, "text", "start", text, x=left, y=top - 5)
            free = left + length + 6
    for index, one in enumerate(series):
        group = _add(svg, "g", f"s{index % _STYLES}")
        shift = 3 * (index - (len(series) - 1) / 2) if one.dots else 0  # or bars would coincide
        places = [(across(x) + shift, up(y)) for x, y in one.points]
        for first, end in pairwise([0, *one.breaks, len(places)]) if one.joined else ():
            line = " ".join(f"{x:.1f},{y:.1f}" for x, y in places[first:end])
            SubElement(group, "polyline", points=line)
        for x, low, high in one.bars:
            x = across(x) + shift
            _add(group, "line", "bar", x1=x, x2=x, y1=up(low), y2=up(high))
        for x, y in places if one.dots else ():
            _add(group, "circle", "dot", cx=x, cy=y, r=2.2 if len(places) > 20 else 3.2)
    return Markup(tostring(svg, encoding="unicode")) + _legend(series)


def _legend(series: Sequence[Series]) -> Markup:
    key = Markup(
        '<span><svg viewBox="0 0 28 8" aria-hidden="true" class="s{}">'
        '<polyline points="0,4 28,4"/></svg>{}</span>'
    )
    keys = [key.format(i % _STYLES, one.name) for i, one in enumerate(series) if one.name]
    return Markup('<p class="legend">{}</p>').format(Markup().join(keys)) if keys else Markup()


def course_chart(
    chart: Chart, marks: Sequence[tuple[date, str]] = (), size: tuple[int, int] = (340, 125)
) -> Markup:
    """Draws a chart over its dates, with those `marks` that fall among them."""
    main = next(iter(chart.lines.values()))
    (first, start), (last, end) = main[0], main[-1]
    description = _("{title}: {start} on {first}, and {end} on {last}.").format(
        title=chart.title, start=number(start), first=first, end=number(end), last=last
    )
    joined = chart.limits != (0, 1)  # yes or no has nothing between
    series = [
        Series(name, [(day.toordinal(), value) for day, value in points], True, joined=joined)
        for name, points in chart.lines.items()
    ]
    days = [int(x) for one in series for x, _y in one.points]
    ends = min(days), max(days)
    ticked = sorted({*ends, sum(ends) // 2} if ends[1] - ends[0] > 10 else {*ends})
    ticks = [(day, short_date(date.fromordinal(day))) for day in ticked]
    inside = [(at, text) for day, text in marks if ends[0] <= (at := day.toordinal()) <= ends[1]]
    whole = chart.limits is not None
    return line_chart(description, series, "", ticks, chart.span, size, marks=inside, whole=whole)

"""What each column of a table is: by the program that wrote it, or else by its header."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from bci.devices import devices
from bci.formats.counters import counter_step
from bci.formats.picking import SKIP, UNICORN_SITES, choose, left_out
from bci.formats.tables.brainflow import brainflow_layout
from bci.formats.tables.cells import is_blank, is_clock, is_number
from bci.formats.tables.columns import (
    UNICORN_COUNTER,
    UNICORN_RATE,
    Layout,
    by_maker,
    filled_width,
    first_values,
    is_unix_time,
    numbered,
    rises,
)
from bci.formats.tables.neuroelectrics import easy_layout
from bci.formats.tables.opensignals import opensignals_layout
from bci.formats.tables.openvibe import own_columns, with_own_columns
from bci.formats.tables.sheet import Sheet
from bci.formats.tables.stated import (
    is_rate,
    stated_columns,
    stated_count,
    stated_rate,
    stated_unit,
)
from bci.language import _
from bci.signal.channels import TRIGGER, channel_name, is_sensor, pick_eeg, site

_TIME = re.compile(
    r"(unix|lsl)?[ _]?(time[ _]?(stamps?)?|times|tempo|tiempo|temps|zeit|t|sec(ond)?s?)(:.*|_m?s)?"
)
_COUNTER = re.compile(r"(eeg\.|packet ?|sample ?)?counter|sample[ _]?(index|number)?|index|amostra")
_EVENT = re.compile(
    r"(events?|eventos?|labels?|class|condition|annotations?|elements|eyedetection|trial_type"
    r"|marcador|event id|ereignis(se)?|[ée]v[ée]nements?|eventi)\d*"
)
_UNIT = re.compile(r"\s*[(\[]\s*(\w+)\s*[)\]]$|[ _]([uµμmn]V)$")
_NEUROSKY = re.compile(r"attention|meditation|poor.?signal\w*")
_EMOTIV_RATES, _MUSE_RATE = (128.0, 256.0), 256.0


def find_layout(sheet: Sheet, path: Path, wanted: tuple[str, ...]) -> Layout:
    """Works out what each column of the table holds. `wanted` is --channels."""
    if re.search(r"(?m)^\W*(OpenBCI Raw|OBCI)", sheet.preamble) or "EXG Channel 0" in sheet.header:
        layout = _openbci(sheet)
    elif listed := re.search(r"labels:\s*(COUNTER [\w. ]+)", sheet.preamble):
        # Emotiv's TestBench and early EmotivPRO list the columns in their title line.
        layout = by_maker(_labelled(sheet, listed[1].split()), *_EMOTIV_RATES)
        layout = replace(layout, stamp=None, ragged=True)  # whose time is split over two columns
    elif opensignals := opensignals_layout(sheet):
        layout = opensignals
    elif (columns := stated_columns(sheet.preamble, filled_width(sheet))) and not (
        any(map(site, sheet.header)) and ":" not in sheet.header[0]
    ):
        layout = _labelled(sheet, columns)
    elif sheet.header:
        own = own_columns(sheet, path)
        header = ["" if i in own else label for i, label in enumerate(sheet.header)]
        layout = with_own_columns(_labelled(sheet, header), sheet, own)
    elif known := (
        _unicorn(sheet) or easy_layout(sheet, path) or brainflow_layout(sheet, path, wanted)
    ):
        layout = known
    elif len(wanted) == filled_width(sheet):
        layout = _labelled(sheet, ["" if name in SKIP else name for name in wanted], named=True)
        wanted = tuple(name for i, name in enumerate(wanted) if i in layout.eeg)
    else:
        layout = _unlabelled(sheet)
    # So that --channels can name any column, even one of a layout that has no labels.
    labels = [text or (f"Column{i + 1}" if wanted else "") for i, text in enumerate(layout.labels)]
    eeg = choose(path, labels, layout.eeg, wanted)
    return _as_stated(replace(layout, eeg=eeg, notes=() if wanted else layout.notes), sheet)


def _as_stated(layout: Layout, sheet: Sheet) -> Layout:
    """Adds what the lines above the table say, where its columns have not said otherwise."""
    layout = replace(layout, rate=stated_rate(sheet.preamble) or layout.rate)
    if count := stated_count(sheet.preamble):
        return replace(layout, counts_uv=dict.fromkeys(layout.eeg, count))
    if unit := stated_unit(sheet.preamble):
        own = {i: text for i, text in layout.units.items() if text and not is_rate(text)}
        return replace(layout, units=dict.fromkeys(layout.eeg, unit) | own)
    return layout


def _openbci(sheet: Sheet) -> Layout:
    width = filled_width(sheet)
    if exg := [i for i, label in enumerate(sheet.header) if label.startswith("EXG Channel")]:
        layout = replace(_labelled(sheet, sheet.header), eeg=numbered(exg), notes=())
        return by_maker(replace(layout, ragged=True))
    clocks = [i for i, cell in enumerate(sheet.sample[0]) if is_clock(cell)]
    stamps = [i for i in range(width) if is_unix_time(sheet, i)] + clocks
    room = min([width, *stamps]) - 1  # the EEG, then three or more auxiliary columns
    stated = re.search(r"Number of channels\D*(\d{1,4})", sheet.preamble)
    count = int(stated[1]) if stated else next((n for n in (16, 8, 4) if n <= room), room)
    eeg = numbered(range(1, min(count, room) + 1))
    stamp = stamps[0] if stamps else None
    return by_maker(Layout([""] * width, eeg, stamp=stamp, counter=0, ragged=True))


def _unicorn(sheet: Sheet) -> Layout | None:
    """Gives the layout of a file from Unicorn Recorder, which can be told to write no header."""
    width = filled_width(sheet)
    if width not in (16, 17, 18) or not counter_step(first_values(sheet, UNICORN_COUNTER)):
        return None
    battery = first_values(sheet, UNICORN_COUNTER - 1)
    if not battery.size or np.ptp(battery) > 10 or not 0 <= battery[0] <= 100:
        return None
    eeg, markers = dict(enumerate(UNICORN_SITES)), (17,) if width == 18 else ()
    layout = Layout([""] * width, eeg, rate=UNICORN_RATE, counter=UNICORN_COUNTER)
    return by_maker(replace(layout, markers=markers))


def _unlabelled(sheet: Sheet) -> Layout:
    stamp = counter = None
    eeg = []
    for i in range(width := filled_width(sheet)):
        values = first_values(sheet, i)
        if is_unix_time(sheet, i):  # first, as milliseconds count too
            stamp = i
        elif counter_step(values):
            counter = i
        elif rises(sheet, i) or any(map(is_clock, sheet.sample[0][i : i + 1])):
            stamp = i
        elif values.size:
            eeg.append(i)
    note = _("The columns have no labels, so {count} are taken for EEG. Name them with --channels.")
    notes = (note.format(count=len(eeg)),)
    return Layout([""] * width, numbered(eeg), stamp=stamp, counter=counter, notes=notes)


def _labelled(sheet: Sheet, header: list[str], named: bool = False) -> Layout:
    units = {i: unit.strip("()[]") for i, unit in enumerate(sheet.units)}
    units |= {i: m[1] or m[2] for i, label in enumerate(header) if (m := _UNIT.search(label))}
    labels = [_UNIT.sub("", label) for label in header]
    lower = [label.lower() for label in labels]
    stamp = next((i for i, label in enumerate(lower) if _TIME.fullmatch(label)), None)
    counter = next((i for i, label in enumerate(lower) if _COUNTER.fullmatch(label)), None)
    if stamp is None and counter != 0 and not site(labels[0]) and _is_time(sheet):
        stamp = 0  # whatever its language calls it
    if stamp is not None and lower[stamp].endswith("_ms"):
        units[stamp] = "ms"
    markers = tuple(
        i for i, text in enumerate(lower) if TRIGGER.search(text) or _EVENT.fullmatch(text)
    )
    layout = Layout(labels, {}, units, None, stamp, counter, markers)

    def prefixed(prefix: str) -> dict[int, str]:
        sites = {i: site(t[len(prefix) :]) for i, t in enumerate(lower) if t.startswith(prefix)}
        return {i: name for i, name in sites.items() if name}

    if eeg := prefixed("raw_") or prefixed("raw "):  # Mind Monitor
        return by_maker(replace(layout, eeg=eeg, ragged=True), _MUSE_RATE)
    if eeg := prefixed("eeg."):  # EmotivPRO
        return by_maker(replace(layout, eeg=eeg), *_EMOTIV_RATES)
    if lower[:8] == [f"eeg {n}" for n in range(1, 9)] and "battery level" in lower:
        return by_maker(replace(layout, eeg=dict(enumerate(UNICORN_SITES)), rate=UNICORN_RATE))
    raw = [i for i, label in enumerate(lower) if re.fullmatch(r"(eeg)?.?raw.?\w*", label)]
    if len(raw) == 1 and any(map(_NEUROSKY.fullmatch, lower)) and _is_whole(sheet, raw[0]):
        make = next(device for device in devices() if device.title == "NeuroSky")
        eeg, counts = {raw[0]: labels[raw[0]]}, {raw[0]: make.count_uv}
        return replace(layout, eeg=eeg, known=True, usual_rates=(make.rate,), counts_uv=counts)
    columns = [
        i
        for i, label in enumerate(labels)
        if label and i not in (stamp, counter, *markers) and not lower[i].startswith("unnamed")
        if site(label) or not _is_text(sheet, i)
    ]
    kept = [labels[i] for i in columns]
    if named:  # by the user, which is evidence enough
        found = {n: channel_name(label) for n, label in enumerate(kept) if not is_sensor(label)}
    else:
        found = pick_eeg(kept)
    eeg = {columns[n]: name for n, name in found.items()}
    layout = replace(layout, eeg=eeg, notes=(*left_out(kept, [""] * len(kept), found),))
    muse_lsl = lower[:5] == ["timestamps", "tp9", "af7", "af8", "tp10"] and not units
    return by_maker(replace(layout, muse_lsl=True), _MUSE_RATE) if muse_lsl else layout


def _is_time(sheet: Sheet) -> bool:
    """Says whether the first column holds times, and does not merely number the rows."""
    counts = counter_step(first_values(sheet, 0)) == 1
    return is_clock(sheet.sample[0][0]) or (rises(sheet, 0) and not counts)


def _is_whole(sheet: Sheet, index: int) -> bool:
    return not (first_values(sheet, index) % 1).any()


def _is_text(sheet: Sheet, index: int) -> bool:
    cells = [row[index] for row in sheet.sample if index < len(row) and not is_blank(row[index])]
    return 2 * sum(map(is_number, cells)) <= len(cells)

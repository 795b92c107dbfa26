"""EDF, EDF+ and BDF."""

import io
import re
import shutil
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from bci.arrays import Floats
from bci.formats.contents import Contents, Mark, cut_short, marks_in, microvolts_in, usual_unit
from bci.formats.picking import choose, in_volts, left_out, no_eeg
from bci.formats.recording import ReadOptions
from bci.language import _
from bci.limits import check_limits
from bci.signal.channels import TRIGGER

_BLOCK = 256  # bytes for the file, and again for each signal
_FILE_FIELDS = (8, 80, 80, 8, 8, 8, 44, 8, 8, 4)
_SIGNAL_FIELDS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_RANGE_FIELDS = range(3, 7)  # of a signal: its physical and digital minimum and maximum
_SIZE_FIELD = 8
# An EDF+ time-stamped annotation list: an onset, perhaps a duration, then its texts.
_LIST = re.compile(rb"([+-]\d+(?:[.,]\d*)?)(?:\x15(\d+(?:[.,]\d*)?)?)?\x14([^\0]*)")


@dataclass(frozen=True)
class EdfHeader:
    """What is needed to find the samples, and the header as the standard would have it."""

    standard: bytes
    mended: bool  # whether that differs from the file
    bdf: bool
    interrupted: bool  # EDF+D: its records need not follow one another in time
    records: int  # as declared; -1 if not
    record_seconds: float
    labels: list[bytes]
    sizes: list[int]  # samples in a record, for each signal

    @property
    def byte_sizes(self) -> list[int]:
        """Bytes in a record, for each signal."""
        return [size * (3 if self.bdf else 2) for size in self.sizes]


def is_edf(head: bytes) -> bool:
    """Knows EDF by its version, or by a length that fits its signals: Emotiv's has a date."""
    if head.startswith(b"0       ") and b"\n" not in head[:_BLOCK]:
        return True
    length, count = _text(head[184:192]), _text(head[252:256])
    return length.isdigit() and count.isdigit() and int(length) == _BLOCK * (int(count) + 1)


def read_header(path: Path) -> EdfHeader:
    """Mends NUL padding, decimal commas, and a wrong version, length or count of records."""
    with path.open("rb") as file:
        written = file.read(_BLOCK)
        count = int(_text(written[252:]))
        check_limits(path, count - 1, 1)  # one may hold the annotations
        written += file.read(_BLOCK * max(count, 0))
    if len(written) != _BLOCK * (count + 1):
        raise ValueError("the header is incomplete")
    widths = [*_FILE_FIELDS, *(width for width in _SIGNAL_FIELDS for __ in range(count))]
    fields, start = [], 0
    for width in widths:
        fields.append(written[start : start + width].partition(b"\0")[0].rstrip())
        start += width

    def of_signals(field: int) -> slice:
        return slice(len(_FILE_FIELDS) + field * count, len(_FILE_FIELDS) + (field + 1) * count)

    bdf = written[1:8] == b"BIOSEMI"
    fields[0] = b"\xffBIOSEMI" if bdf else b"0"
    fields[5] = b"%d" % len(written)
    fields[7] = fields[7] if re.fullmatch(rb" *\d+", fields[7]) else b"-1"
    fields[8] = fields[8].replace(b",", b".")
    for field in _RANGE_FIELDS:
        fields[of_signals(field)] = [f.replace(b",", b".") for f in fields[of_signals(field)]]
    for field in (*_RANGE_FIELDS[2:], _SIZE_FIELD):  # whole numbers, which some write as 128.0
        fields[of_signals(field)] = [re.sub(rb"\.0*$", b"", f) for f in fields[of_signals(field)]]
    standard = b"".join(field.ljust(width) for field, width in zip(fields, widths, strict=True))
    return EdfHeader(
        standard,
        standard != written,
        bdf,
        fields[6].startswith((b"EDF+D", b"BDF+D")),
        int(fields[7]),
        float(fields[8]),
        fields[of_signals(0)],
        [int(size) for size in fields[of_signals(_SIZE_FIELD)]],
    )


def _text(field: bytes) -> bytes:
    return field.partition(b"\0")[0].strip()


def read_edf(path: Path, options: ReadOptions) -> Contents:
    header = read_header(path)
    if all(map(_holds_annotations, header.labels)):
        raise no_eeg(path)
    records, spare = divmod(path.stat().st_size - len(header.standard), sum(header.byte_sizes))
    check_limits(path, 1, header.sizes[0] / header.record_seconds, sum(header.sizes) * records)
    notes = [cut_short()] if spare or records < header.records else []
    if not records:
        return Contents(np.empty((0, 0), np.float32), (), None, None)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they say what `notes` says
        signals = _signals(path, header)
        labels = [signal.label for signal in signals]
        units = [signal.physical_dimension.replace("Â", "") for signal in signals]  # UTF-8's µ
        names = choose(path, labels, in_volts(labels, units), options.channels)
        notes += [] if options.channels else left_out(labels, units, names)
        rate = Counter(signals[i].sampling_frequency for i in names).most_common(1)[0][0]
        if others := [names.pop(i) for i in list(names) if signals[i].sampling_frequency != rate]:
            message = _("Left out, as their rate differs: {names}.")
            notes.append(message.format(names=", ".join(others)))
        eeg = np.empty((len(names), len(signals[min(names)].digital)), np.float32)
        for row, index in zip(eeg, names, strict=True):
            row[:] = signals[index].data * microvolts_in(units[index])
        starts, marks = _annotations(path, header, records, rate)
        missing = None
        if header.interrupted and len(starts) == records:
            missing, marks = _interruptions(starts, eeg.shape[1], marks)
        for signal in signals:
            if TRIGGER.search(signal.label) and signal.label not in names.values():
                # Above its 16 trigger lines, BioSemi's Status holds the amplifier's state.
                codes = signal.digital & 0xFFFF if header.bdf else signal.data.round()
                ratio = rate / signal.sampling_frequency
                marks += [Mark(m.start * ratio, m.length * ratio, m.name) for m in marks_in(codes)]
    unit = usual_unit(units[i] for i in names)
    return Contents(eeg, tuple(names.values()), float(rate), unit, marks, notes, missing)


def read_headless_bdf(path: Path, options: ReadOptions) -> Contents:
    """Reads a BDF that has lost its first byte, as some of OpenBCI's have."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        mended = Path(folder, path.name)
        with mended.open("wb") as copy, path.open("rb") as file:
            copy.write(b"\xff")
            shutil.copyfileobj(file, copy)
        header = read_header(mended)
        # The byte is no letter, so whatever dropped it may have dropped the like from the samples.
        if (mended.stat().st_size - len(header.standard)) % sum(header.byte_sizes):
            raise ValueError("more than the first byte is lost")
        contents = read_edf(mended, options)
    contents.notes.append(
        _("This BDF file has lost its first byte. The rest is whole, and is read.")
    )
    return contents


def _signals(path: Path, header: EdfHeader) -> Any:
    import edfio

    source: Path | io.BytesIO = path
    if header.mended:
        source = io.BytesIO(path.read_bytes())
        source.write(header.standard)
        source.seek(0)
    if header.bdf:
        return edfio.read_bdf(source, header_encoding="latin-1").signals
    return edfio.read_edf(source, lazy_load_data=False, header_encoding="latin-1").signals


def _holds_annotations(label: bytes) -> bool:
    return label.endswith(b"DF Annotations")


def _annotations(
    path: Path, header: EdfHeader, records: int, rate: float
) -> tuple[Floats, list[Mark]]:
    """Reads each record's start, and the events, both in samples from the first record's start.

    edfio keeps the former to itself, and refuses the latter unless they are in UTF-8.
    """
    starts: dict[int, float] = {}
    found = []
    for record, data in _annotation_bytes(path, header, records):
        for onset, duration, texts in _LIST.findall(data):
            start, length = (float(n.replace(b",", b".") or 0) for n in (onset, duration))
            if texts.startswith(b"\x14"):  # an empty text, which gives the record's own time
                starts.setdefault(record, start)
            found += [(start, length, _decoded(text)) for text in texts.split(b"\x14") if text]
    zero = starts.get(0, 0.0)
    marks = [
        Mark(round(onset - zero, 12) * rate, duration * rate, text)
        for onset, duration, text in sorted(found)
    ]
    return (np.array(list(starts.values())) - zero) * rate, marks


def _annotation_bytes(path: Path, header: EdfHeader, records: int) -> Iterator[tuple[int, bytes]]:
    sizes = header.byte_sizes
    places = [
        (sum(sizes[:i]), sizes[i]) for i, t in enumerate(header.labels) if _holds_annotations(t)
    ]
    stride = sum(sizes)
    with path.open("rb") as file:
        for record in range(records if places else 0):
            for offset, size in places:
                file.seek(len(header.standard) + record * stride + offset)
                yield record, file.read(size)


def _decoded(text: bytes) -> str:
    try:
        return text.decode("utf-8")
    except UnicodeDecodeError:  # older clinical systems write Windows' own code page
        return text.decode("cp1252", "replace")


def _interruptions(starts: Floats, samples: int, marks: list[Mark]) -> tuple[Floats, list[Mark]]:
    length = samples // len(starts)
    missing = np.zeros(samples)
    lost = (np.diff(starts) - length).round()
    missing[length::length] = np.where(lost < 0, np.inf, lost)

    def place(time: float) -> float:
        record = max(int(np.searchsorted(starts, time + 1e-6)) - 1, 0)
        return float(record * length + min(time - starts[record], length))

    spans = [(place(m.start), place(m.start + m.length), m.name) for m in marks]
    return missing, [Mark(start, stop - start, name) for start, stop, name in spans]

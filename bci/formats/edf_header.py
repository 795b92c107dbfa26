"""The header of an EDF or BDF file, mended where programs depart from the standard."""

import re
from dataclasses import dataclass
from pathlib import Path

from bci.limits import check_limits

_BLOCK = 256  # bytes for the file, and again for each signal
_FILE_FIELDS = (8, 80, 80, 8, 8, 8, 44, 8, 8, 4)
_SIGNAL_FIELDS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_RANGE_FIELDS = range(3, 7)  # of a signal: its physical and digital minimum and maximum
_SIZE_FIELD = 8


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
    """By its version, or else by a length that fits its signals: Emotiv puts a date there."""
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

    bdf = written[0] == 0xFF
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

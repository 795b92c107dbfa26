"""A roster's cells as text, from a CSV file or an Excel workbook."""

import csv
import io
import warnings
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from zipfile import ZipFile

from bci import limits
from bci.errors import InputError
from bci.formats.foreign import Foreign, identify
from bci.formats.text import read_encoded
from bci.language import _
from game.clinic.storage.cancelling import checkpoint

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_SEPARATORS = ";\t|,"  # commas last: in a file of one column they belong to the names
_WIDEST_SHEET = 16_384  # Excel may save that many empty cells in a row
_COLUMNS = 256  # read from a workbook, whose formatting may reach thousands more

Table = dict[int, list[str]]  # the rows that hold something, by their number in a spreadsheet


@dataclass(frozen=True)
class Sheet:
    """One sheet of a workbook, or the whole of a text file."""

    title: str  # empty for a text file
    tables: list[Table]  # for text, one for each separator that it might have
    encoding: str = "utf-8"


def read_sheets(path: Path) -> list[Sheet]:
    """The visible sheets in order. Raises InputError with advice that fits the kind of file."""
    try:
        limits.check_size(path, limits.MOST_ROSTER_BYTES)
        kind = identify(path) if path.is_file() else None  # a pipe can be read only once
    except OSError as error:
        message = _("Cannot read {path}: {reason}. Check the path.")
        raise InputError(message.format(path=path, reason=error.strerror)) from error
    if kind is None:
        text, encoding = read_encoded(path, limits.MOST_ROSTER_BYTES)
        return [Sheet("", [_split(text, mark, path) for mark in _SEPARATORS], encoding)]
    if kind is Foreign.XLSX:
        return _workbook(path)
    if kind is Foreign.EMPTY:
        message = _("{path} is empty. Save or copy it again.")
    elif kind in (Foreign.ZIP, Foreign.ARCHIVE):
        message = _("{path} is an archive. Unpack it, and choose the file inside.")
    elif kind in (Foreign.OFFICE, Foreign.WEB_PAGE):
        message = _(
            "{path} is a kind of workbook or document that cannot be read here. Open it in a "
            "spreadsheet, and save it as .xlsx with no password, or as CSV."
        )
    else:
        message = _("{path} is not a table. Put the names in a spreadsheet, and save it as .xlsx.")
    raise InputError(message.format(path=path))


def _split(text: str, separator: str, path: Path) -> Table:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        return _table(reader, path)
    except csv.Error:
        return {}


def _workbook(path: Path) -> list[Sheet]:
    import openpyxl

    try:
        with ZipFile(path) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > limits.MOST_WORKBOOK_BYTES:
            message = _(
                "{path} unpacks to over the limit of {most} MB. Copy the roster into a new "
                "workbook, or save it as CSV."
            )
            raise InputError(message.format(path=path, most=limits.MOST_WORKBOOK_BYTES // 10**6))
        # Given an open file, openpyxl does not judge it by its name.
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not needed
            with closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book:
                sheets = []
                for sheet in book.worksheets:
                    if sheet.sheet_state == "visible":
                        sheet.reset_dimensions()  # some programs state them wrongly
                        rows = sheet.iter_rows(max_col=_COLUMNS, values_only=True)
                        sheets.append(Sheet(sheet.title, [_table(rows, path)]))
                return sheets
    except InputError:
        raise
    except Exception as error:  # a parser fed a damaged file may raise anything
        message = _("{path} is a damaged workbook. Open it in a spreadsheet, and save it again.")
        raise InputError(message.format(path=path)) from error


def _table(rows: Iterable[Sequence[object]], path: Path) -> Table:
    table: Table = {}
    for number, row in enumerate(rows, 1):
        checkpoint()
        filled = len(row) - row.count(None) - row.count("")
        if filled > limits.MOST_ROSTER_COLUMNS or len(row) > _WIDEST_SHEET:
            message = _("{path} has over the limit of {most} columns. Keep only the roster's own.")
            raise InputError(message.format(path=path, most=limits.MOST_ROSTER_COLUMNS))
        if filled and any(cells := [_text(cell) for cell in row]):
            table[number] = cells
        if len(table) > limits.MOST_ROSTER_ROWS:
            message = _("{path} has over the limit of {most} rows. Split the roster.")
            raise InputError(message.format(path=path, most=limits.MOST_ROSTER_ROWS))
    return table


def _text(cell: object) -> str:
    if isinstance(cell, date):  # year first, so that no order is left in doubt
        return cell.isoformat()[:10]
    return "" if cell is None else str(cell).translate(_INVISIBLE).replace("\xa0", " ").strip()

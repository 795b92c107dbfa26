"""Finding a sheet's header, in English or Portuguese, for a roster and for scores."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

from bci.errors import InputError
from bci.language import _
from game.clinic.roster.dates import plain
from game.clinic.roster.sheets import Sheet, Table
from game.clinic.storage.cancelling import checkpoint

NAMES = ("name", "first", "who")  # the columns that can name a child, the best first
_WHO = (
    "(player|child|patient|student|pupil|participant|jogadora?|crianca|paciente|alun[oa]"
    "|estudante|participante)"
)
# Whole headers, so that "Mother's name" and "Place of birth" are passed over.
_HEADERS = {
    "name": rf"({_WHO} (s )?)?(full ?)?names?|nomes?( completo)?( d[oa]( a)? {_WHO}( a)?)?"
    rf"|name of (the )?{_WHO}|{_WHO} ?name",
    "who": rf"{_WHO}( a)?",
    "first": "(first|given|fore) ?names?|primeiro nome|prenome|nome proprio",
    "last": "(last|family|sur) ?name|sobrenome|ultimo nome",
    "born": rf"({_WHO} (s )?)?(birth( ?(date|day))?|date ?of ?birth|born( on)?|d ?o ?b|d ?n"
    r"|((data|dt|d) ?(de |do )?)?nasc(imento|to)?|nascid[oa]( a)? em|aniversario)"
    r"( (dd|mm|yy|aa|yyyy|aaaa))*",
    "code": rf"({_WHO} ?)?code|codigo( d[oa] {_WHO})?",
    "day": r"(date|day|data|dia)( (of|da|do) \w+(?<!birth)(?<!nascimento))?"
    r"( (dd|mm|yy|aa|yyyy|aaaa))*",
    "scale": "scale|test|instrument|measure|escala|teste|instrumento",
    "score": "(total )?score|total|result|points|escore|pontuacao|pontos|resultado|nota",
    "timepoint": "time ?point|visit|momento|etapa",
    "rater": "rater|informant|avaliadora?|informante|respondente",
}
_FOOTER = re.compile(r"total\b[^a-z]*((de )?\w+\W*\d+)?|# .*")
_TITLE_ROWS = 50


@dataclass(frozen=True)
class Header:
    table: Table
    number: int  # of its row
    columns: dict[str, int]  # those that are known

    @property
    def cells(self) -> list[str]:
        return self.table[self.number]

    @property
    def _name_column(self) -> str:
        return next((key for key in NAMES if key in self.columns), "")

    def unread(self, *used: str | int) -> list[str]:
        """Gives a note that names each column but the child's name and those `used`, if any."""
        read = {self.columns.get(c) if isinstance(c, str) else c for c in used}
        read |= {self.columns.get(self._name_column), self.columns.get("last")}
        left = [cell for index, cell in enumerate(self.cells) if cell and index not in read]
        return [_("Columns left out: {names}.").format(names=", ".join(left))] if left else []

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Yields the rows below it, with their numbers. A long sheet may repeat its header."""
        return ((n, row) for n, row in self.table.items() if n > self.number and row != self.cells)

    def cell(self, row: list[str], column: str | int) -> str:
        index = self.columns.get(column, len(row)) if isinstance(column, str) else column
        return row[index] if index < len(row) else ""

    def name(self, row: list[str]) -> str:
        """Gives the child's full name. Raises InputError if the row was split wrongly."""
        name = self.cell(row, self._name_column)
        if any(row[len(self.cells) :]) or name.count("\n") > 1 or re.search(r"\n.*[\d,;\t]", name):
            raise InputError(
                _("The cells do not line up with the header. Check commas and quotes.")
            )
        last = self.cell(row, "last")
        return name if not last or f" {name}".endswith(f" {last}") else f"{name} {last}"


def find_header(sheet: Sheet, needed: Collection[str]) -> Header | None:
    """Gives the separator and row that name the most columns, one of those `needed` among them."""
    found = [
        Header(table, number, columns)
        for table in sheet.tables
        for number, cells in islice(table.items(), _TITLE_ROWS)
        if (columns := _columns(cells)).keys() & needed
    ]
    return max(
        found, key=lambda h: (len(h.columns), "name" in h.columns, len(h.cells)), default=None
    )


def _columns(cells: list[str]) -> dict[str, int]:
    words = [(n, " ".join(re.findall("[a-z]+", plain(c)))) for n, c in enumerate(cells) if c]
    return {
        key: index
        for index, word in reversed(words)
        for key, pattern in _HEADERS.items()
        if re.fullmatch(pattern, word)
    }


def is_footer(row: list[str]) -> bool:
    """Says whether a row is a total or a comment below the table."""
    return bool(_FOOTER.fullmatch(plain(next(filter(None, row)))))


@contextmanager
def at_row(source: str, number: int) -> Iterator[None]:
    """Says where an InputError was found. An import can be cancelled before each row."""
    checkpoint()
    try:
        yield
    except InputError as error:
        message = _("{path}, row {row}: {problem} Nothing was imported.")
        raise type(error)(message.format(path=source, row=number, problem=error)) from error

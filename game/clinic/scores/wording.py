"""A clinic's own wording of a scale, in each language, and the files that it is loaded from."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from bci.errors import InputError
from bci.formats.text import read_text
from bci.language import LANGUAGES, Language, _
from bci.limits import MOST_ROSTER_BYTES
from game.clinic.roster.dates import plain
from game.clinic.scores.scales import Scale, bare, define_scale, require_scale
from game.clinic.storage.audit import log
from game.clinic.storage.saves import Saves
from game.content.toml_file import load_toml

_LONGEST_ITEM, _LONGEST_CHOICE, _LONGEST_INSTRUCTIONS = 300, 40, 600  # what fits on the screen
_NUMBERED = re.compile(r"(?:item\s*)?([0-9]{1,3})(?:\s*[.):–—-]++(?!\d+,)|\s|$)\s*(.*)", re.I)
_NUMBER_CELL = re.compile(r"([0-9]{1,3})(?:[.,]0*|\))?")  # a spreadsheet may write 7 as 7.0
_CHOICE = re.compile(r"([-+]?[0-9]{1,2})\s*=\s*(.+)")
_INSTRUCTIONS = re.compile(r"instru(?:ctions?|[cç][oõ]es)\s*:\s*(.+)", re.IGNORECASE)
_HEADER = re.compile(r"((ite[mn]s?|texto?|wording|questions?|perguntas?|quest(ao|oes))\W*){1,2}")


def _tidy(text: object) -> object:
    """Puts a text on one line, with whole accented letters and no control character."""
    if not isinstance(text, str):
        return text
    return " ".join(re.sub(r"[\x00-\x1f]", " ", unicodedata.normalize("NFC", text)).split())


_Text = Annotated[str, BeforeValidator(_tidy)]


class Wording(BaseModel):
    """What a rater reads of one scale, in one language."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    instructions: _Text = ""
    choices: tuple[_Text, ...] = ()  # a label for each answer, lowest first; or none
    items: tuple[_Text, ...]


class _WordingFile(BaseModel):
    model_config = ConfigDict(extra="allow")  # any other key makes it a `_ScaleFile`

    name: str
    wording: dict[str, Wording] = {}


class _ScaleFile(Scale):
    wording: dict[str, Wording] = Field(default_factory=dict)


@dataclass(frozen=True)
class Questions:
    """What a parent is asked, on the screen or on paper: a scale's items, or their own goals."""

    title: str
    instructions: str
    items: tuple[str, ...]
    choices: dict[int, str]  # each answer, with its label or ""


def wordings(saves: Saves, scale: Scale) -> dict[Language, Wording]:
    """Gives a scale's wording in each language that has one which fits its items and answers."""
    sql = "SELECT language, words FROM wordings WHERE scale = ?"
    saved = {row[0]: row[1] for row in saves.query(sql, bare(scale.name))}
    found = {key: Wording.model_validate_json(saved[key]) for key in LANGUAGES if key in saved}
    return {key: words for key, words in found.items() if not _misfit(scale, words)}


def questions_of(saves: Saves, scale: Scale, language: Language) -> Questions:
    """Gives a scale's questions. With no wording in that language, the items are blank."""
    words = wordings(saves, scale).get(language) or Wording(items=("",) * scale.items)
    labels = dict(zip(scale.choices, words.choices or [""] * len(scale.choices), strict=True))
    return Questions(scale.name, words.instructions, words.items, labels)


def load_file(
    saves: Saves, path: Path, scale: Scale | None = None, language: Language | None = None
) -> tuple[Scale, list[str]]:
    """Loads all of a file or none of it, and gives its scale, with notes on what to check.

    A TOML file names its own scale and languages. Any other file is a list of items, which is
    taken as the wording of `scale` in `language`.
    """
    notes: list[str] = []
    with saves.transaction():
        if path.suffix.lower() == ".toml":
            scale, found = _read_toml(saves, path)
        elif scale and language:
            found = {language: _read_list(path, scale, notes)}
        else:
            raise InputError(_("A list of items needs its scale and its language. Give both."))
        for key, words in found.items():
            if problem := _misfit(scale, words):
                raise InputError(f"{path.name} ({LANGUAGES[key]}): {problem}")
            _save(saves, scale, key, words)
            message = _("{language}: item 1 is “{first}”, and item {count} is “{last}”.")
            ends = {"first": words.items[0], "last": words.items[-1], "count": scale.items}
            notes.append(message.format(language=LANGUAGES[key], **ends))
    if not all(words.choices for words in found.values()):
        message = _("The answers have no labels, so a parent sees only {low} to {high}.")
        notes.append(message.format(low=scale.lowest, high=scale.highest))
    return scale, notes


def _save(saves: Saves, scale: Scale, language: Language, words: Wording) -> None:
    if wordings(saves, scale).get(language) != words:
        sql = (
            "INSERT INTO wordings VALUES (?, ?, ?, 1) "
            "ON CONFLICT (scale, language) DO UPDATE SET words = excluded.words, turn = turn + 1"
        )
        saves.query(sql, bare(scale.name), language, words.model_dump_json())
        log(saves, "load wording", f"{scale.name}, {language}")


def _misfit(scale: Scale, words: Wording) -> str:
    """Says why this cannot be the scale's wording; or gives ""."""
    if len(words.items) != scale.items:
        message = _("{scale} has {count} items, and this has {found}. Give one for each, in order.")
        return message.format(scale=scale.name, count=scale.items, found=len(words.items))
    if len(words.choices) not in (0, len(scale.choices)):
        message = _("Label every answer from {low} to {high}, or none.")
        return message.format(low=scale.lowest, high=scale.highest)
    for number, item in enumerate(words.items, 1):
        if not 0 < len(item) <= _LONGEST_ITEM:
            message = _("Item {number} needs 1 to {most} characters. Correct it.")
            return message.format(number=number, most=_LONGEST_ITEM)
    longest = max(map(len, words.choices), default=0)
    if longest > _LONGEST_CHOICE or len(words.instructions) > _LONGEST_INSTRUCTIONS:
        message = _(
            "Shorten each answer's label to {label} characters, and instructions to {most}."
        )
        return message.format(label=_LONGEST_CHOICE, most=_LONGEST_INSTRUCTIONS)
    return ""


def _read_toml(saves: Saves, path: Path) -> tuple[Scale, dict[Language, Wording]]:
    """Defines the file's scale, if it has any scoring, and gives that scale with its wording."""
    file = load_toml(path, _WordingFile)
    if file.model_extra or not file.wording:
        define_scale(saves, Scale(**load_toml(path, _ScaleFile).model_dump(exclude={"wording"})))
    known = {bare(key): key for key in LANGUAGES}
    if unknown := [key for key in file.wording if bare(key) not in known]:
        message = _("{path} has wording in {text}, which is no language here. Use {names}.")
        names = ", ".join(LANGUAGES)
        raise InputError(message.format(path=path.name, text=repr(unknown[0]), names=names))
    found = {known[bare(key)]: words for key, words in file.wording.items()}
    return require_scale(saves, file.name), found


def _read_list(path: Path, scale: Scale, notes: list[str]) -> Wording:
    """Reads an item a line, with or without numbers, and lines such as `0 = Never`."""
    instructions, labels, lines = "", {}, {}
    for place, text in _lines(path).items():
        line = unicodedata.normalize("NFC", text)
        if found := _CHOICE.fullmatch(line):
            labels[int(found[1])] = found[2]
        elif found := _INSTRUCTIONS.fullmatch(line):
            instructions = found[1]
        elif not _HEADER.fullmatch(plain(line)):
            lines[place] = line
    if labels and labels.keys() != {*scale.choices}:
        message = _("Label every answer from {low} to {high}, or none.")
        raise InputError(f"{path.name}: " + message.format(low=scale.lowest, high=scale.highest))
    items = list(lines.values())
    if 2 * sum(bool(_NUMBERED.fullmatch(line)) for line in items) > len(items):
        items = _numbered_items(path, lines, notes)
    choices = tuple(labels[key] for key in sorted(labels))
    return Wording(instructions=instructions, choices=choices, items=tuple(items))


def _numbered_items(path: Path, lines: dict[int, str], notes: list[str]) -> list[str]:
    """Takes the items, numbered from 1. An unnumbered line may only be a title above them."""
    items: list[str] = []
    for place, line in lines.items():
        found = _NUMBERED.fullmatch(line)
        if found and int(found[1]) == len(items) + 1:
            items.append(found[2])
        elif items or (found and int(found[1]) == 2):
            message = _(
                "{path}, line {line}: item {number} should start here. Put each item on one line, "
                "in order, and delete any other text."
            )
            raise InputError(message.format(path=path.name, line=place, number=len(items) + 1))
        else:
            notes.append(_("Left out: “{text}”.").format(text=line[:80]))
    return items


def _lines(path: Path) -> dict[int, str]:
    """Gives the lines that hold text, by number. A table's row becomes `7. Its text`."""
    from game.clinic.roster.sheets import read_sheets

    def numbered(row: list[str]) -> bool:
        return (
            sum(bool(_NUMBER_CELL.fullmatch(cell)) for cell in row) == 1 and sum(map(bool, row)) > 1
        )

    sheet = next(iter(read_sheets(path)), None)
    tables = sheet.tables if sheet else [{}]
    table = max(tables, key=lambda one: sum(map(numbered, one.values())))
    if sheet and not sheet.title and 2 * sum(map(numbered, table.values())) <= len(table):
        # One column of text, whose commas are its own.
        lines = enumerate(read_text(path, MOST_ROSTER_BYTES).split("\n"), 1)
        return {place: text for place, line in lines if (text := _unquoted(line))}
    found = {}
    for place, row in table.items():
        numbers = [number[1] for cell in row if (number := _NUMBER_CELL.fullmatch(cell))]
        texts = [
            " ".join(cell.split()) for cell in row if cell and not _NUMBER_CELL.fullmatch(cell)
        ]
        if numbered(row) and len(texts) > 1:
            message = _(
                "{path}, line {line} has more than a number and a text. Keep those two columns, "
                'and put a text with commas in "quotes".'
            )
            raise InputError(message.format(path=path.name, line=place))
        found[place] = ". ".join([*numbers, ", ".join(texts)])
    return found


def _unquoted(line: str) -> str:
    """Takes off what a spreadsheet puts round a row's only cell."""
    text = " ".join(line.strip(" \t;,|\u200b\ufeff").split())
    quoted = re.fullmatch(r'"((?:[^"]|"")*)"', text)
    return quoted[1].replace('""', '"').strip() if quoted else text

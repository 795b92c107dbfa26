"""Keeps an area's .po file in step with the source, compiles it, and says what is wrong with it."""

import io
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from string import Formatter

from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

import bci.language
from bci.language import Language, catalogue
from tools.messages import ROOT, messages

CATALOGUES = ROOT / "assets" / "locale"
_NO_DATE = datetime(2000, 1, 1, tzinfo=UTC)
_HEADER = r"""msgid ""
msgstr ""
"Project-Id-Version: Neurorocket\n"
"Language: {language}\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=utf-8\n"
"Content-Transfer-Encoding: 8bit\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\n"

"""


def path_of(area: str, language: Language) -> Path:
    return CATALOGUES / language / f"{area}.po"


def read(area: str, language: Language) -> dict[str, tuple[str, ...]]:
    """Each entry's forms: empty where it is untranslated or marked fuzzy."""
    if not (path := path_of(area, language)).is_file():
        return {}
    entries = {}
    for entry in read_po(io.StringIO(path.read_text(encoding="utf-8-sig"))):
        text = entry.id if isinstance(entry.id, str) else entry.id[0]
        forms = (entry.string,) if isinstance(entry.string, str) else tuple(entry.string or ())
        if text:
            entries[text] = forms if all(forms) and not entry.fuzzy else ()
    return entries


def update(area: str, language: Language, new: dict[str, str | list[str]]) -> None:
    """A translation comes from `new`, or else this file, or else another area's."""
    known = catalogue(language) | {k: v for k, v in read(area, language).items() if v}
    known |= {text: (to,) if isinstance(to, str) else tuple(to) for text, to in new.items()}
    entries = Catalog()  # with a locale, Babel would add a third plural, for millions
    for text, message in messages(area).items():
        forms = [*map(str, known.get(text, ())), "", ""]
        entry = entries.add(
            (text, message.plural) if message.plural else text,
            tuple(forms[:2]) if message.plural else forms[0],
            locations=[(name, 0) for name in sorted(message.files)],
            auto_comments=["Spoken"] if message.spoken else [],
        )
        entry.flags.discard("python-format")  # a guess, from any per cent sign
    write_po(body := io.BytesIO(), entries, width=100, omit_header=True, include_lineno=False)
    if len(entries) or path_of(area, language).exists():
        whole = _HEADER.format(language=language.replace("-", "_")) + body.getvalue().decode()
        path_of(area, language).parent.mkdir(parents=True, exist_ok=True)
        path_of(area, language).write_text(whole.rstrip() + "\n", encoding="utf-8", newline="\n")
        (compiled := _compiled_path(area, language)).parent.mkdir(parents=True, exist_ok=True)
        compiled.write_bytes(_compiled(area, language))
    catalogue.cache_clear()


def _compiled_path(area: str, language: Language) -> Path:
    return bci.language.CATALOGUES / language / f"{area}.mo"


def _compiled(area: str, language: Language) -> bytes:
    """Only whole translations, and no dates, so that the same text gives the same bytes."""
    entries = Catalog(fuzzy=False, creation_date=_NO_DATE, revision_date=_NO_DATE)
    for text, forms in read(area, language).items():
        if forms:
            entries.add(*(((text, text), forms) if forms[1:] else (text, forms[0])))
    write_mo(body := io.BytesIO(), entries)
    return body.getvalue()


def _placeholders(text: str) -> set[tuple[str, str | None]]:
    return {(part[1], part[2]) for part in Formatter().parse(text) if part[1] is not None}


def problems(area: str, language: Language) -> Iterator[str]:
    entries, wanted = read(area, language), messages(area)
    for text in sorted(entries.keys() - wanted.keys()):
        yield f"no longer used: {text}"
    for text, message in wanted.items():
        forms = entries.get(text, ())
        originals = [text, message.plural] if message.plural else [text]
        if len(forms) != len(originals):
            yield f"untranslated: {text}"
        elif list(map(_placeholders, forms)) != list(map(_placeholders, originals)):
            yield f"placeholders differ: {text}"
        elif forms != (used := catalogue(language).get(text)):
            yield f"the game says {used}; compile it, or agree with the other area: {text}"
        if message.spoken and _placeholders(text):
            yield f"a spoken line cannot have placeholders: {text}"

"""The one door that all text for users passes through."""

import gettext
import locale
import os
import string
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeVar

Language = Literal["en", "pt-BR"]
LANGUAGES: dict[Language, str] = {"en": "English", "pt-BR": "Português"}
# Canada writes the year first. Other readers of English disagree on the other orders.
_FIGURES = {"en": "en-CA"}

_T = TypeVar("_T")
CATALOGUES = Path(__file__).with_name("locale")  # compiled from assets/locale by tools.translate

_everywhere: Language | Callable[[], Language] = "en"
_here: ContextVar[Language | None] = ContextVar("language", default=None)


def current_language() -> Language:
    return _here.get() or (_everywhere() if callable(_everywhere) else _everywhere)


def set_language(language: Language | Callable[[], Language]) -> None:
    """Sets the language of every thread, except inside `using`. A function is asked each time."""
    global _everywhere
    _everywhere = language


@contextmanager
def using(language: Language) -> Iterator[None]:
    """Sets this thread's language, so that a report and the screen can differ."""
    token = _here.set(language)
    try:
        yield
    finally:
        _here.reset(token)


def call_in(language: Language, job: Callable[[], _T]) -> _T:
    """Runs a job under `using`, in a form that can be sent to another process."""
    with using(language):
        return job()


@cache
def catalogue(language: Language) -> dict[str, tuple[str, ...]]:
    """Gives every area's compiled catalogue as one table: English text -> its forms."""
    table: dict[str, tuple[str, ...]] = {}
    for path in sorted((CATALOGUES / language).glob("*.mo")):
        with path.open("rb") as file:
            # gettext has no public way to list its entries, which `retranslate` needs.
            entries = gettext.GNUTranslations(file)._catalog  # type: ignore[attr-defined]
        for key, text in entries.items():
            message, form = key if isinstance(key, tuple) else (key, 0)
            if message:
                table[message] = (*table.get(message, ())[:form], _Translation(text))
    return table


def full_name(language: Language) -> str:
    """Gives a language's own name for itself, with its country if it has one."""
    from babel import Locale  # slow to import

    return (Locale.parse(language, sep="-").display_name or language).title()


def system_language() -> Language:
    """Guesses the language from the one that the computer itself is in."""
    names = (os.environ.get(key) for key in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), "")
    if sys.platform == "win32" and not name:
        import ctypes

        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    spoken_here = locale.normalize(name).lower()[:2]
    return next((code for code in LANGUAGES if code[:2] == spoken_here), "en")


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, float):
            return decimal(value, format_spec)
        if type(value) is date and not format_spec:
            return short_date(value)
        return format(value, format_spec)


class _Translation(str):
    """A translated text, whose `format` writes decimals and dates as its language does."""

    def format(self, /, *args: object, **values: object) -> str:
        return _Formatter().vformat(self, args, values)


def _(message: str) -> str:
    """Translates into the current language. Pass whole sentences, and `.format` afterwards."""
    return catalogue(current_language()).get(message, (message,))[0]


def spoken(message: str) -> str:
    """Translates a fixed line that is also rendered as speech. It can have no placeholders."""
    return _(message)


def ngettext(one: str, many: str, count: float) -> str:
    """Translates with the singular for exactly one. Brazilians, too, say "0 estrelas"."""
    forms = catalogue(current_language()).get(one, (one, many))
    return forms[0 if count == 1 else -1]


def retranslate(text: str, was: Language) -> str:
    """Puts a fixed text that was made in another language into the current one."""
    return _(next((key for key, forms in catalogue(was).items() if forms[0] == text), text))


@cache
def _conventions(language: Language) -> tuple[dict[int, int], Callable[[date], str]]:
    """Gives how a language marks decimals and thousands, and writes a date in figures."""
    from babel import Locale, dates, numbers

    place = Locale.parse(_FIGURES.get(language, language), sep="-")
    marks = numbers.get_decimal_symbol(place) + numbers.get_group_symbol(place)
    pattern = dates.parse_pattern(place.datetime_skeletons["yMd"])
    return str.maketrans(".,", marks), lambda day: str(pattern.apply(day, place))


def decimal(value: float, spec: str = "g") -> str:
    """Gives `format(value, spec)`, with the current language's decimal mark."""
    return format(value, spec).translate(_conventions(current_language())[0])


def short_date(day: date) -> str:
    """Writes a date in figures, in the current language's order."""
    return _conventions(current_language())[1](day)

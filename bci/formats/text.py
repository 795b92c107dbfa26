"""Text files as people save them."""

import codecs
import re
from pathlib import Path

from bci.errors import InputError
from bci.language import _
from bci.limits import MOST_TEXT_BYTES, read_limited

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)" mean in English and Portuguese.
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_PUNCTUATION = re.compile("[\xa0\u2018’–—“”ºª°]")
_LETTERS = re.compile("[a-záàâãäçéèêëíîïñóôõöúüß]*")
_UNLIKELY = re.compile("ñ(?![aeiouáéíóú])|^[ãõ]|[áàâãéèêíóôõú]{2}")


def decode(data: bytes) -> tuple[str, str]:
    """Decodes by the byte-order mark, as UTF-8, or by a Western code page, and names which.

    Nothing marks a code page, so one is accepted only if no other gives likely words that differ.
    Raises UnicodeError otherwise.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), encoding
    if b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
        return data.decode(encoding), encoding
    try:
        return data.decode("utf-8").lstrip("\ufeff"), "utf-8"
    except UnicodeDecodeError as error:
        readings = {data.decode(page, "replace"): page for page in reversed(_CODE_PAGES)}
        likely = [text for text in readings if all(map(_likely, _WORD.findall(text)))]
        if len(likely) > 1:  # the commonest misreading turns letters into punctuation
            likely = [text for text in likely if not _PUNCTUATION.search(text)]
        if len(likely) != 1:
            raise error
        return likely[0], readings[likely[0]]


def _likely(text: str) -> bool:
    if re.search(r"\w[–—“”°]\w", text):
        return False
    return all(
        word.isascii()
        or (
            _LETTERS.fullmatch(word.lower())
            and not _UNLIKELY.search(word.lower())
            and (word.isupper() or word[1:] == word[1:].lower())
        )
        for word in _PUNCTUATION.split(text)
    )


def read_text(path: Path, most: int = MOST_TEXT_BYTES) -> str:
    """Gives the text of a file of at most `most` bytes, with plain line ends."""
    return read_encoded(path, most)[0]


def read_encoded(path: Path, most: int = MOST_TEXT_BYTES) -> tuple[str, str]:
    """Gives the text, with plain line ends, and the encoding that it had."""
    try:
        data = read_limited(path, most)
    except OSError as error:
        message = _("Cannot read {path}: {reason}. Check the path.")
        raise InputError(message.format(path=path, reason=error.strerror)) from error
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf", b"%PDF-")):
        message = _("{path} is a workbook or a document, not plain text. Save it as UTF-8 text.")
        raise InputError(message.format(path=path))
    try:
        text, encoding = decode(data)
    except UnicodeDecodeError as error:
        message = _(
            "{path}, line {line}: the encoding is unclear, so letters could be misread. Save it "
            "as UTF-8 (in a spreadsheet, as CSV UTF-8)."
        )
        line = len((data[: error.start] + b".").splitlines())
        raise InputError(message.format(path=path, line=line)) from error
    text = re.sub("\r*\n|\r", "\n", text).rstrip("\x1a\0")  # old DOS programs end with Ctrl-Z
    # Pasted from a web page or a chat. A fence leaves its line, so that line numbers hold.
    return re.sub(r"(?m)^```\w*$", "", text).replace("\xa0", " "), encoding

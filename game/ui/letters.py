"""Where letters and words begin and end, and which way each part of a line reads."""

import unicodedata
from unicodedata import bidirectional

JOINERS = "\u200c\u200d"  # invisible, but part of the spelling in Persian, Hindi and emoji
_RIGHT_TO_LEFT = {"R", "AL"}
# The algorithm drops joiners. As accents they stay, and go with the letter before them.
_JOINERS_AS_ACCENTS = str.maketrans(dict.fromkeys(JOINERS, "\u0300"))
_VIRAMA = 9  # the combining class of the mark that fuses two consonants in Indic scripts


def printable(text: str) -> str:
    """Gives the text with a space in place of each control character."""
    if text.isprintable():
        return text
    return "".join(one if one.isprintable() or one in JOINERS else " " for one in text)


def _is_half_flag(character: str) -> bool:
    return "\U0001f1e6" <= character <= "\U0001f1ff"


def _continues(text: str, index: int) -> bool:
    """Says whether the character at `index` belongs to the letter before it, as an accent does."""
    if not 0 < index < len(text) or text[index].isascii() or text[index - 1] == "\n":
        return False
    before, character = text[index - 1], text[index]
    if _is_half_flag(character):
        first = index
        while first and _is_half_flag(text[first - 1]):
            first -= 1
        return (index - first) % 2 == 1
    return (
        unicodedata.category(character).startswith("M")
        or character in JOINERS
        or "\U0001f3fb" <= character <= "\U0001f3ff"  # skin tones
        or before == "\u200d"
        or unicodedata.combining(before) == _VIRAMA
    )


def letter_start(text: str, index: int) -> int:
    """Gives the start of the letter that the character at `index` is part of."""
    while _continues(text, index):
        index -= 1
    return index


def next_letter(text: str, index: int) -> int:
    """Gives the end of the letter at `index`."""
    index = min(index + 1, len(text))
    while _continues(text, index):
        index += 1
    return index


def previous_letter(text: str, index: int) -> int:
    """Gives the start of the letter before `index`."""
    return letter_start(text, max(index - 1, 0))


def _kind(text: str, index: int) -> str:
    first = text[letter_start(text, index)]
    return "word" if first.isalnum() or first in "_'’" else "space" if first.isspace() else "sign"


def word_at(text: str, index: int) -> tuple[int, int]:
    """Gives the start and end of the word, or the stretch of spaces or signs, at `index`."""
    if not text:
        return 0, 0
    start = end = min(index, len(text) - 1)
    kind = _kind(text, start)
    while start and _kind(text, start - 1) == kind:
        start -= 1
    while end < len(text) and _kind(text, end) == kind:
        end += 1
    return start, end


def next_word(text: str, index: int) -> int:
    """Gives the end of the first word after `index`."""
    while index < len(text) and text[index].isspace():
        index += 1
    return word_at(text, index)[1]


def previous_word(text: str, index: int) -> int:
    """Gives the start of the last word before `index`."""
    while index and text[index - 1].isspace():
        index -= 1
    return word_at(text, index - 1)[0] if index else 0


def reads_leftwards(text: str) -> bool:
    """Says whether all its letters read leftwards, as an Arabic name in English does not."""
    if text.isascii():
        return False
    kinds = set(map(bidirectional, text))
    return "L" not in kinds and not kinds.isdisjoint(_RIGHT_TO_LEFT)


def reading_order(text: str) -> list[tuple[int, bool]]:
    """Lists from left to right each character's index, and whether it reads right to left."""
    if _RIGHT_TO_LEFT.isdisjoint(map(bidirectional, text)):
        return [(index, False) for index in range(len(text))]
    # Imported late, as the menu must open fast.
    from bidi import algorithm  # type: ignore[import-untyped]

    leftwards = reads_leftwards(text)
    storage = algorithm.get_empty_storage()
    storage.update(base_level=int(leftwards), base_dir="R" if leftwards else "L")
    algorithm.get_embedding_levels(text.translate(_JOINERS_AS_ACCENTS), storage)
    following = "L"
    for index, character in reversed(list(enumerate(storage["chars"]))):
        character["index"], kind = index, character["type"]
        if kind == "L" or kind in _RIGHT_TO_LEFT:
            following = kind
        elif not kind or (not leftwards and following == "L" and kind != "NSM"):
            # In "NAME: 12 stars" the number is the sentence's, and must stay right of the name.
            character["type"] = "L"
    algorithm.explicit_embed_and_overrides(storage, False)
    algorithm.resolve_weak_types(storage, False)
    algorithm.resolve_neutral_types(storage, False)
    algorithm.resolve_implicit_levels(storage, False)
    algorithm.reorder_resolved_levels(storage, False)
    return [(character["index"], character["level"] % 2 == 1) for character in storage["chars"]]

"""Which way each part of a line reads, by the Unicode bidirectional algorithm (UAX 9)."""

from unicodedata import bidirectional

from game.ui.letters import JOINERS

_RIGHT_TO_LEFT = {"R", "AL"}
# The algorithm drops joiners. As accents they stay, and go with the letter before them.
_JOINERS_AS_ACCENTS = str.maketrans(dict.fromkeys(JOINERS, "\u0300"))


def reads_leftwards(text: str) -> bool:
    """Whether all its letters do. An English sentence that opens with an Arabic name does not."""
    if text.isascii():
        return False
    kinds = set(map(bidirectional, text))
    return "L" not in kinds and not kinds.isdisjoint(_RIGHT_TO_LEFT)


def reading_order(text: str) -> list[tuple[int, bool]]:
    """From left to right: each character's index, and whether it is read right to left."""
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

"""What screens that the rocket shares say of a film."""

from bci.language import _, spoken


def strategy_question() -> str:
    """Gives a study's question about the child's strategy."""
    return spoken("What did you do to keep the film bright?")


def guess_question() -> str:
    """Gives a study's check of its blinding."""
    return spoken("Was the film really following you?")


def film_setting() -> tuple[str, dict[bool, tuple[str, str]]]:
    """Gives the title of a child's setting, and each value's name and note."""
    allowed = _(
        "On band training, the child may choose any film, which dims and clears. The game cannot "
        "check a film for flashes or for the child's age."
    )
    never = _("The child is not offered a film.")
    return _("Feedback screen"), {
        False: (_("The rocket only"), never),
        True: (_("The rocket or a film"), allowed),
    }


def stream_switch() -> tuple[str, str]:
    """Gives the label and the note of the station's switch for the speed stream."""
    return _("Offer the speed to other programs"), _(
        "As an LSL stream, and never for a child in a blinded study."
    )

"""What a child in a study may say that they did to fly."""

from bci.language import spoken


def strategies() -> dict[str, str]:
    """Gives each answer as it is saved, and its label on screen and in reports."""
    return {
        "watch": spoken("Watched it closely"),
        "count": spoken("Counted"),
        "imagine": spoken("Imagined things"),
        "breathe": spoken("Breathed slowly"),
        "body": spoken("Used my muscles"),
        "other": spoken("Something else"),
    }

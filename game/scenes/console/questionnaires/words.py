"""Phrases that several of these screens use, and the names of their entries in the audit log."""

from bci.language import _, decimal
from game.clinic.scores.scales import Result


def score_words(result: Result) -> str:
    """Writes a subscale's score to two decimals, or a dash if it has none."""
    return "–" if result.score is None else decimal(result.score, ".2f")


def audit_actions() -> dict[str, str]:
    """Translates the actions, which are saved in English."""
    return {
        "add goal": _("add goal"),
        "add questionnaire": _("add questionnaire"),
        "define scale": _("define scale"),
        "load wording": _("load wording"),
        "rate goals": _("rate goals"),
        "remove goal": _("remove goal"),
        "remove questionnaire": _("remove questionnaire"),
        "remove rating": _("remove rating"),
        "remove scale": _("remove scale"),
        "retire goal": _("retire goal"),
    }


def audit_details() -> dict[str, str]:
    """Translates the words in their details."""
    return {"form": _("form")}

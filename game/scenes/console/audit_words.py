"""The audit log is saved in English, for every station alike, and translated as it is shown."""

import re

from bci.language import _
from game.clinic.conflicts.fields import field_words
from game.clinic.storage.audit import Entry
from game.scenes.console.words import modes


def action_words(entry: Entry) -> str:
    actions = {
        "add assessment": _("add assessment"),
        "add player": _("add player"),
        "add therapist": _("add therapist"),
        "admit scores": _("admit scores"),
        "annotate session": _("annotate session"),
        "backup": _("backup"),
        "change player": _("change player"),
        "change setting": _("change setting"),
        "close study": _("close study"),
        "create study": _("create study"),
        "enrol": _("enrol"),
        "erase player": _("erase player"),
        "exclude session": _("exclude session"),
        "export": _("export"),
        "guess arm": _("guess arm"),
        "include session": _("include session"),
        "link player": _("link player"),
        "merge": _("merge"),
        "move session": _("move session"),
        "record screening": _("record screening"),
        "remove assessment": _("remove assessment"),
        "remove therapist": _("remove therapist"),
        "repair": _("repair"),
        "report": _("report"),
        "reset PIN": _("reset PIN"),
        "restore": _("restore"),
        "send commands": _("send commands"),
        "set PIN": _("set PIN"),
        "settle conflict": _("settle conflict"),
        "turn shared PIN off": _("turn shared PIN off"),
        "unblind child": _("unblind child"),
        "unblind": _("unblind"),
        "unblinding refused": _("unblinding refused"),
        "withdraw screening": _("withdraw screening"),
        "withdraw": _("withdraw"),
        "wrong PIN": _("wrong PIN"),
    }
    return actions.get(entry.action, entry.action)


def detail_words(entry: Entry) -> str:
    """Ids, figures and the keys of a protocol's file stay as they are."""
    words = {
        "False": _("off"),
        "None": _("none"),
        "True": _("on"),
        "adverse_event": _("adverse event"),
        "archived": _("archived"),
        "band_training": _("band training"),
        "birth_date": _("birth date"),
        "blinded": _("blinded"),
        "code": _("code"),
        "decoder": _("decoder"),
        "default": _("default"),
        "encrypted": _("encrypted"),
        "file": _("file"),
        "folder": _("folder"),
        "full": _("full"),
        "handout": _("handout"),
        "language": _("language"),
        "level": _("level"),
        "markers": _("markers"),
        "medication": _("medication"),
        "minigames": _("minigames"),
        "mode": _("mode"),
        "name": _("name"),
        "nickname": _("nickname"),
        "notes": _("notes"),
        "open": _("open"),
        "photosensitivity_screening": _("photosensitivity screening"),
        "players added": _("players added"),
        "protocols": _("protocols"),
        "search_network": _("network search"),
        "sessions added or updated": _("sessions added or updated"),
        "sessions": _("sessions"),
        "sleep_hours": _("sleep"),
        "study": _("study"),
        "text": _("notes"),
        "therapist_picks": _("the therapist picks"),
        "volume": _("volume"),
    }
    if entry.action == "settle conflict":
        session, __, field = entry.detail.rpartition(": ")
        own = {"score": _("Score"), "randomised twice": _("Randomised twice")}
        return ": ".join(filter(None, (session, own.get(field) or field_words(field))))
    words |= {str(mode): name.lower() for mode, (name, __) in modes().items()}
    return re.sub(r"\w(?:[\w ]*\w)?", lambda found: words.get(found[0], found[0]), entry.detail)

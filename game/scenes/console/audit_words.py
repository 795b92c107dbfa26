"""The audit log is saved in English, for every station alike, and translated as it is shown."""

import re

from bci.language import _
from game.clinic.audit import Entry
from game.scenes.console.words import modes


def action_words(entry: Entry) -> str:
    actions = {
        "add assessment": _("add assessment"),
        "add player": _("add player"),
        "backup": _("backup"),
        "change player": _("change player"),
        "change setting": _("change setting"),
        "create study": _("create study"),
        "enrol": _("enrol"),
        "erase player": _("erase player"),
        "export": _("export"),
        "link player": _("link player"),
        "merge": _("merge"),
        "record screening": _("record screening"),
        "remove assessment": _("remove assessment"),
        "reset PIN": _("reset PIN"),
        "restore": _("restore"),
        "send commands": _("send commands"),
        "set PIN": _("set PIN"),
        "unblind": _("unblind"),
        "unblinding refused": _("unblinding refused"),
        "withdraw screening": _("withdraw screening"),
        "wrong PIN": _("wrong PIN"),
    }
    return actions.get(entry.action, entry.action)


def detail_words(entry: Entry) -> str:
    """Ids, figures and the keys of a protocol's file stay as they are."""
    words = {
        "True": _("on"),
        "False": _("off"),
        "None": _("none"),
        "archived": _("archived"),
        "band_training": _("band training"),
        "birth_date": _("birth date"),
        "blinded": _("blinded"),
        "decoder": _("decoder"),
        "default": _("default"),
        "language": _("language"),
        "level": _("level"),
        "markers": _("markers"),
        "minigames": _("minigames"),
        "mode": _("mode"),
        "name": _("name"),
        "notes": _("notes"),
        "open": _("open"),
        "photosensitivity_screening": _("photosensitivity screening"),
        "players added": _("players added"),
        "protocols": _("protocols"),
        "search_network": _("network search"),
        "sessions": _("sessions"),
        "sessions added or updated": _("sessions added or updated"),
        "volume": _("volume"),
    }
    words |= {str(mode): name.lower() for mode, (name, __) in modes().items()}
    return re.sub(r"\w(?:[\w ]*\w)?", lambda found: words.get(found[0], found[0]), entry.detail)

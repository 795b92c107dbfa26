"""Finds the text for users in the source, the templates and the data files, area by area."""

import ast
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from jinja2 import Environment, nodes

from bci.language import LANGUAGES, Language

ROOT = Path(__file__).resolve().parents[1]
_STORIES = "levels/journey/stories.toml"  # each page's line counts as a call of `spoken`
# A file belongs to the first area whose pattern is found in its path.
AREAS = {
    "home": r"^game/(clinic|scenes)/home/|/child/home\.py|/from_home\.py",
    "timeline": r"^game/(scenes/console/timeline|clinic/review)/",
    "film": r"^game/(scenes/)?film/",
    "lookout": r"lookout",
    "intake": r"intake|^bci/resting/",
    "scales": r"^game/clinic/scores/(scales|goals|questionnaires|wording)"
    r"|/questionnaires[/.]|/goals",
    "quiz": r"quiz|auditory",
    "rover": r"rover|steady_state|evaluation/windows",
    "headset": r"^bci/(sources/\w+|headset|helmet)\.py|/(headsets?|boards?|devices?)[/_]"
    r"|^game/.*headset|_headset|^bci/signal/head",
    "files": r"^bci/(formats/|limits)|^game/(content/toml_file|clinic/roster/)",
    "bands": r"/bands/|/live/|/protocols|child/protocol|/(runs|changes|baseline)\.py",
    "reports": r"/reports/|^game/(clinic/measures|training/decoder)/",
    "console": r"^game/(scenes/console|clinic)/",
    "journey": r"journey|^game/(training/mission|station)\.py|^game/scenes/"
    r"(star_?map|map|hangar|results|roster|register|briefing|director|rest|break|badge|reward)",
    "flight": r"^game/(flight|games/flight|scenes/(flight|calibration|cues|signal_cue))|^levels/"
    r"|^game/(content/level|ui/(checklist|cockpit|course|dials))",
    "common": r"",
}


@dataclass
class Message:
    plural: str | None = None
    spoken: bool = False
    files: set[str] = field(default_factory=set)


def area_of(path: Path) -> str:
    name = path.relative_to(ROOT).as_posix()
    return next(area for area, pattern in AREAS.items() if re.search(pattern, name))


def _files(area: str, *patterns: str) -> list[Path]:
    return sorted(p for pattern in patterns for p in ROOT.glob(pattern) if area_of(p) == area)


def _calls(path: Path) -> Iterator[tuple[str, list[object]]]:
    """Each call of a plain name, with its arguments: None for any that is not a literal."""
    source = path.read_text(encoding="utf-8")
    if path.suffix == ".toml":
        for chapters in tomllib.loads(source).values():
            yield from (("spoken", [page["line"]]) for one in chapters for page in one.values())
    elif path.suffix == ".html":
        for call in Environment().parse(source).find_all(nodes.Call):
            yield getattr(call.node, "name", ""), [getattr(a, "value", None) for a in call.args]
    elif "_(" in source or "spoken(" in source or "ngettext(" in source:
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
                yield node.func.id, [getattr(a, "value", None) for a in node.args]


@cache
def messages(area: str) -> dict[str, Message]:
    found: dict[str, Message] = {}
    for path in _files(area, "bci/**/*.py", "game/**/*.py", "assets/reports/*.html", _STORIES):
        for function, arguments in _calls(path):
            text = arguments[0] if arguments else None
            if function in ("_", "spoken", "ngettext") and isinstance(text, str):
                message = found.setdefault(text, Message())
                message.files.add(path.relative_to(ROOT).as_posix())
                message.spoken |= function == "spoken"
                if function == "ngettext":
                    message.plural = str(arguments[1])
    return dict(sorted(found.items()))


def _side_by_side(value: object) -> Iterator[tuple[Language, str]]:
    if isinstance(value, dict) and isinstance(value.get("en"), str):
        if value.get("spoken", True):
            yield from ((language, value.get(language, "")) for language in LANGUAGES)
    elif isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            yield from _side_by_side(child)


def data_lines(area: str) -> Iterator[tuple[Language, str]]:
    """From every TOML table with an `en` key. A language that it lacks gives an empty line."""
    for path in _files(area, "levels/**/*.toml", "assets/**/*.toml"):
        yield from _side_by_side(tomllib.loads(path.read_text(encoding="utf-8-sig")))

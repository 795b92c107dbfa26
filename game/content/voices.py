"""Which file says a line: a clinic's own recording if there is one, or else the shipped speech."""

import csv
import hashlib
import re
import unicodedata
from pathlib import Path

from bci.language import LANGUAGES, Language
from bci.limits import MOST_VOICE_BYTES
from game.content.paths import ASSETS

SPEECH = ASSETS / "speech"
RECORDINGS = "voices"  # in the saves folder
_SUFFIXES = (".ogg", ".wav", ".mp3", ".flac")


def speech_name(line: str) -> str:
    """Names a line's file by its first words and a digest, so that rewording makes a new file."""
    letters = unicodedata.normalize("NFKD", line.casefold()).encode("ascii", "ignore").decode()
    words = re.findall(r"[a-z0-9]+", letters.replace("'", ""))[:5]
    digest = hashlib.sha256(unicodedata.normalize("NFC", line).encode(errors="replace"))
    return "-".join([*words, digest.hexdigest()[:6]])


def shipped_speech(line: str, language: Language) -> Path:
    return SPEECH / language / f"{speech_name(line)}.ogg"


def recordings(line: str, language: Language, saves: Path) -> list[Path]:
    """Gives the clinic's recordings of a line, less any that is too large to load."""
    stem = saves / RECORDINGS / language / speech_name(line)
    return [p for suffix in _SUFFIXES if (p := stem.with_suffix(suffix)).is_file() and _fits(p)]


def _fits(path: Path) -> bool:
    return path.stat().st_size <= MOST_VOICE_BYTES


def prepare_recordings(saves: Path) -> dict[str, object]:
    """Makes the folders, and a sheet of what to record.

    Returns where it is, two counts, and the recordings that are passed over for their size.
    """
    rows = set()
    for listed in SPEECH.glob("*.csv"):
        with listed.open(encoding="utf-8", newline="") as file:
            rows |= {tuple(row) for row in csv.reader(file)}
    for language in LANGUAGES:
        (saves / RECORDINGS / language).mkdir(parents=True, exist_ok=True)
    sheet = saves / RECORDINGS / "lines.csv"
    with sheet.open("w", encoding="utf-8-sig", newline="") as file:  # Excel needs the mark
        csv.writer(file).writerows([("folder", "file", "text"), *sorted(rows)])
    lines = [(code, line) for code in LANGUAGES for folder, __, line in rows if folder == code]
    recorded = sum(bool(recordings(line, code, saves)) for code, line in lines)
    files = sorted(sheet.parent.glob("*/*"))
    large = [str(path) for path in files if path.is_file() and not _fits(path)]
    return {"sheet": str(sheet), "lines": len(lines), "recorded": recorded, "too_large": large}

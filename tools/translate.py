"""Updates one area's catalogue, renders its missing speech, and lists what is left to do."""

import argparse
import json
import sys
from pathlib import Path

from bci.language import LANGUAGES
from tools import catalogues, speech
from tools.messages import AREAS, ROOT


def main() -> int:
    parser = argparse.ArgumentParser("python -m tools.translate", description=__doc__)
    parser.add_argument("area", choices=AREAS)
    parser.add_argument("--add", type=Path, metavar="FILE.json", help='{"English": "Português"}')
    parser.add_argument("--prune", action="store_true", help="delete speech that no area uses")
    others = [language for language in LANGUAGES if language != "en"]
    parser.add_argument("--language", choices=others, default=others[0])
    given = parser.parse_args()
    new = json.loads(given.add.read_text(encoding="utf-8-sig")) if given.add else {}
    catalogues.update(given.area, given.language, new)
    for path in speech.render(given.area):
        print("rendered", path.relative_to(ROOT).as_posix())
    for path in speech.unused() if given.prune else ():
        path.unlink()
        print("deleted", path.relative_to(ROOT).as_posix())
    left = [*catalogues.problems(given.area, given.language), *speech.problems(given.area)]
    print(*left or [f"{given.area} is complete."], sep="\n")
    return 1 if left else 0


if __name__ == "__main__":
    sys.exit(main())

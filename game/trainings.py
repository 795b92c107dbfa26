"""The band trainings that a station has: the presets, and those that its therapists have named."""

from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

from bci.bands.training import BandTraining
from bci.errors import InputError
from bci.language import _
from game.clinic.audit import log
from game.clinic.saves import Saves
from game.paths import LEVELS
from game.toml_file import load_toml, shipped_files

USUAL = "theta-beta"
_KEY = "trainings"
_DEMO = {"baseline_seconds": 15, "runs": 2, "run_seconds": 25, "transfer_runs": ()}


def presets() -> dict[str, BandTraining]:
    """By the names that `--training` takes, the usual one first."""
    files = shipped_files(LEVELS / "trainings")
    return {name: load_toml(files[name], BandTraining) for name in dict.fromkeys([USUAL, *files])}


def own_trainings(saves: Saves) -> list[BandTraining]:
    """In the order of their names."""
    found = []
    for values in saves.setting(_KEY, []):
        with suppress(ValidationError):  # from a later release: it stays in the saves
            found.append(BandTraining.model_validate(values))
    return sorted(found, key=lambda training: training.name.casefold())


def keep_training(saves: Saves, training: BandTraining) -> None:
    """For any child to use. It replaces one of its name; a child keeps the copy that they have."""
    _replace(saves, training.name, [training.model_dump(mode="json")])


def forget_training(saves: Saves, name: str) -> None:
    _replace(saves, name, [])


def _replace(saves: Saves, name: str, new: list[dict[str, object]]) -> None:
    with saves.transaction():
        kept = [t for t in saves.setting(_KEY, []) if t["name"].casefold() != name.casefold()]
        saves.set_setting(_KEY, kept + new)
        log(saves, "change setting", "protocols")  # not its name, which may be a child's


def load_training(name: str | Path, saves: Saves | None = None) -> BandTraining:
    """A preset, one of this station's own, or a TOML file."""
    known = {t.name.casefold(): t for t in own_trainings(saves)} if saves else {}
    known |= {t.name.casefold(): t for t in presets().values()} | presets()
    if training := known.get(str(name).strip().casefold()):
        return training
    if not (path := Path(name)).exists():
        message = _("There is no training {name}. Use {known} or a TOML file.")
        names = [*presets(), *(t.name for t in (own_trainings(saves) if saves else ()))]
        raise InputError(message.format(name=name, known=", ".join(names)))
    return load_toml(path, BandTraining)


def for_demo(training: BandTraining) -> BandTraining:
    """The same bands, over about a minute."""
    return training.model_copy(update=_DEMO)

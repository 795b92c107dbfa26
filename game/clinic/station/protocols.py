"""The band protocols that a station has: the presets, and those that its therapists have named."""

from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

from bci.bands.protocol import BandProtocol
from bci.errors import InputError
from bci.language import _
from game.clinic.children.settings import PlayerSettings
from game.clinic.storage.audit import log
from game.clinic.storage.saves import Saves
from game.content.paths import LEVELS
from game.content.toml_file import load_toml, shipped_files

USUAL = "theta-beta"
_KEY = "trainings"


def presets() -> dict[str, BandProtocol]:
    """Gives the shipped protocols by the names that `--training` takes, the usual one first."""
    files = shipped_files(LEVELS / "trainings")
    return {name: load_toml(files[name], BandProtocol) for name in dict.fromkeys([USUAL, *files])}


def own_protocol(settings: PlayerSettings) -> BandProtocol:
    """Gives the site and bands that the therapist has set for a child, or the usual ones."""
    return settings.training or presets()[USUAL]


def own_protocols(saves: Saves) -> list[BandProtocol]:
    """Lists this station's own protocols, in the order of their names."""
    found = []
    for values in saves.setting(_KEY, []):
        with suppress(ValidationError):  # from a later release: it stays in the saves
            found.append(BandProtocol.model_validate(values))
    return sorted(found, key=lambda training: training.name.casefold())


def keep_protocol(saves: Saves, training: BandProtocol) -> None:
    """Saves a protocol for any child, over one of its name. A child keeps their own copy."""
    _replace(saves, training.name, [training.model_dump(mode="json")])


def forget_protocol(saves: Saves, name: str) -> None:
    _replace(saves, name, [])


def _replace(saves: Saves, name: str, new: list[dict[str, object]]) -> None:
    with saves.transaction():
        kept = [t for t in saves.setting(_KEY, []) if t["name"].casefold() != name.casefold()]
        saves.set_setting(_KEY, kept + new)
        log(saves, "change setting", "protocols")  # not its name, which may be a child's


def load_band_protocol(name: str | Path, saves: Saves | None = None) -> BandProtocol:
    """Loads a preset, one of this station's own protocols, or a TOML file."""
    known = {t.name.casefold(): t for t in own_protocols(saves)} if saves else {}
    known |= {t.name.casefold(): t for t in presets().values()} | presets()
    if training := known.get(str(name).strip().casefold()):
        return training
    if not (path := Path(name)).exists():
        message = _("There is no training {name}. Use {known} or a TOML file.")
        names = [*presets(), *(t.name for t in (own_protocols(saves) if saves else ()))]
        raise InputError(message.format(name=name, known=", ".join(names)))
    return load_toml(path, BandProtocol)

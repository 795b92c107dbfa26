"""What a station remembers of its headsets: the one chosen, and each one's sites and unit."""

from dataclasses import asdict
from typing import Any

from bci.formats.recording import AS_WRITTEN, ReadOptions
from bci.headset import Headset
from bci.signal.units import given_scale
from bci.sources import open_source
from bci.sources.base import Source
from bci.sources.feed import Origin
from bci.sources.scanner import Scanner
from game.clinic.storage.saves import Saves

CHOSEN = "headset"  # as a source: whichever was chosen in the picker
ANY = "lsl"
LIVE_KINDS = (CHOSEN, "lsl", "brainflow")


class Headsets:
    """Opens sources with this station's settings, and keeps the therapist's choices."""

    def __init__(self, saves: Saves) -> None:
        self._saves = saves

    @property
    def chosen(self) -> str:
        return str(self._saves.setting("headset", ANY))

    @property
    def origin(self) -> Origin | None:
        """Which sender was chosen, of those with the chosen stream's name."""
        kept = self._saves.setting("headset_origin", None)
        return Origin(**kept["origin"]) if kept and kept["spec"] == self.chosen else None

    def choose(
        self, spec: str, in_use: Headset | None = None, origin: Origin | None = None
    ) -> None:
        """Remembers it, and changes a helmet check that is under way over to it."""
        if in_use:
            in_use.switch(self._open(spec, origin=origin))
        with self._saves.transaction():
            self._saves.set_setting("headset", spec)
            self._saves.set_setting(
                "headset_origin", origin and {"spec": spec, "origin": asdict(origin)}
            )

    def accept(self, headset: Headset, offer: Origin) -> None:
        """Goes on with the sender on offer. If it stands in for the chosen one, that is kept."""
        if device := headset.device:
            if self.origin and self.origin.headset == device.connection.awaited.headset:
                self.choose(self.chosen, origin=offer)
            device.accept(offer)

    def scan(self) -> Scanner:
        return Scanner(self._search_network)

    def open(
        self,
        spec: str,
        *,
        seed: int = 0,
        person: int | None = None,
        reading: ReadOptions = AS_WRITTEN,
    ) -> Source:
        """Opens any source, with this station's settings."""
        spec, origin = (self.chosen, self.origin) if spec == CHOSEN else (spec, None)
        return self._open(spec, seed=seed, person=person, reading=reading, origin=origin)

    @property
    def units(self) -> dict[str, str]:
        """The units that a therapist gave, by the stream's name."""
        return dict(self._saves.setting("units", {}))

    def set_unit(self, name: str, unit: str, in_use: Headset | None = None) -> None:
        """Remembers a stream's unit; "" leaves it to the game. Raises InputError if it is none."""
        units = {other: its for other, its in self.units.items() if other != name}
        if unit:
            given_scale(unit)
            units[name] = unit
        self._saves.set_setting("units", units)
        if in_use and in_use.device and in_use.stream and in_use.stream.name == name:
            in_use.device.set_units(units)

    def montage(self, headset: Headset) -> dict[str, str]:
        """Maps each channel whose label names no site to the site it was given, or ""."""
        if not (device := headset.device):
            return {}
        known = self._montages.get(device.montage_key, {})
        return {name: known.get(name, "") for name in (*device.unplaced, *device.spare)}

    def place(self, headset: Headset, montage: dict[str, str]) -> None:
        if device := headset.device:
            placed = {name: site for name, site in montage.items() if site}
            self._saves.set_setting("montages", self._montages | {device.montage_key: placed})
            device.place(self._montages)

    def _open(self, spec: str, **how: Any) -> Source:
        scope = self._search_network
        return open_source(
            spec, search_network=scope, montages=self._montages, units=self.units, **how
        )

    @property
    def _montages(self) -> dict[str, dict[str, str]]:
        return dict(self._saves.setting("montages", {}))

    @property
    def _search_network(self) -> bool:
        return bool(self._saves.setting("search_network", False))

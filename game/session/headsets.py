"""What a station remembers of its headsets: the one chosen, and where each has its electrodes."""

from dataclasses import asdict

from bci.formats.recording import AS_WRITTEN, ReadOptions
from bci.headset import Headset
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
            scope, montages = self._search_network, self._montages
            in_use.switch(open_source(spec, search_network=scope, montages=montages, origin=origin))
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
        return open_source(
            self.chosen if spec == CHOSEN else spec,
            seed=seed,
            person=person,
            search_network=self._search_network,
            montages=self._montages,
            reading=reading,
            origin=self.origin if spec == CHOSEN else None,
        )

    def montage(self, headset: Headset) -> dict[str, str]:
        """Maps each channel whose label names no site to the site it was given, or ""."""
        if not (device := headset.device):
            return {}
        known = self._montages.get(device.montage_key, {})
        return {name: known.get(name, "") for name in device.unplaced}

    def place(self, headset: Headset, montage: dict[str, str]) -> None:
        if device := headset.device:
            placed = {name: site for name, site in montage.items() if site}
            self._saves.set_setting("montages", self._montages | {device.montage_key: placed})
            device.place(self._montages)

    @property
    def _montages(self) -> dict[str, dict[str, str]]:
        return dict(self._saves.setting("montages", {}))

    @property
    def _search_network(self) -> bool:
        return bool(self._saves.setting("search_network", False))

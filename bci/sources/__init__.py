"""Where EEG comes from: a headset on LSL or BrainFlow, a recording, or the simulator."""

from collections.abc import Mapping
from pathlib import Path

from bci.errors import InputError
from bci.formats import read_recording
from bci.formats.recording import AS_WRITTEN, ReadOptions
from bci.language import _
from bci.sources.base import Source
from bci.sources.brainflow import BrainFlow
from bci.sources.feed import Origin
from bci.sources.live import Live, Montages
from bci.sources.lsl import Lsl
from bci.sources.replay import Replay
from bci.sources.simulator import Simulator
from bci.sources.simulator.pilot import PROFILES


def open_source(
    spec: str,
    *,
    seed: int = 0,
    person: int | None = None,
    search_network: bool = False,
    montages: Montages | None = None,
    reading: ReadOptions = AS_WRITTEN,
    origin: Origin | None = None,
    units: Mapping[str, str] | None = None,
) -> Source:
    """Opens a source.

    `origin` says which sender is meant, of LSL streams that share a name. `montages` and `units`
    are what a station remembers of its streams, and `reading` outranks both.
    """
    kind, __, detail = spec.partition(":")
    if kind == "sim":
        if detail and detail not in PROFILES:
            known = ", ".join(f"sim:{name}" for name in PROFILES)
            raise InputError(
                _("There is no simulated pilot {detail!r}. Use one of {known}.").format(
                    detail=detail, known=known
                )
            )
        return Simulator(detail or "typical", seed, person)
    if kind == "replay" and detail:
        return Replay(read_recording(Path(detail), reading), Path(detail).name)
    if kind == "lsl":
        return Live(Lsl(detail, search_network, origin), montages, reading, units)
    if kind == "brainflow":
        return Live(BrainFlow(detail), montages, reading)
    message = _(
        "Unknown source {spec!r}. Use sim, sim:PROFILE, replay:FILE, lsl, lsl:NAME or "
        "brainflow:BOARD."
    )
    raise InputError(message.format(spec=spec))

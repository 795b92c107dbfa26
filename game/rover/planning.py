"""From the options and the child's settings to one session of the rover, or to a refusal."""

from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from bci.errors import InputError
from bci.language import _
from bci.markers import MarkerStream
from bci.sources.base import Stream
from bci.steady_state.commander import Commander
from bci.steady_state.feedback import Job
from bci.steady_state.methods import Method
from bci.steady_state.output import Opener, Output
from bci.steady_state.output.lsl import LslLink
from bci.steady_state.output.modbus import ModbusLink, RegisterMap
from bci.steady_state.requirements import require_displayable
from bci.steady_state.timings import Timings, fitted_to
from game.clinic.children.players import Player
from game.clinic.children.settings import RoverSettings
from game.clinic.storage.audit import log
from game.clinic.storage.saves import Saves
from game.content.toml_file import load_toml
from game.rover import setup
from game.rover.run import RoverPlan, RoverRun
from game.rover.world import load_map, shipped_maps
from game.session.booking import book, check_trace
from game.session.options import Options


@dataclass(frozen=True)
class RoverOptions:
    """The rover's own options. By default it is as from the menu: in a window, with no output."""

    job: Job | None = None
    window_open: bool = True
    changes: dict[str, Any] = field(default_factory=dict)  # to the protocol
    lsl_stream: str | None = None
    modbus_port: str | None = None
    register_map: Path | None = None
    viewing: dict[str, float] = field(default_factory=dict)  # in place of the station's

    @property
    def sends(self) -> bool:
        return self.lsl_stream is not None or self.modbus_port is not None


def settle(name: str, player: Player | None, options: Options, rover: RoverOptions) -> Timings:
    """Gives the timings, if this player may have them. They need not be registered yet."""
    settings = player.settings.rover if player else RoverSettings()
    if options.protocol:
        protocol = setup.load_timings(options.protocol)
    else:
        protocol = setup.protocol_of(settings)
    protocol = setup.changed(protocol, **rover.changes)
    setup.require_usable(protocol)
    kind = options.source.partition(":")[0]
    if protocol.lights == "steady" and kind not in ("sim", "replay"):
        raise InputError(_("Steady lights cannot steer. Use them only with the simulator."))
    on_screen = rover.window_open and protocol.lights != "steady"
    if on_screen or protocol.lights == "leds" or rover.sends:
        setup.require_screening(name, player)
    return protocol


def for_stream(protocol: Timings, stream: Stream, job: Job | None) -> Timings:
    """Raises InputError if the stream cannot steer."""
    if job is not Job.SCAN:
        protocol = fitted_to(protocol, stream.events)
    Commander(stream.channels, stream.rate, protocol.frequencies, protocol.method, protocol.window)
    return protocol


def plan_rover(
    saves: Saves,
    player: Player,
    options: Options,
    markers: MarkerStream | None,
    rover: RoverOptions | None = None,
) -> RoverRun:
    if rover is None:  # the station's level, protocol and trace are the flight's
        demo = options.protocol == Path("demo") and options.source.startswith("sim")
        options = replace(options, level=None, trace=None, protocol=Path("demo") if demo else None)
        rover = RoverOptions()
    protocol = settle(player.name, player, options, rover)
    maps = [load_map(options.level)] if options.level else shipped_maps()
    if options.trace:
        check_trace(options.trace)
    viewing = setup.changed(setup.viewing_of(saves), **rover.viewing)
    # Now, since an import would stall a frame and the heartbeat.
    published = protocol.method is not Method.DEFAULT or protocol.scan_method == "published"
    import_module("scipy.signal" if published else "scipy.special")
    booking = book(saves, player, options, markers, setup.GAME, {})
    with ExitStack() as undo:
        undo.callback(booking.source.close)
        if not booking.source.live and (stream := booking.source.stream()):
            protocol = for_stream(protocol, stream, rover.job)
        refresh = _refresh(protocol, options, rover)
        outputs = []
        for kind, link in _links(saves, rover):
            outputs.append(output := Output(link))
            undo.callback(output.close)
            log(saves, "send commands", kind, player_id=player.id)
        booking.record.setup.update(
            decoder=protocol.method, protocol=protocol.model_dump(), output=rover.sends
        )
        if refresh:
            booking.record.setup["viewing"] = viewing.model_dump()
        run = RoverRun(
            booking, RoverPlan(protocol, rover.job, maps, refresh, outputs, options.trace, viewing)
        )
        undo.pop_all()
    return run


def _refresh(protocol: Timings, options: Options, rover: RoverOptions) -> float | None:
    """Gives the screen's refresh rate; None if it is not to flicker, as in a replay."""
    if not rover.window_open or protocol.lights != "screen" or options.source.startswith("replay"):
        return None
    from game.ui.pacing import refresh_rate

    require_displayable(protocol.frequencies, refresh := refresh_rate())
    return refresh


def _links(saves: Saves, rover: RoverOptions) -> list[tuple[str, Opener]]:
    links: list[tuple[str, Opener]] = []
    if rover.modbus_port is not None:
        file = rover.register_map
        registers = load_toml(file, RegisterMap) if file else RegisterMap()
        links.append(("Modbus", partial(ModbusLink, rover.modbus_port, registers)))
    if rover.lsl_stream is not None:
        search_network = saves.setting("search_network", False)
        links.append(("LSL", partial(LslLink, rover.lsl_stream, search_network)))
    return links

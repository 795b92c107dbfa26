"""A band training that is flown through the real game, for the tests of review."""

from contextlib import closing
from dataclasses import replace

from bci.bands.protocol import BandProtocol
from game.app import App
from game.clinic.recordings.sessions import list_sessions
from game.station import Options, Station

PROTOCOL = BandProtocol(
    reward=[[12, 15]], inhibit=[[4, 7]], baseline_seconds=10, runs=2, run_seconds=60
)


def fly(folder, name="Ana", source="sim:strong", training=PROTOCOL, acts=(), **options):
    """Flies it headless. `acts` are (seconds of EEG, what the therapist then does)."""
    options = replace(Options(source, seed=1, realtime=False, training=training), **options)
    with closing(Station(folder, options)) as station:
        app, acts = App(station, player=station.register(name, None), headless=True), list(acts)
        mission = station.mission
        while app.stage.visit:
            app.step(0.5)
            flying = mission._session
            if acts and flying and flying.samples >= acts[0][0] * flying._stream.rate:
                acts.pop(0)[1](mission)
        app.close()
        return list_sessions(station.saves)[-1]

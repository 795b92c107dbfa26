from contextlib import closing

import pylsl

from game.clinic.children.players import find_or_add_player
from game.station import MARKER_STREAM, Options, Station
from tests.support import write_protocol


def test_the_protocols_events_go_out_over_lsl(cli, tmp_path):
    assert cli.json("settings", "--markers")["markers"]
    options = Options("sim", protocol=write_protocol(tmp_path), realtime=False)
    with closing(Station(cli.saves, options)) as station:
        inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", MARKER_STREAM, timeout=20)[0])
        inlet.open_stream(20)
        mission = station.start_mission(find_or_add_player(station.saves, "Ana"))
        mission.begin()
        mission.proceed()
        station.update(10)
        markers = [inlet.pull_sample(20)[0] for _ in range(3)]
        inlet.close_stream()
    assert markers == [["attention"], ["rest"], ["attention"]]

"""`session` and `demo`."""

import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from bci.bands.training import BandTraining
from bci.errors import InputError
from bci.formats.options import AS_WRITTEN, ReadOptions
from game.band_mission import BandMission
from game.browser import show_file
from game.cli import options as o
from game.cli.output import say, show_record
from game.cli.playing import play_one
from game.cli.reading import Channels, Rate, Unit
from game.clinic.band_results import blinded_runs
from game.clinic.players import require_player
from game.planning import check_flight, plan_mission
from game.station import DEMO_PLAYER, DEMO_PROTOCOL, DEMO_SOURCE, Options
from game.trainings import for_demo, load_training, presets


def session(
    player: o.PlayerName,
    source: o.SourceSpec,
    mode: o.RewardMode = None,
    decoder: o.Decoder = None,
    level: o.LevelName = None,
    protocol: o.ProtocolFile = None,
    seed: o.Seed = None,
    headless: o.Headless = False,
    trace: o.TraceFile = None,
    screenshots: o.Screenshots = None,
    rate: Rate = None,
    unit: Unit = None,
    channels: Channels = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
    training: o.TrainingName = None,
) -> None:
    """Fly one session. Creates the player if new."""
    options = Options(source, mode, decoder, level, protocol, seed, trace, realtime=not headless)
    reading = ReadOptions.parse(rate, unit, channels)
    if reading != AS_WRITTEN and not source.startswith("replay:"):
        raise InputError("--rate, --unit and --channels describe a file. Use --source replay:FILE.")
    if training and protocol:
        say("Warning: a training has its own timings, so --protocol is not used.")
    options = replace(options, reading=reading, training=_training(training, decoder, saves))
    show_record(_fly(player, options, screenshots, saves), json)


def demo(
    player: o.PlayerName = DEMO_PLAYER,
    source: o.SourceSpec = DEMO_SOURCE,
    mode: o.RewardMode = None,
    decoder: o.Decoder = None,
    level: o.LevelName = None,
    protocol: o.ProtocolFile = DEMO_PROTOCOL,
    seed: o.Seed = None,
    headless: o.Headless = False,
    trace: o.TraceFile = None,
    screenshots: o.Screenshots = None,
    saves: o.SavesFolder = None,
    json: o.Json = False,
    training: o.TrainingName = None,
) -> None:
    """A short simulated session, then its report. Hold Space to make the pilot attend."""
    from game.app import has_display
    from game.clinic.reports import write_player_report

    options = Options(source, mode, decoder, level, protocol, seed, trace, realtime=not headless)
    if bands := _training(training, decoder, saves):
        options = replace(options, training=for_demo(bands) if protocol == DEMO_PROTOCOL else bands)
    if not headless and not has_display():
        say("There is no display, so the demo runs headless.")
        options = replace(options, realtime=False)
    result = _fly(player, options, screenshots, saves, demo=player == DEMO_PLAYER)
    if result["session_id"]:
        with o.open_saves(saves) as folder:
            report = folder.session_folder(result["session_id"]).absolute() / "report.html"
            write_player_report(folder, require_player(folder, player), report)
        result["report"] = str(report)
        if options.realtime and sys.stdout.isatty():
            show_file(report)
    show_record(result, json)


def _training(name: str | None, decoder: object, saves: Path | None) -> BandTraining | None:
    if name is None:
        return None
    if decoder:
        raise InputError("Band training uses no decoder. Give --training or --decoder, not both.")
    if name in presets() or Path(name).is_file():  # then the saves need not be opened, or made
        return load_training(name)
    with o.open_saves(saves) as folder:
        return load_training(name, folder)


def _fly(
    name: str, options: Options, screenshots: Path | None, saves: Path | None, demo: bool = False
) -> dict[str, Any]:
    check_flight(options)
    mission = play_one(plan_mission, name, options, screenshots, saves, demo)
    outcome = mission.outcome()
    if outcome.validation and not outcome.validation.usable:
        say("Warning: the calibration failed its test, so the speed may not follow attention.")
    if mission.yoked_from == "generated":
        say("Warning: there was no earlier flight to replay, so the yoked speeds were generated.")
    report = {key: getattr(outcome, key) for key in ("session_id", "status", "stars", "score")}
    report |= {"mean_speed": outcome.mean_speed, "simulated": outcome.simulated}
    if mission.blinded:
        report |= dict.fromkeys(("stars", "score", "mean_speed"))
    report["calibration"] = asdict(outcome.validation) if outcome.validation else None
    if isinstance(mission, BandMission):
        report |= mission.figures()
        report["runs"] = blinded_runs(report["runs"]) if mission.blinded else report["runs"]
    return report | {"earlier_model": mission.earlier_model, "yoked_from": mission.yoked_from}

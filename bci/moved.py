"""Keeps every released import path working. New code uses the new ones.

An old module is the very same object as its new one, so patching either patches both.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

# Old module -> new module.
MODULES = {
    "bci.attention.discount": "bci.attention.rhythms",
    "bci.attention.modes": "bci.flight.modes",
    "bci.attention.protocol": "bci.attention.timings",
    "bci.attention.selection": "bci.attention.fitting",
    "bci.attention.spatial": "bci.attention.filter_bank",
    "bci.attention.throttle": "bci.flight.modes",
    "bci.attention.timeline": "bci.flight.steps",
    "bci.attention.tone": "bci.attention.model",
    "bci.attention.trace": "bci.flight.decisions",
    "bci.attention.yoked": "bci.flight.modes",
    "bci.auditory.clock": "bci.auditory.session",
    "bci.auditory.protocol": "bci.auditory.timings",
    "bci.auditory.steady": "bci.auditory.hybrid",
    "bci.auditory.stopping": "bci.auditory.trial",
    "bci.auditory.training": "bci.auditory.fitting",
    "bci.bands.envelopes": "bci.bands.meter",
    "bci.bands.runs": "bci.bands.baseline",
    "bci.bands.sites": "bci.bands.meter",
    "bci.bands.training": "bci.bands.protocol",
    "bci.evaluation.auditory_reference": "bci.evaluation.auditory_published",
    "bci.extras": "bci.errors",
    "bci.flying": "bci.flight.flying",
    "bci.formats.edf_header": "bci.formats.edf",
    "bci.formats.options": "bci.formats.recording",
    "bci.signal.rejection": "bci.signal.artefacts",
    "bci.sources.backlog": "bci.headset",
    "bci.sources.bursts": "bci.sources.health",
    "bci.sources.simulator.noise": "bci.sources.simulator.head",
    "bci.sources.threads": "bci.sources.base",
    "bci.sources.twins": "bci.sources.lsl",
    "bci.steady_state.cca": "bci.steady_state.detectors",
    "bci.steady_state.choice": "bci.evaluation.steady_state",
    "bci.steady_state.drive": "bci.steady_state.session",
    "bci.steady_state.lines": "bci.steady_state.likelihood",
    "bci.steady_state.protocol": "bci.steady_state.timings",
    "game.activity": "game.session.activity",
    "game.band_mission": "game.training.mission",
    "game.bench.meters": "game.bench.sessions",
    "game.booking": "game.session.booking",
    "game.browser": "game.computer.browser",
    "game.checkup": "game.computer.checkup",
    "game.cli.play": "game.cli.commands",
    "game.cli.player_record": "game.cli.output",
    "game.cli.reading": "game.cli.options",
    "game.cli.roster": "game.cli.players",
    "game.clinic.allocation": "game.clinic.trial.allocation",
    "game.clinic.alpha": "game.clinic.measures.alpha",
    "game.clinic.archive": "game.clinic.backups.archive",
    "game.clinic.assessments": "game.clinic.scores.assessments",
    "game.clinic.audit": "game.clinic.storage.audit",
    "game.clinic.backup": "game.clinic.backups.backup",
    "game.clinic.band_results": "game.training.bands.results",
    "game.clinic.changes": "game.clinic.recordings.changes",
    "game.clinic.copies": "game.clinic.storage.copies",
    "game.clinic.copying": "game.clinic.storage.copying",
    "game.clinic.database": "game.clinic.storage.database",
    "game.clinic.decisions": "game.clinic.recordings.decisions",
    "game.clinic.earlier": "game.clinic.recordings.earlier",
    "game.clinic.enrolments": "game.clinic.trial.enrolments",
    "game.clinic.export.cells": "game.clinic.export.flight",
    "game.clinic.flight_measures": "game.clinic.measures.flight",
    "game.clinic.flight_trends": "game.clinic.measures.flight_trends",
    "game.clinic.joining": "game.clinic.children.joining",
    "game.clinic.looks": "game.clinic.children.looks",
    "game.clinic.merge.studies": "game.clinic.merge.tables",
    "game.clinic.pin": "game.clinic.station.pin",
    "game.clinic.players": "game.clinic.children.players",
    "game.clinic.preferences": "game.clinic.station.preferences",
    "game.clinic.progress": "game.clinic.measures.progress",
    "game.clinic.recorder": "game.clinic.recordings.recorder",
    "game.clinic.recovery": "game.clinic.backups.recovery",
    "game.clinic.reports.bands": "game.training.bands.report",
    "game.clinic.reports.outcomes": "game.clinic.reports.study",
    "game.clinic.reports.rover_windows": "game.clinic.reports.rover",
    "game.clinic.reports.wording": "game.clinic.reports.page",
    "game.clinic.room": "game.clinic.storage.copying",
    "game.clinic.roster_dates": "game.clinic.roster.dates",
    "game.clinic.roster_file": "game.clinic.roster.names",
    "game.clinic.roster_headers": "game.clinic.roster.headers",
    "game.clinic.roster_scores": "game.clinic.roster.scores",
    "game.clinic.roster_sheets": "game.clinic.roster.sheets",
    "game.clinic.rover_settings": "game.clinic.children.settings",
    "game.clinic.saves": "game.clinic.storage.saves",
    "game.clinic.scales": "game.clinic.scores.assessments",
    "game.clinic.scalp_field": "game.clinic.measures.scalp_field",
    "game.clinic.schema": "game.clinic.storage.schema",
    "game.clinic.session_edits": "game.clinic.recordings.edits",
    "game.clinic.sessions": "game.clinic.recordings.sessions",
    "game.clinic.settings": "game.clinic.children.settings",
    "game.clinic.strategies": "game.clinic.measures.strategies",
    "game.clinic.studies": "game.clinic.trial.studies",
    "game.clinic.study_endings": "game.clinic.trial.endings",
    "game.clinic.study_scores": "game.clinic.trial.scores",
    "game.clinic.summary": "game.clinic.measures.summary",
    "game.clinic.therapists": "game.clinic.station.therapists",
    "game.clinic.theta_beta": "game.clinic.measures.theta_beta",
    "game.clinic.trained": "game.training.decoder.trained",
    "game.clinic.treatment": "game.clinic.trial.treatment",
    "game.clinic.trend": "game.clinic.measures.figures",
    "game.clinic.whole_file": "game.clinic.storage.whole_file",
    "game.clinic.writer": "game.clinic.recordings.writer",
    "game.crash": "game.computer.crash",
    "game.flight.cruise": "game.flight.flight",
    "game.flight.distractions": "game.flight.flight",
    "game.flight.level": "game.content.level",
    "game.flight.outfit": "game.content.outfit",
    "game.headsets": "game.session.headsets",
    "game.journey.adaptive": "game.journey.logbook",
    "game.journey.choice": "game.journey.logbook",
    "game.journey.pace": "game.journey.progress",
    "game.journey.past": "game.training.planning",
    "game.journey.route": "game.journey.progress",
    "game.mission": "game.training.mission",
    "game.opening": "game.cli.opening",
    "game.options": "game.session.options",
    "game.paths": "game.content.paths",
    "game.planning": "game.training.planning",
    "game.result": "game.session.activity",
    "game.rover.maps": "game.rover.world",
    "game.rover.viewing": "game.rover.flicker",
    "game.scenes.calibration_checklist": "game.scenes.calibration",
    "game.scenes.calibration_cruise": "game.scenes.calibration",
    "game.scenes.console.add_child": "game.scenes.console.children",
    "game.scenes.console.audit_words": "game.scenes.console.audit",
    "game.scenes.console.child.erase": "game.scenes.console.child.details",
    "game.scenes.console.child.preferences": "game.scenes.console.child.details",
    "game.scenes.console.child.protocol_text": "game.scenes.console.child.protocol",
    "game.scenes.console.child.sessions": "game.scenes.console.child.session",
    "game.scenes.console.child.settings_tab": "game.scenes.console.child.tab",
    "game.scenes.console.enrol": "game.scenes.console.study",
    "game.scenes.console.passphrase": "game.scenes.console.dialog",
    "game.scenes.console.reason": "game.scenes.console.dialog",
    "game.scenes.console.report": "game.scenes.console.job",
    "game.scenes.console.study_plan": "game.scenes.console.new_study",
    "game.scenes.console.switch": "game.scenes.console.page",
    "game.scenes.console.therapists": "game.scenes.console.station",
    "game.scenes.console.unblind": "game.scenes.console.study",
    "game.scenes.controls": "game.scenes.menu",
    "game.scenes.fitting": "game.scenes.calibration",
    "game.scenes.headset.board": "game.scenes.headset.picker",
    "game.scenes.headset.offer": "game.scenes.director",
    "game.scenes.idle": "game.scenes.stage",
    "game.scenes.journey.celebration": "game.scenes.journey.words",
    "game.scenes.journey.mission_button": "game.scenes.journey.star_map",
    "game.scenes.minigames": "game.scenes.menu",
    "game.scenes.problem": "game.scenes.director",
    "game.scenes.quiz.aptitude": "game.scenes.quiz.results",
    "game.scenes.quiz.ask": "game.scenes.quiz.questionnaire",
    "game.scenes.quiz.meet": "game.scenes.quiz.ears",
    "game.scenes.quiz.volume": "game.scenes.quiz.ears",
    "game.scenes.register": "game.scenes.roster",
    "game.scenes.rover.choice": "game.scenes.rover.briefing",
    "game.scenes.rover.lights": "game.scenes.rover.driving",
    "game.scenes.rover.stopped": "game.scenes.rover.driving",
    "game.scenes.transfer": "game.scenes.baseline",
    "game.toml_file": "game.content.toml_file",
    "game.trainings": "game.clinic.station.protocols",
    "game.ui.date_boxes": "game.ui.form",
    "game.ui.direction": "game.ui.letters",
    "game.ui.key_repeat": "game.ui.shortcuts",
    "game.ui.missions.tow": "game.ui.missions.race",
    "game.ui.missions.town": "game.ui.missions.beam",
    "game.ui.scalp": "game.scenes.console.child.trained",
    "game.ui.second_window": "game.scenes.live.host",
    "game.ui.sound.engine": "game.ui.sound.mixer",
    "game.ui.sound.voice": "game.ui.sound.mixer",
    "game.ui.sparse": "game.ui.raster",
    "game.ui.story_pictures": "game.ui.planets",
    "game.ui.transition": "game.ui.display",
    "game.ui.trend_chart": "game.scenes.console.child.progress",
    "game.voices": "game.content.voices",
}
# Module, by its new path -> its old names: `Old=.New`, `Name=its.module` or `Old=its.module:New`.
NAMES = {
    "bci.attention.classic": "ClassicTraining=.ClassicFitting",
    "bci.attention.clinical": "SensorimotorTraining=.SensorimotorFitting "
    "ThetaBetaTraining=.ThetaBetaFitting",
    "bci.attention.decoder": "Training=bci.attention.fitting:Fitting",
    "bci.attention.default": "DefaultTraining=.DefaultFitting",
    "bci.attention.methods": "Trainer=bci.attention.fitting",
    "bci.attention.model": "Decision=bci.flight.decisions",
    "bci.attention.session": "DISCARD=bci.flight.steps",
    "bci.attention.timings": "Protocol=.Timings",
    "bci.auditory.timings": "Protocol=.Timings",
    "bci.bands.plan": "RUN_START,TRANSFER_START=bci.flight.steps",
    "bci.bands.protocol": "BandTraining=.BandProtocol",
    "bci.flight.flying": "ADD_RUN,DISCARD,END_RUN,MARK,NOTE,threshold_change=bci.flight.steps",
    "bci.steady_state.timings": "Protocol=.Timings",
    "game.cli.options": "ProtocolFile=.TimingsFile",
    "game.clinic.children.players": "SAME_CHILD=game.clinic.children.links",
    "game.clinic.export.tables": "DECISION_COLUMNS,decision_rows=game.clinic.export.flight",
    "game.clinic.measures.summary": "SUMMARY_FILE=game.clinic.recordings.files",
    "game.clinic.merge.sessions": "Files,SessionFile=game.clinic.merge.files",
    "game.clinic.recordings.decisions": "is_blinded,read_decisions,secret_session_mode,"
    "visible_mode,yoked_from=game.clinic.trial.blinding",
    "game.clinic.recordings.recorder": "EegRecorder=.Recorder",
    "game.clinic.recordings.sessions": "COMMANDS_FILE,DECISIONS_FILE,EEG_FILE,EEG_TYPE,EVENTS_FILE,"
    "SPEEDS_FILE=game.clinic.recordings.files",
    "game.clinic.reports.flight": "Fit,Rewards=game.training.decoder.report",
    "game.clinic.reports.page": "part_of=game.clinic.storage.copying",
    "game.clinic.station.protocols": "own_trainings=.own_protocols keep_training=.keep_protocol "
    "forget_training=.forget_protocol load_training=.load_band_protocol "
    "for_demo=.BandProtocol.for_demo",
    "game.clinic.storage.copying": "replacing=game.clinic.storage.whole_file",
    "game.content.toml_file": "load_protocol=.load_timings protocol_file=.timings_file",
    "game.clinic.roster.names": "AmbiguousDate=game.clinic.roster.dates",
    "game.rover.setup": "load_protocol=.load_timings",
    "game.station": "DEMO_PROTOCOL=.DEMO_TIMINGS",
}


def _old_name(module: str, name: str) -> Any:
    for entry in NAMES[module].split():
        old, __, new = entry.partition("=")
        if name in old.split(","):
            new = f"{module}:{new[1:]}" if new[0] == "." else new
            return resolve_name(new if ":" in new else f"{new}:{name}")
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


class _Finder(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MODULES:
            return ModuleSpec(name, self)
        spec = PathFinder.find_spec(name, path) if name in NAMES else None
        if spec and spec.loader:
            module = ModuleType(name)
            vars(module)["__getattr__"] = lambda missing: _old_name(name, missing)
            vars(spec.loader)["create_module"] = lambda spec: module
        return spec

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MODULES[module.__name__])


sys.meta_path.insert(0, _Finder())

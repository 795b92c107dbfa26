"""What a BIDS dataset says about itself. In English, as the standard's own terms are."""

from collections.abc import Iterable, Mapping
from typing import Any

README = """Neurorocket EEG neurofeedback sessions

Each session holds the samples as the game received them (float32 microvolts, unfiltered), and
the protocol's events. A sample that was lost is NaN. *_decisions.tsv has a row for each decision
of the decoder. *_earliermodel.npz is the model that a returning player's session started from.

Participants have random ids, and dates are days since a participant's first session. While a
study is blinded, its arms, modes, speeds, scores and stars are left out.

Sessions marked simulated in *_sessions.tsv come from a simulator: no brain was measured.
This export has {total} sessions, of which {simulated} are simulated.
"""

_COLUMNS = {
    "age": "Whole years at the first session.",
    "study": "The study's name.",
    "blinded": "Whether the study was still blinded at the time of the export.",
    "arm": "The study's arm; n/a while blinded.",
    "code": "The clinic's own participant code.",
    "stratum": "The stratum that the participant was randomised in.",
    "withdrawn": "Whether the participant was withdrawn from the study.",
    "excluded": "Whether the therapist left the session out of trends and studies.",
    "counts": "Whether enough was flown for trends and studies: half of the plan, or 5 minutes.",
    "first_part": "In a session of several protocols, the id of its first flight.",
    "rejected_seconds": "EEG that the therapist rejected. The row's measures leave it out.",
    "rejected_probes": "Probes that touch a rejected stretch, and so are left out of control.",
    "damaged": "The session's files that are damaged. What they held is left out.",
    "moved": "Whether it was flown in a study under another child's name, and so in their arm.",
    "medication": "taken or not_taken, that day.",
    "sleep_hours": "Hours of sleep the night before.",
    "unwell_at_home": "How often a parent reported from home that the child was unwell.",
    "home": "Whether it was flown at home, on a plan, with no therapist there.",
    "adverse_event": "Whether the therapist recorded one.",
    "film": "Whether the feedback dimmed a film. If so, the baseline was taken on the film too.",
    "buildings": "Those that the flight added to the child's town, on a beam mission.",
    "sound": "Whether the game's sounds were on during the flight.",
    "timepoint": "baseline, end, or a follow-up's name.",
    "rater": "parent, teacher, clinician or child.",
    "number": "The participant's sessions of training, counted from 1; n/a for an assessment.",
    "assesses": "Whether the session was an assessment, and not training.",
    "day": "Days since the participant's first session.",
    "game": "The game played, which is also the task label.",
    "status": "complete or interrupted.",
    "simulated": "Whether the EEG comes from a simulator rather than a brain.",
    "source": "A headset, none, a replayed file, or the simulator and its profile.",
    "mode": "How speed was rewarded; n/a while blinded.",
    "decoder": "How the EEG was decoded.",
    "version": "The release of Neurorocket that saved the session.",
    "seed": "Seed of the session's random numbers.",
    "rate": "Samples a second.",
    "channels": "Number of EEG channels.",
    "eeg_seconds": "Length of the recording in seconds.",
    "mean_speed": "Mean speed of the flight, from 0 to 100.",
    "earlier_model": "An earlier day's model: used, rejected by today's check, or none.",
    "yoked_from": "Yoked speeds: from earlier flights, or generated; n/a while blinded.",
    "scale": "The name of the assessment scale.",
    "questionnaire_id": "One set of answers. It joins the items to the scores made from them.",
    "item": "The item's number in its scale.",
    "answer": "The answer as it was given, before any reversal; n/a if the item is missing.",
    "lowest": "The lowest answer that the scale allows.",
    "highest": "The highest answer that the scale allows.",
    "reversed": "Whether the item is scored as lowest + highest - answer.",
    "subscales": "The subscales that the item counts towards.",
    "goal_id": "One goal that a parent set. Its words are not exported.",
    "rating": "How nearly the goal was met, from 0 (not met) to 10 (fully met).",
    "retired": "Whether the goal is no longer asked about.",
    "sample": "The onset as a sample, counted from 0.",
    "trial_type": "What the samples are, from the onset on.",
}
_PREFIXES = {
    "calibration_": "The test of the first calibration: {}.",
    "control_": "The probes' test for control; the effect is in standard deviations: {}.",
    "refit_": "The test of the fit after practice: {}.",
    "theta_beta_": "Power at 4-7 Hz over 13-30 Hz, the median of the electrodes, during: {}.",
    "answer_": "The answer to the question: {}.",
    "training_": "The band training's setting: {}.",
    "baseline_uv_": "Peak microvolts over the baseline's clean time, in this band (Hz): {}.",
    "runs_uv_": "Peak microvolts over the runs with feedback, in this band (Hz): {}.",
    "transfer_uv_": "Peak microvolts over the transfer runs, in this band (Hz): {}.",
    "run": "One run of band training; uv and threshold are peak microvolts: {}.",
    "protocol_": "The protocol's setting: {}.",
    "level_": "The level's setting: {}.",
    "": "The game's result or setting: {}.",
}
_EVENTS = {
    "attention": "Calibration block: the player is asked to attend.",
    "rest": "Calibration block: the player is asked to rest.",
    "practice": "Practice with feedback.",
    "flight": "The flight, with feedback.",
    "probe/ready": "The autopilot takes over for a probe. There is no feedback.",
    "probe/attention": "Probe: the player is asked to attend. There is no feedback.",
    "probe/rest": "Probe: the player is asked to rest. There is no feedback.",
    "learned": "From here on, the decoder has what it learned from the last probe.",
    "baseline": "Rest before band training.",
    "rebaseline": "Rest between runs, from which the thresholds are set anew.",
    "repeat_baseline": "The therapist asked for a baseline in place of one that was accepted.",
    "restart_baseline": "The rebaseline before this was given up, and not used.",
    "run_start": "A run of band training begins.",
    "transfer_start": "A run with no feedback begins.",
    "run_end": "The run ends.",
    "add_run": "The therapist added a run.",
    "end_run": "The therapist ended the run early.",
    "mark": "The therapist marked this moment.",
    "note": "The therapist wrote a note, which is not exported.",
    "BAD_rejected": "The therapist rejected this stretch. The reason is not exported.",
    "wait": "Between steps, at a prompt or during a fit.",
    "pause": "The game was paused, or its window was frozen.",
    "gap": "The stream was lost. A few NaN samples stand for the whole gap.",
    "discard": "The calibration started again.",
    "discarded_attention": "An attention block of an attempt that was not used.",
    "discarded_baseline": "A baseline that was too spoilt to be used, or was replaced.",
    "discarded_rest": "A rest block of an attempt that was not used.",
}


def describe(columns: Iterable[str]) -> dict[str, Any]:
    """Makes a table's sidecar. BIDS defines the columns that are skipped."""
    skipped = ("participant_id", "session_id", "onset", "duration")
    about = {name: {"Description": _description(name)} for name in columns if name not in skipped}
    if "age" in about:
        about["age"]["Units"] = "year"
    return about


def describe_events(
    names: Iterable[str],
    own: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Makes an events file's sidecar. `own` and `columns` describe what only its game has."""
    known = {**_EVENTS, **(own or {})}
    about = describe(["trial_type", "sample"])
    about |= {name: {"Description": text} for name, text in (columns or {}).items()}
    about["trial_type"]["Levels"] = {n: known.get(n, f"The game's event {n}.") for n in names}
    return about


def _description(column: str) -> str:
    prefix = next(prefix for prefix in _PREFIXES if column.startswith(prefix))
    words = column.removeprefix(prefix).replace("_", " ")
    return _COLUMNS.get(column) or _PREFIXES[prefix].format(words)

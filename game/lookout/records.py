"""What a Lookout saves of each picture and press, and how that leaves in an export."""

from typing import Any

from game.clinic.recordings.sessions import SavedSession, eeg_samples, read_rows
from game.clinic.storage.saves import Saves
from game.lookout.course import Trial

GAME = "lookout"
TRIALS_FILE, PRESSES_FILE = "lookout_trials.csv", "lookout_presses.csv"
TRIAL_COLUMNS = (
    *("time", "sample", "part", "trial", "stimulus", "shown_seconds"),
    *("outcome", "response_time", "late"),
)
PRESS_COLUMNS = ("time", "sample", "press")


def stimulus(trial: Trial) -> str:
    """Gives the picture's name as an event."""
    return "go" if trial.go else "no_go"


def trial_row(trial: Trial, sample: int | None) -> list[object]:
    """Gives a trial's row, in the order of `TRIAL_COLUMNS`."""
    cells: list[object] = [f"{trial.onset:.4f}", sample, trial.part, trial.number, stimulus(trial)]
    cells += [trial.shown_seconds, trial.outcome, trial.response_time, int(trial.late)]
    return ["" if cell is None else cell for cell in cells]


def press_row(time: float, sample: int | None, kind: str) -> list[object]:
    """Gives a press's row, in the order of `PRESS_COLUMNS`."""
    return [f"{time:.4f}", "" if sample is None else sample, kind]


def trial_events(saves: Saves, session: SavedSession) -> list[dict[str, Any]]:
    """Gives every picture and press as a BIDS event. Raises DamagedFile.

    With EEG, an onset is on the recording's clock. What happened while the stream was lost has no
    place on it, and is only in the tables under sourcedata/.
    """
    events: list[dict[str, Any]] = []
    samples = eeg_samples(saves, session)
    for row in (*read_rows(saves, session, TRIALS_FILE), *read_rows(saves, session, PRESSES_FILE)):
        if samples and not (row["sample"] and int(row["sample"]) < samples):
            continue
        event = {
            "onset": int(row["sample"]) / session.rate if samples else float(row["time"]),
            "duration": float(row.get("shown_seconds", 0)),
            "trial_type": row.get("stimulus", "press"),
        }
        more = ("response_time", "part", "trial", "outcome", "late", "press")
        events.append(event | {key: row.get(key) for key in more})
    return sorted(events, key=lambda event: event["onset"])

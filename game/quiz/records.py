"""A quiz's own files: its trials, the onset of every beep, and its model."""

from pathlib import Path

from bci.auditory.decoders import Judge
from bci.auditory.session import Heard
from bci.auditory.stimuli import Side
from game.clinic.recordings.recorder import Recorder
from game.clinic.recordings.writer import SessionWriter

TRIALS_FILE, ONSETS_FILE, MODEL_FILE = "quiz_trials.csv", "quiz_onsets.csv", "quiz_model.npz"
_TRIALS = "trial,part,time,sample,samples,left_hz,right_hz,question,known,answer,score,spoilt"


class Records:
    """Turns trials into rows for the session's recorder. `trace` gets a copy of the trials."""

    def __init__(self, writer: Recorder | SessionWriter, trace: Path | None) -> None:
        self._recorder = writer if isinstance(writer, Recorder) else Recorder(writer)
        self._add_trials = self._recorder.table(TRIALS_FILE, _TRIALS.split(","), trace)
        self._add_onsets = self._recorder.table(ONSETS_FILE, ("trial", "sample", "ear"))
        self._trials = 0

    def trial(self, heard: Heard, question: str, known: Side | None) -> None:
        """Records a trial. The known answer meets the verdict only here, once that is given."""
        self._trials += 1
        stimulus, verdict = heard.stimulus, heard.verdict
        decided = heard.part == "question" and not verdict.spoilt
        answer = "unsure" if verdict.side is None else verdict.side.answer
        row = (
            *(self._trials, heard.part, f"{(heard.onset + heard.samples) / stimulus.rate:.3f}"),
            *(heard.onset, heard.samples, *(f"{hertz:.4f}" for hertz in stimulus.hertz)),
            *(question, "" if known is None else known.answer),
            *((answer, f"{verdict.score:.4f}") if decided else ("", "")),
            verdict.spoilt,
        )
        self._add_trials([row])
        beeps = sorted(
            (round(onset * stimulus.rate), side.name.lower())
            for side in Side
            for onset in stimulus.onsets[:, side]
        )
        self._add_onsets((self._trials, heard.onset + n, e) for n, e in beeps if n < heard.samples)

    def model(self, judge: Judge) -> None:
        """Saves the decoder with its stopping rule."""
        self._recorder.model(MODEL_FILE, judge)

"""The yes/no decoders on simulated responses, and the event-related stage on real ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from bci.arrays import Bools, Floats, Samples
from bci.auditory import decoders
from bci.auditory.autoregressive import Autoregressive
from bci.auditory.decoders import Decoder, Judge
from bci.auditory.event_related import SPAN_SECONDS, cut_epochs, fit_events
from bci.auditory.fitting import Trained, stopping_rule, train, training_epochs
from bci.auditory.hybrid import Hybrid
from bci.auditory.stimuli import EPOCH_SECONDS, Side, draw_cues, draw_stimulus, epochs_in
from bci.auditory.timings import Timings
from bci.auditory.trial import Trial, Verdict
from bci.errors import InputError
from bci.evaluation.auditory_published import Cell, montages, search_grid
from bci.formats.recording import Recording
from bci.language import _
from bci.signal.channels import position
from bci.sources.simulator import Simulator
from bci.sources.simulator.hearing import Hearing

FORCED = "default-5s"  # the default decoder, made to answer as the published ones do
CAREFUL = "default-careful"  # and under the rule of free answers
_TRAINING_SHARE = 0.6
_LEAST_SECONDS = 90.0
_LEAST_EVENTS = 5
_TARGET, _STANDARD = "target", "standard"

Run = tuple[list[tuple[Side | None, Side | None]], float]  # answers, and seconds of listening
_Draw = Callable[[int], Samples]


def _stretches(eeg: Samples, rng: np.random.Generator) -> _Draw:
    def draw(samples: int) -> Samples:
        start = rng.integers(eeg.shape[1] - samples + 1)
        return eeg[:, start : start + samples]

    return draw


def simulated_trial(
    hearing: Hearing,
    rate: float,
    rng: np.random.Generator,
    background: _Draw,
    attended: Side | None,
    epochs: int,
    beeps: bool = True,
) -> Trial:
    """Simulates new sounds, and the listener's response over the next stretch of background."""
    stimulus = draw_stimulus(rate, epochs, rng, beeps)
    eeg = background(stimulus.samples) + hearing.respond(stimulus, attended)
    return Trial(eeg.astype(np.float32), stimulus)


def _decide(judge: Judge, trial: Trial) -> tuple[Verdict, float]:
    for epochs in range(1, judge.limit + 1):
        if verdict := judge.look(heard := trial.first(epochs)):
            return verdict, heard.seconds
    raise AssertionError("a judge ends every trial by its limit")


@dataclass
class Comparison:
    """All that `measure` finds for one listener."""

    runs: dict[str, Run] = field(default_factory=dict)  # by decoder or stopping rule
    unattended: dict[str, Run] = field(default_factory=dict)  # empty after a failed check
    montages: dict[tuple[str, str], Run] = field(default_factory=dict)  # electrodes, reference
    grid: dict[Cell, Run] = field(default_factory=dict)
    chosen: Cell | None = None  # of the grid, from the training alone
    notes: list[str] = field(default_factory=list)  # why a decoder was left out


class Subject:
    """A simulated listener over the simulator's background, or over a recording.

    Training is cut from the first 60% of a recording and questions from the rest, so the two
    share no sample. Within each part, stretches are drawn again under new sounds.
    `response` is passed to `Hearing`.
    """

    def __init__(
        self, background: Recording | None, name: str, profile: str, seed: int, **response: float
    ) -> None:
        self.rng, self.protocol = np.random.default_rng([seed, 9]), Timings()
        early: _Draw
        late: _Draw
        if background is None:
            simulator = Simulator(profile, seed)
            self.channels, self.rate = simulator.stream().channels, simulator.stream().rate
            early = late = simulator.read
        else:
            self.channels, self.rate = background.channels, background.rate
            _require_background(background, name)
            parts = np.hsplit(background.eeg, [round(_TRAINING_SHARE * background.eeg.shape[1])])
            early, late = (_stretches(part, self.rng) for part in parts)
            room = parts[1].shape[1] // round(EPOCH_SECONDS * self.rate) * EPOCH_SECONDS
            self.protocol = Timings(limit_seconds=min(self.protocol.limit_seconds, room))
        hearing = Hearing(profile, self.channels, seed, seed, **response)
        self.practise = partial(simulated_trial, hearing, self.rate, self.rng, early)
        self.ask = partial(simulated_trial, hearing, self.rate, self.rng, late)


def _run(judge: Judge, sides: Sequence[Side | None], trials: Sequence[Trial]) -> Run:
    verdicts, seconds = zip(*(_decide(judge, trial) for trial in trials), strict=True)
    return [(side, v.side) for side, v in zip(sides, verdicts, strict=True)], sum(seconds)


def _train_default(subject: Subject) -> Trained:
    """Trains the default decoder, with the further rounds that a session would ask for."""
    protocol, count = subject.protocol, subject.protocol.training_trials
    baseline = subject.practise(None, epochs_in(protocol.baseline_seconds))
    cues: list[Side] = []
    cued: list[Trial] = []
    for more in [count] + [count // 2] * protocol.extra_rounds:
        cues += (new := draw_cues(more, subject.rng))
        cued += [subject.practise(s, training_epochs(Decoder.DEFAULT, protocol)) for s in new]
        trained = train(
            Decoder.DEFAULT, protocol, subject.channels, baseline, cued, cues, quick=True
        )
        if not trained.wants_more:
            break
    return trained


def _measure_default(subject: Subject, questions: int, found: Comparison) -> None:
    """Measures one model under its three stopping rules, on the same trials."""
    trained, protocol = _train_default(subject), subject.protocol
    quick = trained.judge
    assert isinstance(quick.model, Hybrid)
    seconds = training_epochs(Decoder.DEFAULT, protocol) * EPOCH_SECONDS
    bars, __ = stopping_rule(quick.model, trained.aptitude, protocol, seconds, quick=False)
    judges = {
        str(Decoder.DEFAULT): quick,
        CAREFUL: replace(quick, bars=bars),
        FORCED: decoders.forced_choice(quick.model, quick.guard),
    }
    longest = max(judge.limit for judge in judges.values())

    def put(sides: Sequence[Side | None], runs: dict[str, Run]) -> None:
        for side in sides:  # one at a time: thousands of long trials would not fit in memory
            trial = subject.ask(side, longest)
            for key, judge in judges.items():
                (answers, so_far), (verdict, took) = runs.get(key, ([], 0.0)), _decide(judge, trial)
                runs[key] = [*answers, (side, verdict.side)], so_far + took

    put(draw_cues(questions, subject.rng), found.runs)
    if trained.aptitude.usable:
        put([None] * (questions // 2), found.unattended)


def _measure_published(subject: Subject, questions: int, found: Comparison) -> None:
    """Measures the published decoders on pure sounds, as the theses did."""
    channels, protocol = subject.channels, subject.protocol
    baseline = subject.practise(None, epochs_in(protocol.baseline_seconds), beeps=False)
    cues, sides = (draw_cues(n, subject.rng) for n in (protocol.training_trials, questions))
    cued = [subject.practise(side, decoders.PUBLISHED_EPOCHS, beeps=False) for side in cues]
    asked = [subject.ask(side, decoders.PUBLISHED_EPOCHS, beeps=False) for side in sides]
    for decoder in (Decoder.MODULAR, Decoder.SVM):
        try:
            decoders.require(decoder, channels, subject.rate)
        except InputError as error:
            found.notes.append(str(error))
            continue
        model = decoders.fit(decoder, channels, baseline, cued, cues)
        judge = decoders.forced_choice(model, decoders.learn_guard(decoder, channels, baseline))
        found.runs[decoder] = answers, seconds = _run(judge, sides, asked)
        if isinstance(model, Autoregressive):
            grid = search_grid(model.reference, cued, cues, asked)
            found.chosen = grid.chosen
            for cell, said in grid.answers.items():  # a trial that the rule spoils has no answer
                both = zip(answers, said, strict=True)
                found.grid[cell] = [(k, None if a is None else s) for (k, a), s in both], seconds
    guard = decoders.learn_guard(Decoder.MODULAR, channels, baseline)
    for electrodes, reference, modular in montages(channels, baseline):
        found.montages[electrodes, reference] = _run(
            decoders.forced_choice(modular, guard), sides, asked
        )


def measure(subject: Subject, questions: int) -> Comparison:
    """Puts this many questions to every decoder, each with the sounds that it is made for."""
    found = Comparison()
    _measure_default(subject, questions, found)
    _measure_published(subject, questions, found)
    return found


def compare(
    background: Recording | None, name: str, profile: str, seed: int, questions: int
) -> tuple[dict[str, Run], list[str]]:
    """Gives each decoder's run for one `Subject`, and why any was left out."""
    found = measure(Subject(background, name, profile, seed), questions)
    return found.runs, found.notes


def _require_background(recording: Recording, name: str) -> None:
    decoders.require(Decoder.DEFAULT, recording.channels, recording.rate)
    if recording.seconds < _LEAST_SECONDS:
        message = _("{name} lasts {seconds:.0f} s. Use a background of {least:.0f} s or more.")
        raise InputError(message.format(name=name, seconds=recording.seconds, least=_LEAST_SECONDS))
    if not any(map(position, recording.channels)):
        message = _("{name} has no 10-20 labels to place a response by. Name its --channels.")
        raise InputError(message.format(name=name))


def has_targets(recording: Recording) -> bool:
    """Says whether it is an oddball run, with `target` and `standard` events."""
    return any(event.name.casefold() in (_TARGET, _STANDARD) for event in recording.events)


def _oddball(name: str, recording: Recording) -> tuple[Floats, Bools]:
    events = [
        event
        for event in recording.events
        if event.name.casefold() in (_TARGET, _STANDARD)
        and 0 <= event.onset <= recording.seconds - SPAN_SECONDS
    ]
    targets = np.array([event.name.casefold() == _TARGET for event in events], bool)
    if min(targets.sum(), (~targets).sum()) < _LEAST_EVENTS:
        message = _("{name} needs five target and five standard events. Use a longer run.")
        raise InputError(message.format(name=name))
    onsets = np.array([event.onset for event in events])
    return cut_epochs(recording.eeg, recording.rate, onsets), targets


def event_related_auc(runs: Sequence[tuple[str, Recording]]) -> list[float]:
    """Gives each run's single-event AUC, by a model of all the others."""
    from sklearn.metrics import roc_auc_score

    if len(runs) < 2 or len({run.channels for __, run in runs}) > 1:
        raise InputError(
            _("Leaving one run out needs two runs or more, with the same electrodes. Add them.")
        )
    decoders.require(Decoder.DEFAULT, runs[0][1].channels, min(run.rate for __, run in runs))
    cut = [_oddball(*run) for run in runs]
    aucs = []
    for index, (epochs, targets) in enumerate(cut):
        others, labels = zip(*cut[:index], *cut[index + 1 :], strict=True)
        model = fit_events(np.concatenate(others), np.concatenate(labels))
        aucs.append(float(roc_auc_score(targets, model.score(epochs))))
    return aucs

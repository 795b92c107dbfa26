"""A quiz, or a round of free answers, as the screens see it."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from bci.auditory.audio import Mix
from bci.auditory.decoders import Decoder, require
from bci.auditory.fitting import Aptitude, Trained
from bci.auditory.hybrid import Hybrid
from bci.auditory.scoring import Score, score
from bci.auditory.session import Heard, Part, Session
from bci.auditory.stimuli import Side
from bci.auditory.timings import Timings
from bci.language import _
from bci.sources.base import Stream
from bci.sources.simulator.hearing import Hearing
from bci.task import Listener
from game.clinic.recordings.recorder import Recorder
from game.quiz.questions import Question, deal, questionnaire
from game.quiz.records import Records
from game.quiz.sounds import Rendering, Sounds
from game.quiz.view import Screen, View
from game.session.activity import Activity, Booking

_ATTEMPTS = 3  # at one question; then it is "not sure"
_HASTE = 30  # times real time: for a virtual clock, and a demo's training
_SET_UP = (Screen.QUESTIONNAIRE, Screen.VOLUME, Screen.EARS, Screen.MEET, Screen.PROMPT)


@dataclass(frozen=True)
class QuizPlan:
    protocol: Timings
    decoder: Decoder
    free: bool
    mix: Mix
    known: dict[str, bool]  # the questionnaire, as it was last time
    trace: Path | None


class Quiz(Activity):
    def __init__(self, booking: Booking, plan: QuizPlan) -> None:
        super().__init__(booking)
        self._plan = plan
        self._rng = np.random.default_rng([booking.record.seed, 6])
        self._session: Session | None = None
        self._hearing: Hearing | None = None
        self._records: Records | None = None
        self._deck: list[tuple[Question, bool]] = []
        self._answers_given: list[tuple[Side | None, Side | None]] = []  # (known, given)
        self._seconds = 0.0
        self._attempts = self._repeats = self._planned = 0
        self._learned: dict[str, Any] = {}
        self._hush: Callable[[], None] | None = None
        self.free, self.pause_seconds = plan.free, plan.protocol.pause_seconds
        self.known, self.remembered = dict(plan.known), bool(plan.known)
        self.sounds = Sounds(plan.mix, plan.decoder.needs_beeps)
        self.has_check = plan.decoder.needs_training
        self.always_answers = plan.decoder is not Decoder.DEFAULT
        self.aptitude: Aptitude | None = None
        self.hurrying = False
        self.sound_changes = 0
        self._turned_down = False
        self._after_check: View | None = None  # what a changed sound device interrupted
        self.view = View(Screen.VOLUME)
        if not plan.free:
            self.show_item(0)

    @property
    def needs_quiet(self) -> bool:
        return True

    @property
    def score(self) -> Score:
        return score(self._answers_given, self._seconds)

    @property
    def history(self) -> list[int | None]:
        """Each verdict so far."""
        return [given for __, given in self._answers_given]

    @property
    def locked(self) -> bool:
        return self.free and not (self.aptitude and self.aptitude.usable)

    @property
    def enough(self) -> bool:
        return len(self._answers_given) >= self._plan.protocol.questions

    def show_item(self, index: int) -> None:
        items = questionnaire()
        if index >= len(items):
            self.proceed()
        else:
            self.view = View(
                Screen.QUESTIONNAIRE, question=items[index], number=index + 1, total=len(items)
            )

    def reply(self, answer: bool | None) -> None:
        """Answers the questionnaire's item. None skips it."""
        assert self.view.question
        self.known.pop(self.view.question.id, None)
        if answer is not None:
            self.known[self.view.question.id] = answer
        self.show_item(self.view.number)

    def proceed(self) -> None:
        """Leaves a screen that waits for the player."""
        screen, session = self.view.screen, self._session
        if session is None or session.done:
            return
        if self._after_check:
            self._go_on_checking()
        elif screen in _SET_UP[:-2]:
            self.view = View(_SET_UP[_SET_UP.index(screen) + 1])
        elif screen in (Screen.MEET, Screen.ASK):
            self._prompt()
        elif screen in (Screen.APTITUDE, Screen.VERDICT):
            if self.locked or (self.enough and not self.free):
                self.finish()
            elif self.free:
                self.view = View(Screen.ASK, Part.QUESTIONS)
            else:
                self._prompt()

    def finish(self) -> None:
        if self._session:
            self._session.finish()
            self.view = replace(self.view, done=True)
        if self.locked:
            self.notice = _("The listening check did not pass, so free answers stayed locked.")

    def sound_changed(self) -> None:
        """Asks for the headphone check again: others may be mono, swapped or louder."""
        session, screen = self._session, self.view.screen
        unchecked = screen in _SET_UP[:2] and not self._after_check
        if not session or session.done or self.hurrying or unchecked:
            return
        self.sound_changes += 1
        self._silence()
        session.interrupt()
        if not self._after_check and self.view.screen is not Screen.EARS:
            self._after_check = self.view
        self.view = View(Screen.EARS, again="sound", stars=self.view.stars)
        if self.sounds.mix.volume > self._plan.mix.volume:
            self.sounds.set_volume(self._plan.mix.volume)
            self._after_check = self._after_check or View(Screen.MEET)
            self._turned_down = True

    def hurry(self) -> None:
        """Fast-forwards a simulated pilot's training."""
        self.hurrying = self._simulator is not None
        self._silence()

    def sound(self) -> Rendering:
        """Gives the sound of the next trial."""
        assert self._session
        return self.sounds.trial(self._session.stimulus)

    def on_silence(self, hush: Callable[[], None]) -> None:
        """Takes a playing sound's `hush`, to call once when it must stop for any reason."""
        self._hush = hush

    def listen(self) -> None:
        """Begins a trial. Call it in the frame in which the trial's sound starts."""
        session = self._session
        if not session or self.view.screen is not Screen.PROMPT or self._headset.lost:
            return
        session.listen()
        if self._hearing and session.onset is not None:
            # Only the simulated listener learns the answer, as a child would know it.
            meant = self._known(session.part, session.cue)
            if self.free and session.part is Part.QUESTIONS:
                meant = Side(int(self._rng.integers(2)))
            self._hearing.play(session.onset / session.stimulus.rate, session.stimulus, meant)
        self.view = replace(self.view, screen=Screen.LISTENING)

    def update(self, dt: float) -> None:
        virtual = self._task and not (self._booking.realtime or self.live)
        if self.hurrying and not self.paused:
            self.listen()
        super().update(min(dt, 0.05) * _HASTE if virtual or self.hurrying else dt)
        if self.error or self.paused:
            self._silence()

    def close(self) -> None:
        self._silence()
        self.sounds.close()
        super().close()

    def _go_on_checking(self) -> None:
        """Goes from the repeated headphone check to the volume, if that was lowered, and back."""
        assert self._after_check
        if self._turned_down:
            self.view, self._turned_down = replace(self.view, screen=Screen.VOLUME), False
        else:
            self.view, self._after_check = self._after_check, None

    def _silence(self) -> None:
        hush, self._hush = self._hush, None
        if hush:
            hush()

    def _require(self, stream: Stream) -> None:
        require(self._plan.decoder, stream.channels, stream.rate)

    def _start(self, stream: Stream, recorder: Recorder, listeners: list[Listener]) -> Session:
        plan, seed = self._plan, self._booking.record.seed
        if simulator := self._simulator:
            self._hearing = Hearing(simulator.profile, stream.channels, simulator.person, seed)
            simulator.evoked = self._hearing.evoked
        self._records, self.sounds.rate = Records(recorder, plan.trace), stream.rate
        setup = plan.protocol, plan.decoder, seed
        told = self._heard, self._trained
        self._session = Session(
            self._headset, stream, self._fitter, listeners, setup, *told, quick=not self.free
        )
        return self._session

    def _play(self, dt: float) -> None:
        assert self._session
        session = self._session
        if self.view.screen is Screen.FITTING and session.part is Part.TRAINING:
            self._prompt()
        lost = self._headset.lost
        self.view = replace(self.view, progress=session.progress, lost=lost, done=session.done)

    def _known(self, part: Part, cue: Side | None) -> Side | None:
        if part is Part.QUESTIONS and self._deck:
            return Side(self._deck[len(self._answers_given)][1])
        return cue

    def _prompt(self, again: str = "") -> None:
        assert self._session
        session, asked = self._session, len(self._answers_given)
        view = View(Screen.PROMPT, session.part, session.cue, again=again, stars=self.view.stars)
        if session.part is Part.QUESTIONS:
            question = self._deck[asked][0] if self._deck else None
            self.view = replace(view, question=question, number=asked + 1, total=len(self._deck))
            return
        done, planned = session.training
        extra, self._planned = 0 < self._planned < planned, planned
        self.view = replace(view, number=done + 1, total=planned, extra=extra)

    def _heard(self, heard: Heard) -> None:
        assert self._session
        assert self._records
        self._silence()
        verdict, question = heard.verdict, self.view.question
        known, asking = self._known(heard.part, heard.cue), heard.part is Part.QUESTIONS
        self._records.trial(heard, question.id if question else "", known)
        self._repeats += verdict.spoilt not in ("", "pause")
        if asking and verdict.spoilt != "pause":
            self._seconds += heard.samples / heard.stimulus.rate
            self._attempts += 1
        if self._session.part is Part.FITTING:
            self.view = View(Screen.FITTING, Part.FITTING)
        elif not asking or (verdict.spoilt and self._attempts < _ATTEMPTS):
            self._prompt(verdict.spoilt)
        else:
            self._attempts, said = 0, verdict.side
            self._answers_given.append((known, said))
            correct = None if known is None or said is None else said is known
            stars = self.view.stars + bool(correct)
            self.view = replace(
                self.view, screen=Screen.VERDICT, said=said, correct=correct, stars=stars
            )

    def _trained(self, trained: Trained) -> None:
        assert self._records
        assert self._headset.stream
        self._records.model(trained.judge)
        self.aptitude, self.hurrying = trained.aptitude, False
        self._learned = {"false_answers": trained.false_answers}
        if self.has_check:
            self._learned["calibration"] = asdict(trained.aptitude)
        if isinstance(model := trained.judge.model, Hybrid) and trained.aptitude.usable:
            best = np.argsort(-model.events.pattern)[:3]
            self._learned["electrodes"] = [self._headset.stream.channels[i] for i in best]
            self._learned["steady_share"] = model.weights[1] ** 2 / (model.weights**2).sum()
        if not self.free:
            self._deck = deal(self.known, self._plan.protocol.questions, self._rng)
        shown = self.view
        if self.has_check:
            self.view = View(Screen.APTITUDE)
        else:
            self._prompt()
        if self._after_check:  # the fit has ended during a headphone check
            self.view, self._after_check = shown, self.view

    def _news(self) -> object:
        setting_up = self.view.screen if not self.view.part else None
        return setting_up, len(self._answers_given), self.aptitude

    def _figures(self) -> dict[str, Any]:
        return {
            **asdict(self.score),
            "itr_time_base": "listening",
            "stars": self.view.stars,
            "calibration": asdict(self.aptitude) if self.aptitude else None,
            "decoder": str(self._plan.decoder),
            "false_answers": self._learned.get("false_answers"),
        }

    def _cautions(self) -> Iterator[str]:
        if (self.replayed or not self._booking.realtime) and not self.simulated:
            yield "nothing was heard while this EEG was recorded, so the answers mean nothing."
        if self.has_check and self.aptitude and not (self.aptitude.usable or self.free):
            yield "the aptitude check did not pass, so the answers may not follow attention."

    def _results(self) -> dict[str, Any]:
        return {
            **asdict(self.score),
            "itr_time_base": "listening",
            "stars": self.view.stars,
            "repeats": self._repeats,
            "sound_changes": self.sound_changes,
            "free": self.free,
            "decoder": str(self._plan.decoder),
            "has_check": self.has_check,
            "sound": asdict(self.sounds.mix),
            "known_yes": [key for key, answer in self.known.items() if answer],
            "known_no": [key for key, answer in self.known.items() if not answer],
            **self._learned,
        }

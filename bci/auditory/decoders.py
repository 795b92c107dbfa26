"""The three decoders behind one door: what each needs, how it is fitted, and when it answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from bci.auditory import autoregressive, modular
from bci.auditory.autoregressive import Autoregressive, Reference, fit_autoregressive
from bci.auditory.hybrid import ArtefactRule, Hybrid, fit_hybrid
from bci.auditory.modular import Modular, fit_modular
from bci.auditory.stimuli import LEAST_RATE, Side
from bci.auditory.trial import Trial, Verdict
from bci.errors import InputError
from bci.language import _

PUBLISHED_EPOCHS = modular.EPOCHS
_MOST_MISSING = 0.05  # of a trial's samples; a smaller loss is bridged. Our choice

Model = Hybrid | Modular | Autoregressive
Guard = ArtefactRule | Reference


class Decoder(StrEnum):
    """The hybrid decoder, Nicacio's (2019) and Pedrosa's (2014)."""

    DEFAULT = "default"
    MODULAR = "modular"
    SVM = "svm"

    @property
    def needs_beeps(self) -> bool:
        """Whether it decodes event-related potentials. The others are played pure sounds."""
        return self is Decoder.DEFAULT

    @property
    def needs_training(self) -> bool:
        """Whether it learns from cued trials, and so has a listening check."""
        return self is not Decoder.MODULAR


def require(decoder: Decoder, channels: Sequence[str], rate: float) -> None:
    """Raises InputError unless the decoder can work on these channels, at this rate in hertz."""
    if rate < LEAST_RATE:
        message = _(
            "The EEG has {rate:g} samples a second, too few for the quiz's sounds. Set the "
            "headset to {least:g} Hz or more."
        )
        raise InputError(message.format(rate=rate, least=LEAST_RATE))
    needs = {Decoder.MODULAR: modular.ELECTRODES, Decoder.SVM: autoregressive.ELECTRODES}
    if missing := [name for name in needs.get(decoder, ()) if name not in channels]:
        message = _(
            "The {decoder} decoder needs electrodes that are missing: {names}. Add them, or use "
            "the default decoder."
        )
        raise InputError(message.format(decoder=decoder, names=", ".join(missing)))
    if len(channels) < 2:
        raise InputError(_("The quiz needs two electrodes or more. Add Fz, Cz and Pz if you can."))


def learn_guard(decoder: Decoder, channels: Sequence[str], baseline: Trial) -> Guard:
    """Gives the decoder's artefact rule, scaled to this person's baseline."""
    if decoder is Decoder.SVM:
        return Reference.learn(channels, baseline)
    return ArtefactRule.learn(baseline)


def spoilt(trial: Trial, guard: Guard | None) -> str:
    """Says why the trial is of no use, `dropout` or `artefact`; or "" for a good one."""
    if np.median(np.isnan(trial.eeg).mean(axis=1)) > _MOST_MISSING:
        return "dropout"
    return "artefact" if guard and guard.spoils(trial) else ""


def fit(
    decoder: Decoder,
    channels: Sequence[str],
    baseline: Trial,
    trials: Sequence[Trial],
    sides: Sequence[Side],
) -> Model:
    """Fits a model whose `score` of a trial is above 0 for the right ear. `sides` are the cues."""
    if decoder is Decoder.MODULAR:
        return fit_modular(channels, baseline)
    if decoder is Decoder.SVM:
        return fit_autoregressive(Reference.learn(channels, baseline), trials, sides)
    return fit_hybrid(trials, sides)


@dataclass(frozen=True)
class Judge:
    """A model with a stopping rule: it decides when a question ends, and with what answer."""

    model: Model
    guard: Guard
    bars: tuple[float, ...]  # the |score| that answers after 0, 1, 2... epochs, up to the limit

    @property
    def limit(self) -> int:
        """The longest question, in epochs."""
        return len(self.bars) - 1

    def look(self, trial: Trial) -> Verdict | None:
        """Gives a verdict, or None to listen on. Call it after every epoch."""
        if (bar := self.bars[trial.epochs]) == np.inf:
            return None
        score = self.model.score(trial)
        sure = abs(score) >= bar
        # The guard is slow, so it runs before any verdict, and once early to spare a long wait.
        ending = sure or trial.epochs == self.limit
        if (ending or trial.epochs == PUBLISHED_EPOCHS) and (why := spoilt(trial, self.guard)):
            return Verdict(None, score, why)
        return Verdict(Side(score > 0) if sure else None, score) if ending else None


def forced_choice(model: Model, guard: Guard) -> Judge:
    """Makes the published judge, which always answers after three epochs."""
    return Judge(model, guard, (np.inf,) * PUBLISHED_EPOCHS + (0.0,))

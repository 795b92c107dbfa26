"""The default decoder: whichever of this player's rhythms follow the cues."""

import numpy as np

from bci.arrays import Bools, Floats
from bci.attention.drift import Levels
from bci.attention.examples import Examples, thinned
from bci.attention.filter_bank import BANDS, fit_filter_bank, fit_quickest
from bci.attention.fitting import Fitting, Trainer, select
from bci.attention.guard import Guard
from bci.attention.leakage import explained, spill
from bci.attention.model import Model
from bci.attention.rhythms import Rhythms, Spectra
from bci.attention.velocity import AxisVelocity
from bci.language import _
from bci.signal.envelopes import LONG_MEMORY

_TODAYS_SHARE = 0.25  # of a returning player's model: today's cycles are few and short
_MOST_EXPLAINED = 0.6  # of the difference between the cues, by any one kind of artefact


def _model(guard: Guard, decoder: Rhythms, unseen: Floats, attention: Bools) -> Model:
    return Model(guard, decoder, AxisVelocity.fit(unseen, attention), Levels.fit(unseen, attention))


class DefaultFitting(Fitting):
    """Fits `Rhythms` with the filter bank, and can carry them from day to day."""

    returns = True

    def title(self) -> str:
        return _("Default")

    def summary(self) -> str:
        return _("Learns which rhythms show this child's attention.")

    def feature(self) -> str:
        return _("Log band power through filter-bank CSP fitted to each child, as one score.")

    def fit(self, trainer: Trainer, train: Examples, validation: Examples) -> Model:
        train = thinned(train)
        spectra = Spectra.of(trainer.cleaned(train), trainer.stream.rate, BANDS, LONG_MEMORY)
        fitted = fit_quickest(spectra, train.attention, train.cycles)
        labels = train.attention[train.cycles > 0]
        return _model(trainer.guard, fitted.decoder, fitted.scores, labels)

    def follows_artefacts(self, model: Model, test: Examples) -> bool:
        rhythms, test = model.decoder, thinned(test)
        assert isinstance(rhythms, Rhythms)
        powers = np.array([rhythms.powers(model.guard.clean(raw)) for raw in test.windows])
        scores = np.log(powers[:, 0]) @ rhythms.weights
        effect = scores[test.attention].mean() - scores[~test.attention].mean()
        gains = spill(rhythms.bank.bands[rhythms.bands], rhythms.weights > 0)
        artefacts = explained(powers, test.attention, gains) @ rhythms.weights
        return bool(artefacts.max() > _MOST_EXPLAINED * effect > 0)

    def with_practice(self, cued: Examples, practice: Examples, model: Model) -> Examples:
        # Class means need no balance, so no cued window is thrown away.
        return cued + select(cued, practice, model, np.random.default_rng(0))[1]

    def carry_over(
        self, trainer: Trainer, earlier: Model, today: Examples
    ) -> tuple[Model, Model] | None:
        if not isinstance(earlier.decoder, Rhythms):
            return None
        today, memory = thinned(today), earlier.decoder.bank.memory
        spectra = Spectra.of(trainer.cleaned(today), trainer.stream.rate, BANDS, memory)
        moved = earlier.decoder.recentred(spectra, today.attention)
        fresh = fit_filter_bank(spectra, today.attention, today.cycles)
        blend = moved.blend(fresh.decoder, _TODAYS_SHARE, spectra, today.attention)
        blend = blend.centred(spectra, today.attention)
        scores = (1 - _TODAYS_SHARE) * moved.scores(spectra) + _TODAYS_SHARE * fresh.scores
        tested = Model(trainer.guard, moved, earlier.velocity, earlier.levels)
        return tested, _model(trainer.guard, blend, scores, today.attention)

"""The default decoder: whichever of this player's rhythms follow the cues."""

from dataclasses import replace

import numpy as np

from bci.arrays import Bools, Floats
from bci.attention.drift import Levels
from bci.attention.examples import Examples, thinned
from bci.attention.filter_bank import BANDS, fit_filter_bank, fit_quickest
from bci.attention.fitting import Fitting, Trainer, select
from bci.attention.guard import Guard
from bci.attention.leakage import MOST_EXPLAINED
from bci.attention.model import Model
from bci.attention.rhythms import Rhythms, Spectra
from bci.attention.tangent import relearned
from bci.attention.velocity import AxisVelocity
from bci.language import _
from bci.signal.envelopes import LONG_MEMORY

_TODAYS_SHARE = 0.25  # of a returning player's model: today's cycles are few and short
_PROBE_STRIDE, _PROBE_WEIGHT = 3, 3.0  # a probe is nearer than the calibration to what comes next


def _model(guard: Guard, decoder: Rhythms, unseen: Floats, attention: Bools) -> Model:
    return Model(guard, decoder, AxisVelocity.fit(unseen, attention), Levels.fit(unseen, attention))


class DefaultFitting(Fitting):
    """Fits `Rhythms` with the filter bank, and can carry them from day to day."""

    returns = learns = True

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
        effect, artefacts = rhythms.contrast(powers, test.attention)
        return bool(artefacts.max() > MOST_EXPLAINED * effect > 0)

    def with_probes(self, model: Model, cued: Examples, probes: Examples) -> Model:
        assert isinstance(model.decoder, Rhythms)
        cued, probes = thinned(cued), probes[np.arange(0, len(probes), _PROBE_STRIDE)]
        both = cued + probes
        spectra = Spectra.through(model.decoder.bank, map(model.guard.clean, both.windows))
        counts = np.repeat([1.0, _PROBE_WEIGHT], [len(cued), len(probes)])
        return replace(model, decoder=relearned(model.decoder, spectra, both.attention, counts))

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

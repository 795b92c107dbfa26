"""How a quiz went: accuracy with its interval, speed with its time base, and any lean."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from bci.auditory.stimuli import Side
from bci.evaluation.metrics import itr

_BIAS_ALPHA = 0.05


@dataclass(frozen=True)
class Score:
    """The figures of one quiz, as saved and reported."""

    asked: int
    answered: int
    correct: int | None  # None where no answer is known
    accuracy: float | None  # balanced, over the questions that were answered
    accuracy_low: float | None  # its 95% interval
    accuracy_high: float | None
    itr: float | None  # bits a minute of listening
    listening_seconds: float  # with every "not sure" and every spoilt trial
    yes_share: float | None  # of the answers
    bias_p_value: float | None
    bias: str | None  # "yes" or "no", if the mistakes lean that way beyond chance
    chance: float = 0.5


def wilson(share: float, count: float) -> tuple[float, float]:
    """Gives Wilson's 95% interval for a share of `count` trials, rounded to whole trials."""
    from scipy.stats import binomtest

    trials = max(round(count), 1)
    low, high = binomtest(round(share * trials), trials).proportion_ci(method="wilson")
    return float(low), float(high)


def _sign_test(wrong: Sequence[Side]) -> float:
    """Gives the two-sided p of a lean: with none, a wrong yes is as likely as a wrong no."""
    from scipy.stats import binomtest

    return float(binomtest(wrong.count(Side.RIGHT), len(wrong)).pvalue) if wrong else 1.0


def score(answers: Sequence[tuple[Side | None, Side | None]], seconds: float) -> Score:
    """Scores a quiz from each question's (known, given) answer, and the seconds of listening.

    The first call with an answer to score imports scipy.stats, which takes a second or more.
    """
    given = [(known, said) for known, said in answers if said is not None]
    yes = fmean(said for __, said in given) if given else None
    groups = [hits for side in Side if (hits := [s is k for k, s in given if k is side])]
    counts = len(answers), len(given)
    if not groups:
        nil = 0 if any(known is not None for known, __ in answers) else None
        return Score(*counts, nil, None, None, None, nil, seconds, yes, None, None)
    accuracy = fmean(map(fmean, groups))
    # A balanced accuracy varies as a plain one would over this many trials.
    low, high = wilson(accuracy, len(groups) ** 2 / sum(1 / len(hits) for hits in groups))
    wrong = [said for known, said in given if said is not known]
    p_value = _sign_test(wrong)
    bias = max(Side, key=wrong.count).answer if p_value < _BIAS_ALPHA else None
    bits = itr(accuracy, 2, 60 * len(given) / seconds)
    correct = len(given) - len(wrong)
    return Score(*counts, correct, accuracy, low, high, bits, seconds, yes, p_value, bias)

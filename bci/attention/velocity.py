"""Cubic velocity models (Oliveira Junior 2020, 3.2.1): one curve for each predicted class."""

from dataclasses import dataclass

import numpy as np

from bci.arrays import Bools, Floats
from bci.feedback import THRESHOLD_SPEED, TOP_SPEED

_ATTENTION_SPEEDS = (TOP_SPEED, 70.0, THRESHOLD_SPEED)
_REST_SPEEDS = (0.0, 20.0, THRESHOLD_SPEED)
_END_PERCENTILE = 80  # of a class's recognised windows: the rest fly at 100, or stand still


@dataclass(frozen=True)
class Curve:
    """A cubic between two ends, flat beyond them, and never outside its class's band."""

    ends: Floats  # (2,)
    speeds: Floats  # (2,) at the ends
    cubic: Floats  # of the way from one end to the other, 0-1; highest power first

    @classmethod
    def fit(cls, knots: Floats, speeds: tuple[float, float, float], observed: Floats) -> "Curve":
        """Fits the cubic to the speeds that a PCHIP through three knots gives the observations."""
        from scipy.interpolate import PchipInterpolator

        low, middle, high = knots
        width = max(high - low, 1e-9)
        inner = np.clip((middle - low) / width, 0.01, 0.99)
        ways = np.clip((observed - low) / width, 0, 1)
        if len(np.unique(ways)) < 8:  # too few to pin a cubic down
            ways = np.linspace(0, 1, 21)
        cubic = np.polyfit(ways, PchipInterpolator([0, inner, 1], speeds)(ways), 3)
        return cls(np.array([low, low + width]), np.array(speeds[::2]), cubic)

    def __call__(self, value: float) -> float:
        (low, high), (first, last) = self.ends.tolist(), self.speeds.tolist()
        # Least squares misses the ends by a little, and top speed must be exactly 100.
        if not low < value < high:
            return float(first if value <= low else last)
        way = (value - low) / (high - low)
        a, b, c, d = self.cubic.tolist()
        speed = ((a * way + b) * way + c) * way + d
        return float(min(max(speed, min(first, last)), max(first, last)))


def _fences(distances: Floats) -> Floats:
    """Gives the observed distances nearest Tukey's fences, with the median between them."""
    q1, median, q3 = np.percentile(distances, [25, 50, 75])
    low, high = (
        distances[np.abs(distances - fence).argmin()]
        for fence in (q1 - 1.5 * (q3 - q1), q3 + 1.5 * (q3 - q1))
    )
    return np.array([low, median, high])


@dataclass(frozen=True)
class DistanceVelocity:
    """The published velocity: speed follows the distance to the predicted class's mean pattern."""

    means: Floats  # (2, features): rest, attention
    rest: Curve
    attention: Curve

    @classmethod
    def fit(cls, patterns: Floats, scores: Floats, attention: Bools) -> "DistanceVelocity":
        means, curves = [], []
        for label, speeds in ((False, _REST_SPEEDS), (True, _ATTENTION_SPEEDS)):
            members = attention == label
            correct = members & ((scores > 0) == label)
            # A decoder at chance may get a whole class wrong.
            chosen = patterns[correct if correct.sum() >= 3 else members]
            means.append(chosen.mean(axis=0))
            distances = np.linalg.norm(chosen - means[-1], axis=1)
            curves.append(Curve.fit(_fences(distances), speeds, distances))
        return cls(np.array(means), *curves)

    def speed(self, pattern: Floats, score: float) -> float:
        offset = pattern - self.means[int(score > 0)]
        return (self.attention if score > 0 else self.rest)(float(offset @ offset) ** 0.5)


@dataclass(frozen=True)
class AxisVelocity:
    """A velocity in which speed follows the score, along the axis between the classes.

    So more attention is never slower, and the player's best moments reach top speed.
    """

    rest: Curve
    attention: Curve

    @classmethod
    def fit(cls, scores: Floats, attention: Bools) -> "AxisVelocity":
        curves = []
        for side, speeds in ((-1, _REST_SPEEDS), (1, _ATTENTION_SPEEDS[::-1])):
            margins = side * scores[attention == (side > 0)]
            margins = margins[margins > 0] if (margins > 0).sum() >= 3 else np.abs(scores)
            middle, end = np.percentile(margins, [50, _END_PERCENTILE])
            # A middle knot near either end would bend the cubic back on itself.
            knots = np.sort(side * np.array([0, np.clip(middle, 0.35 * end, 0.65 * end), end]))
            curves.append(Curve.fit(knots, speeds, np.linspace(knots[0], knots[2], 21)))
        return cls(*curves)

    def speed(self, pattern: Floats, score: float) -> float:
        return (self.attention if score > 0 else self.rest)(score)

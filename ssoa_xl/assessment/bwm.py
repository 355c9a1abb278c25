"""The Best-Worst Method (Rezaei 2015, 2016). Both models have a closed form, so neither needs a solver.

Below, b_j is best-to-others, o_j is others-to-worst, and c = b_W = o_B compares the best with the worst.
Criteria that tie for best, or for worst, are all reference criteria and get the same weight.

>>> non_linear([1, 2, 4], [4, 2, 1]).weights.round(4).tolist()
[0.5714, 0.2857, 0.1429]
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Literal, TypeAlias

import numpy as np

from ssoa_xl.assessment.arrays import Floats

Vector: TypeAlias = Sequence[float] | Floats
_Pair: TypeAlias = tuple[float, float]

# Liang, Brunelli and Rezaei 2020: a row for each c from 3 to 9, a column for each of 3 to 9 criteria.
_THRESHOLDS = (
    (0.1667, 0.1667, 0.1667, 0.1667, 0.1667, 0.1667, 0.1667),
    (0.1121, 0.1529, 0.1898, 0.2206, 0.2527, 0.2577, 0.2683),
    (0.1354, 0.1994, 0.2306, 0.2546, 0.2716, 0.2844, 0.2960),
    (0.1330, 0.1990, 0.2643, 0.3044, 0.3144, 0.3221, 0.3262),
    (0.1294, 0.2457, 0.2819, 0.3029, 0.3144, 0.3251, 0.3403),
    (0.1309, 0.2521, 0.2958, 0.3154, 0.3408, 0.3620, 0.3657),
    (0.1359, 0.2681, 0.3062, 0.3337, 0.3517, 0.3620, 0.3662),
)


class JudgementError(ValueError):
    """Judgements that cannot be used, with the positions at fault in each vector."""

    def __init__(
        self, message: str, best_to_others: Sequence[int] = (), others_to_worst: Sequence[int] = ()
    ) -> None:
        super().__init__(message)
        self.best_to_others = tuple(best_to_others)
        self.others_to_worst = tuple(others_to_worst)


@dataclass(frozen=True, slots=True)
class Weights:
    """`error` is ξ. `consistency_ratio` is ξ / CI(c), which only the non-linear model has.

    Any ratios to the worst criterion from `least_ratios` to `most_ratios` are optimal once scaled to sum
    to 1. `lowest` and `highest` are the ends that this gives each weight.
    """

    weights: Floats
    error: float
    consistency_ratio: float | None
    least_ratios: Floats
    most_ratios: Floats

    @property
    def lowest(self) -> Floats:
        return self.least_ratios / (float(self.most_ratios.sum()) - self.most_ratios + self.least_ratios)

    @property
    def highest(self) -> Floats:
        return self.most_ratios / (float(self.least_ratios.sum()) - self.least_ratios + self.most_ratios)


@dataclass(frozen=True)
class Consistency:
    """How far each criterion's two judgements are from agreeing with best-to-worst."""

    deviations: Floats
    threshold: float
    best_to_worst: float

    @property
    def ratio(self) -> float:
        return float(self.deviations.max())

    @property
    def acceptable(self) -> bool:
        return self.ratio <= self.threshold + 1e-9

    @property
    def revisit(self) -> int | None:
        """The criterion whose judgements fit least, if any is off."""
        return int(self.deviations.argmax()) if self.ratio > 1e-9 else None


def weigh(best_to_others: Vector, others_to_worst: Vector, model: str = "non-linear") -> Weights:
    """Weights by the model of that name."""
    return {"non-linear": non_linear, "linear": linear}[model](best_to_others, others_to_worst)


def non_linear(best_to_others: Vector, others_to_worst: Vector) -> Weights:
    """Minimise ξ with |w_B/w_j - b_j| ≤ ξ and |w_j/w_W - o_j| ≤ ξ.

    The ratio r = w_B/w_W must lie within ξ of c and in every [(b_j-ξ)(o_j-ξ), (b_j+ξ)(o_j+ξ)], so the least
    ξ is the largest at which two of those intervals first touch. Each other weight is the one with two
    equal errors, which is also the one with the least error.
    """
    pairs, span = _checked(best_to_others, others_to_worst)
    best, worst = (1, span), (span, 1)
    others = set(pairs) - {best, worst}
    error = _least_ratio_error(others, span)
    top = min([span + error] + [(b + error) * (o + error) for b, o in others])

    ratios = {best: (top, top, top), worst: (1.0, 1.0, 1.0)}
    for b, o in others:
        ratio = (o - b + sqrt((b - o) ** 2 + 4 * top)) / 2
        most = top / (b - error) if b > error else o + error
        ratios[b, o] = ratio, min(ratio, max(o - error, top / (b + error))), max(ratio, min(o + error, most))
    chosen, least_ratios, most_ratios = zip(*[ratios[pair] for pair in pairs], strict=True)
    return Weights(
        np.array(chosen) / sum(chosen),
        error,
        error / consistency_index(span) if error else 0.0,
        np.array(least_ratios),
        np.array(most_ratios),
    )


def _least_ratio_error(others: set[_Pair], span: float) -> float:
    error = 0.0
    above: list[_Pair] = []
    below: list[_Pair] = []
    for b, o in others:
        product, total = b * o, b + o
        if product != span:
            (above if product > span else below).append((product, total))
            error = max(error, abs(total + 1 - sqrt((total + 1) ** 2 - 4 * (product - span))) / 2)
    return max([error] + [(high - low) / (one + other) for high, one in above for low, other in below])


def linear(best_to_others: Vector, others_to_worst: Vector) -> Weights:
    """Minimise ξ with |w_B - b_j w_j| ≤ ξ and |w_j - o_j w_W| ≤ ξ. The optimum is unique.

    With w_W = 1 and error η, w_B must lie within η of c and within (b_j + 1)η of every b_j o_j. Take the
    least such η and every weight as large as it allows: scaling to a sum of 1 then gives the least ξ.
    """
    pairs, span = _checked(best_to_others, others_to_worst)
    best, worst = (1, span), (span, 1)
    others = set(pairs) - {best, worst}
    bands = [(span, 1.0)] + [(b * o, b + 1) for b, o in others]
    error = max((high - low) / (one + other) for high, one in bands for low, other in bands)
    top = min(centre + reach * error for centre, reach in bands)

    by_pair = {(b, o): min((top + error) / b, o + error) for b, o in others} | {best: top, worst: 1.0}
    ratios = np.array([by_pair[pair] for pair in pairs])
    total = float(ratios.sum())
    return Weights(ratios / total, error / total, None, ratios, ratios)


def consistency_index(best_to_worst: float) -> float:
    """The largest ξ for that c, to the two decimals of Rezaei's table."""
    index = (1 + 2 * best_to_worst - sqrt(1 + 8 * best_to_worst)) / 2
    return round(index, 2) or index


def consistency(best_to_others: Vector, others_to_worst: Vector) -> Consistency:
    """|b_j o_j - c| / (c² - c) against its threshold (Liang, Brunelli and Rezaei 2020), for either model.

    Their table ends at nine criteria, and larger groups use its last column.
    """
    pairs, span = _checked(best_to_others, others_to_worst)
    deviations = np.array([abs(b * o - span) / (span**2 - span) if span > 1 else 0.0 for b, o in pairs])
    row, column = round(span) - 3, min(len(pairs), 9) - 3
    return Consistency(deviations, _THRESHOLDS[row][column] if min(row, column) >= 0 else 0.0, span)


def _checked(best_to_others: Vector, others_to_worst: Vector) -> tuple[list[_Pair], float]:
    """The two judgements of each criterion, and c. Where ties offer several, c is the largest."""
    if len(best_to_others) != len(others_to_worst) or not len(best_to_others):
        raise JudgementError("Best to others and Others to worst need one judgement each for every criterion")
    pairs = list(zip(map(float, best_to_others), map(float, others_to_worst), strict=True))
    span = 0.0
    for b, o in pairs:
        if not (1 <= b <= 9 and 1 <= o <= 9):
            raise _off_scale(pairs)
        if b == 1 and o > span and (o, 1) in pairs:
            span = o
    if not span or (span == 1 and max(map(max, pairs)) > 1):
        raise _no_best_and_worst(pairs)
    return pairs, span


def _off_scale(pairs: list[_Pair]) -> JudgementError:
    def outside(side: Literal[0, 1]) -> list[int]:
        return [position for position, pair in enumerate(pairs) if not 1 <= pair[side] <= 9]

    return JudgementError("every judgement must be from 1 to 9", outside(0), outside(1))


def _no_best_and_worst(pairs: list[_Pair]) -> JudgementError:
    to_others, to_worst = zip(*pairs, strict=True)
    if 1 not in to_others:
        message = "Best to others has no 1. Give the most important criterion a 1"
        return JudgementError(message, best_to_others=[to_others.index(min(to_others))])
    if 1 not in to_worst:
        message = "Others to worst has no 1. Give the least important criterion a 1"
        return JudgementError(message, others_to_worst=[to_worst.index(min(to_worst))])
    best = pairs.index(max(pair for pair in pairs if pair[0] == 1))
    worst = pairs.index(max(pair for pair in pairs if pair[1] == 1))
    if to_others[worst] == to_worst[best]:
        message = (
            "one criterion is judged both the most and the least important. Give the most important a 1 in "
            "Best to others, and the least important a 1 in Others to worst"
        )
    else:
        message = (
            f"the best criterion is {to_others[worst]:g} times the worst in Best to others, "
            f"but {to_worst[best]:g} times in Others to worst. Make the two the same"
        )
    return JudgementError(message, [worst], [best])

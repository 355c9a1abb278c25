"""The seeded assessment problems."""

import random

import numpy as np

from ssoa_xl.assessment.arrays import Floats


def bwm_judgements(count: int = 5) -> list[tuple[list[int], list[int]]]:
    """Nine criteria, with one best and one worst: pyDecision allows for no ties."""
    draw, sets = random.Random(0), []
    for _ in range(count):
        others = [draw.randint(2, 8) for _ in range(7)]
        to_worst = [min(max(round(9 / one) + draw.randint(-1, 1), 2), 8) for one in others]
        sets.append(([1, *others, 9], [9, *to_worst, 1]))
    return sets


def er_problem() -> tuple[Floats, Floats, Floats]:
    """Incomplete beliefs for 1,000 suppliers by 100 leaves by 7 grades, the weights, and the utilities."""
    random = np.random.default_rng(0)
    return (
        random.dirichlet(np.ones(8), (1000, 100))[..., :7],
        random.dirichlet(np.ones(100)),
        np.linspace(0, 1, 7),
    )

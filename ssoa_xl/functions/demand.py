# ruff: noqa: N802
"""Demand drawn at random, for trying a study out."""

import numpy as np

from ssoa_xl.functions.arguments import Range, choice, single, whole_number
from ssoa_xl.functions.registry import Result, worksheet_function

_MOST_PERIODS = 10_000
_NO_SPREAD = 1e-9


@worksheet_function(
    '500, 20%, 12, "gamma", 1',
    mean="The mean demand of a period.",
    cv="The standard deviation as a share of the mean. Poisson demand has its own, and does not use this.",
    periods=f"How many periods to draw, up to {_MOST_PERIODS:,}.",
    distribution='"gamma" (the default), "normal" or "poisson".',
    seed="A whole number, 0 by default. Another seed gives another draw.",
)
def SSOA_DEMAND(
    mean: Range, cv: Range, periods: Range, distribution: Range = None, seed: Range = None
) -> Result:
    """A column of random demand that stays the same at every recalculation.

    Gamma and normal demand are not rounded. A normal draw below zero counts as zero.
    """
    centre = single("mean", mean).number(0, least=0)
    count = whole_number("periods", periods, 1, _MOST_PERIODS)
    law = choice("distribution", distribution, ("gamma", "normal", "poisson"))
    random = np.random.default_rng(
        0 if single("seed", seed).is_empty else whole_number("seed", seed, 0, 2**32)
    )
    unneeded = law == "poisson" and single("cv", cv).is_empty
    spread = 0 if unneeded else single("cv", cv).number(0, least=0)
    if law == "poisson":
        draws = random.poisson(centre, count).astype(float)
    elif spread < _NO_SPREAD:
        draws = np.full(count, centre)
    elif law == "gamma":
        draws = random.gamma(1 / spread**2, centre * spread**2, count)
    else:
        draws = np.maximum(random.normal(centre, centre * spread, count), 0)
    return [[draw] for draw in draws.tolist()]

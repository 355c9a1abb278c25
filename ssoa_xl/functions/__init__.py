"""The worksheet functions. A range is a list of rows, and so is a result of several cells.

A bad argument raises a ValueError that names it; in a spreadsheet, the cell shows that message.

>>> round(ER_SCORE([["Good"], ["Excellent 50%"]], [[3], [1]]), 4)
0.613
"""

# In the order in which help lists them.
# isort: off
from ssoa_xl.functions.weights import BWM_WEIGHTS, BWM_INTERVALS, BWM_CR
from ssoa_xl.functions.weights import AHP_WEIGHTS, AHP_CR, FUZZY_AHP_WEIGHTS
from ssoa_xl.functions.evidence import ER_COMBINE, ER_SCORE, ER_INTERVAL, ER_PREFERENCE, SSOA_RANKING
from ssoa_xl.functions.demand import SSOA_DEMAND

__all__ = [
    "AHP_CR",
    "AHP_WEIGHTS",
    "BWM_CR",
    "BWM_INTERVALS",
    "BWM_WEIGHTS",
    "ER_COMBINE",
    "ER_INTERVAL",
    "ER_PREFERENCE",
    "ER_SCORE",
    "FUZZY_AHP_WEIGHTS",
    "SSOA_DEMAND",
    "SSOA_RANKING",
]

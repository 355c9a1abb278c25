import math
import random
import subprocess
import sys

import pytest

from ssoa_xl import functions
from ssoa_xl.functions.registry import FUNCTIONS


def test_every_public_function_is_registered():
    assert {name: getattr(functions, name) for name in functions.__all__} == {
        name: function.compute for name, function in FUNCTIONS.items()
    }


def test_help_fits_excels_function_dialog():
    for function in FUNCTIONS.values():
        for text in (function.summary, *(argument.help for argument in function.arguments)):
            assert 0 < len(text) <= 255 and "\n" not in text


def test_importing_loads_neither_pandas_nor_a_solver():
    heavy = "{'pandas', 'scipy', 'highspy', 'pulp', 'xlwings'}"
    code = f"import sys, ssoa_xl.functions; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_any_cells_give_finite_values_or_a_message_that_names_an_argument(function):
    draw = random.Random(function.name)
    cells = [None, "", 0, 1, 1, 1, 2, 3, 0.5, -1, 1e300, 1e-300, math.inf, True, "Good", "1/3", "#N/A", "x"]

    def any_range():
        tall, wide = draw.choice([(1, 1), (1, 1), (1, 2), (2, 1), (2, 2), (3, 3)])
        return [[draw.choice(cells) for _ in range(wide)] for _ in range(tall)]

    for _ in range(400):
        given = [None if one.optional and draw.random() < 0.7 else any_range() for one in function.arguments]
        shown = function.shown(given)
        first = shown[0][0]
        if isinstance(first, str) and first.startswith("#"):
            assert first.split()[1].strip(",:") in [one.name for one in function.arguments], given
        else:
            assert all(isinstance(cell, str) or math.isfinite(cell) for row in shown for cell in row), given

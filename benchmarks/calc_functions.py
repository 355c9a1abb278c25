"""1,000 ER_SCORE cells in LibreOffice, beside 1,000 calls of a function that computes nothing.

Both take the same ranges by the same route, from Basic to the worker and back. From the project's root:

    python -m benchmarks.calc_functions
"""

import math
import random
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

from ssoa_xl.functions import ER_SCORE
from ssoa_xl.functions.registry import FUNCTIONS, worksheet_function
from ssoa_xl.hosts.calc import parts
from ssoa_xl.hosts.calc.installation import CalcInstallation
from ssoa_xl.hosts.calc.profile import find_program
from ssoa_xl.hosts.calc.worker import serve
from ssoa_xl.version import __version__

CELLS, CRITERIA, ROUNDS = 1000, 15, 5


def register_empty_function() -> None:
    @worksheet_function("", beliefs="", weights="", utilities="")
    def EMPTY_CALL(beliefs: object, weights: object, utilities: object = None) -> float:  # noqa: N802
        return 0.0


def beliefs_of_suppliers() -> list[list[str]]:
    draw = random.Random(0)

    def belief() -> str:
        grade, share = draw.randint(1, 6), 5 * draw.randint(1, 18)
        return f"{grade}: {share}%, {grade + 1}: {draw.choice([95, 100]) - share}%"

    return [[belief() for _ in range(CRITERIA)] for _ in range(CELLS)]


def measure() -> tuple[float, float]:
    """Seconds to recalculate our cells, and the empty ones: the best of a few rounds, taken in turn."""
    # The worker runs this file too, and has no need of the tests' driver.
    from tests.hosts.calc.office import running

    beliefs, weights = beliefs_of_suppliers(), list(range(1, CRITERIA + 1))
    expected = {"ER_SCORE": [ER_SCORE(row, weights) for row in beliefs], "EMPTY_CALL": [0.0] * CELLS}
    best = dict.fromkeys(expected, math.inf)
    command = [sys.executable, "-P", __file__, "worker"]
    with tempfile.TemporaryDirectory() as folder:
        with mock.patch.dict(FUNCTIONS), mock.patch.object(parts, "worker_command", lambda: command):
            register_empty_function()
            CalcInstallation(find_program(), Path(folder)).install()
        with running(Path(folder)) as office:
            document = office.open()
            sheet = document.Sheets[0]
            sheet.getCellRangeByName(f"A1:O{CELLS + 1}").setDataArray([weights, *beliefs])
            cells = sheet.getCellRangeByName(f"Q2:Q{CELLS + 1}")
            for name in list(expected) * ROUNDS:
                cells.setFormulaArray([[f"={name}(A{row}:O{row};A1:O1)"] for row in range(2, CELLS + 2)])
                start = time.perf_counter()
                document.calculateAll()
                best[name] = min(best[name], time.perf_counter() - start)
                values = [value for (value,) in cells.getDataArray()]
                if not all(map(math.isclose, values, expected[name])):
                    raise AssertionError(f"{name} gave other values in LibreOffice than in Python")
    return best["ER_SCORE"], best["EMPTY_CALL"]


if __name__ == "__main__":
    if sys.argv[1:] == ["worker"]:
        register_empty_function()
        serve(__version__)
    else:
        ours, empty = measure()
        print(f"ER_SCORE {ours:.2f} s, empty function {empty:.2f} s: {ours / empty:.2f} times")

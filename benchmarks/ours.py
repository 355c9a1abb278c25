"""Our side of the contests that run inside one process. Each returns its seconds and its answer."""

import tempfile
import time
from pathlib import Path

from benchmarks import studies
from benchmarks.measuring import Timed, timed
from benchmarks.problems import bwm_judgements, er_problem


def small_study(name: str) -> Timed:
    """From cells to an evaluated policy."""
    from ssoa_xl.analysis.pipeline import analyse
    from ssoa_xl.study.cells import Grid
    from ssoa_xl.study.study import read_study

    grids = [Grid(table, table, rows) for table, rows in getattr(studies, name)().items()]
    return timed(lambda: analyse(read_study(grids)).recommendation.plan.measures["Cost"], rounds=7)


def bwm() -> Timed:
    """The mean seconds of the non-linear model, and the weights of both models for each set."""
    from ssoa_xl.assessment.bwm import linear, non_linear

    sets = bwm_judgements()
    seconds, _ = timed(lambda: [non_linear(*judgements) for judgements in sets * 100], rounds=7)
    return seconds / len(sets) / 100, [
        [model(*one).weights.tolist() for one in sets] for model in (non_linear, linear)
    ]


def er() -> Timed:
    from ssoa_xl.assessment.er import combine, utility

    beliefs, weights, utilities = er_problem()
    return timed(lambda: utility(combine(beliefs, weights), utilities).average.tolist(), rounds=7)


def phases(folder: str) -> Timed:
    """The answer is the seconds to read, to solve and to write, and the status."""
    from ssoa_xl.analysis.pipeline import analyse
    from ssoa_xl.hosts.files.reading import read_source
    from ssoa_xl.hosts.files.writing import write_solved
    from ssoa_xl.report.build import build_report
    from ssoa_xl.study.study import read_study

    clock = [time.perf_counter()]
    source = read_source(folder)
    study = read_study(source.grids)
    clock.append(time.perf_counter())
    result = analyse(study)
    clock.append(time.perf_counter())
    with tempfile.TemporaryDirectory() as scratch:
        write_solved(source, build_report(result), Path(scratch) / "solved.xlsx", True, study.tables)
    clock.append(time.perf_counter())
    return clock[3] - clock[0], [*(clock[at + 1] - clock[at] for at in range(3)), result.status]

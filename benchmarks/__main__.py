"""python -m benchmarks [NAME ...]: print Markdown tables of the contests, or of the named ones."""

import compileall
import os
import platform
import sys
import tempfile
from pathlib import Path

from benchmarks import awards, contests, demand, forecasts, joined_items, offers, rounds

_IN_ORDER = (
    *(awards.awards, awards.many_lines, contests.start, contests.tender, contests.robust, contests.max_min),
    *(awards.joined, awards.hard_examples, awards.whole_units, offers.offers, rounds.rounds),
    *(contests.policy, contests.tree, contests.stockpyl, forecasts.forecasts),
    *(demand.lead_times, demand.zipkin, demand.tuned, joined_items.joined_items),
    *(demand.fifty_items, demand.base_stock),
    *(contests.bwm, contests.er, contests.calc, contests.growth),
)
CONTESTS = {contest.__name__: contest for contest in _IN_ORDER}
_HEADER = ("Work", "Ours", "Beside", "Theirs", "Result")
_GROWTH_HEADER = ("Ten times the", "Price rows", "Read", "Solve", "Write", "Peak memory")


def main(names: list[str]) -> None:
    if unknown := set(names) - CONTESTS.keys():
        sys.exit(f"No benchmark {', '.join(sorted(unknown))}. Use any of: {', '.join(CONTESTS)}")
    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    # An installed package is compiled, which the checkout may not be.
    compileall.compile_dir("ssoa_xl", quiet=1)
    shown = None
    with tempfile.TemporaryDirectory() as scratch:
        for name in names or CONTESTS:
            if (header := _GROWTH_HEADER if name == "growth" else _HEADER) != shown:
                print(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
                shown = header
            for row in CONTESTS[name](Path(scratch)):
                print(f"| {' | '.join(map(str, row))} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])

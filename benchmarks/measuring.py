"""Running each contestant in a process of its own, for its time and peak memory. Linux and macOS only."""

import importlib
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

Timed: TypeAlias = tuple[float, Any]


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    answer: Any

    def __str__(self) -> str:
        return f"{duration(self.seconds)}, {self.megabytes:,.0f} MB"


def duration(seconds: float) -> str:
    size, unit = next((pair for pair in ((1, "s"), (1e-3, "ms")) if seconds >= pair[0]), (1e-6, "µs"))
    return f"{seconds / size:.3g} {unit}"


def timed(work: Callable[[], Any], rounds: int = 1) -> Timed:
    """The least seconds of some rounds, and the answer."""
    seconds = []
    for _ in range(rounds):
        started = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - started)
    return min(seconds), answer


def python(*arguments: object, rounds: int = 1) -> Measured:
    """A whole process, start-up included, at its quickest of some rounds. The answer is what it prints."""
    runs = []
    for _ in range(rounds):
        started = time.perf_counter()
        with subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        ) as process:
            printed = process.stdout.read()
            _, status, used = os.wait4(process.pid, 0)
        if status:
            raise RuntimeError(f"python {' '.join(map(str, arguments))} failed. Run it to see why.")
        unit = 2**20 if sys.platform == "darwin" else 2**10
        runs.append(Measured(time.perf_counter() - started, used.ru_maxrss / unit, printed))
    return min(runs, key=lambda run: run.seconds)


def function(name: str, *arguments: object) -> Measured:
    """A function such as "ours.er", which times itself."""
    run = python("-m", __name__, name, json.dumps(arguments))
    seconds, answer = json.loads(run.answer.splitlines()[-1])
    return replace(run, seconds=seconds, answer=answer)


if __name__ == "__main__":
    module, _, attribute = sys.argv[1].partition(".")
    print(
        json.dumps(
            getattr(importlib.import_module(f"benchmarks.{module}"), attribute)(*json.loads(sys.argv[2]))
        )
    )

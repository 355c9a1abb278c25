"""Running jobs side by side while the caller's thread shows progress and listens for a stop."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Executor, ThreadPoolExecutor, wait
from typing import TypeVar

from ssoa_xl.allocation.monitor import Monitor

T = TypeVar("T")


class _Flag:
    """Unlike an Event, it can be sent to another process, where only the deadline then ends the work."""

    raised = False

    def __call__(self) -> bool:
        return self.raised


def run_all(
    jobs: Sequence[Callable[[Monitor], T]], monitor: Monitor, workers: int | Executor, label: str = ""
) -> list[T]:
    """The results of the jobs, in order. A job must end soon after its monitor expires."""
    if isinstance(workers, Executor):
        return _run_on(workers, jobs, monitor, label)
    if min(workers, len(jobs)) <= 1 and not label:
        return [job(monitor) for job in jobs]
    with ThreadPoolExecutor(workers) as pool:
        return _run_on(pool, jobs, monitor, label)


def _run_on(
    executor: Executor, jobs: Sequence[Callable[[Monitor], T]], monitor: Monitor, label: str
) -> list[T]:
    stop = _Flag()
    stop.raised = monitor.stopped()
    futures = [executor.submit(job, Monitor(stopped=stop, deadline=monitor.deadline)) for job in jobs]
    try:
        while True:
            done, waiting = wait(futures, timeout=0.1, return_when=FIRST_EXCEPTION)
            for future in done:
                future.result()
            if not waiting:
                return [future.result() for future in futures]
            stop.raised = monitor.stopped()
            if label:
                monitor.progress(f"{label}: {len(done)} of {len(jobs)}")
    finally:
        stop.raised = True
        for future in futures:
            future.cancel()

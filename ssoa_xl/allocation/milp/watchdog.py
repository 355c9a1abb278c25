"""Holding a solver to the time limit, which it may itself overrun by minutes."""

import threading
from collections.abc import Callable

from ssoa_xl.allocation.monitor import Monitor

GRACE_SECONDS = 1.0
_THREAD_NAME = "ssoa_xl solver"


def finish_in_time(work: Callable[[], object], interrupt: Callable[[], None], monitor: Monitor) -> bool:
    """Whether `work` ended. If it ignores `interrupt`, it is left to end by itself in the background."""
    thread = threading.Thread(target=work, name=_THREAD_NAME, daemon=True)
    thread.start()
    try:
        thread.join(0.05)
        while thread.is_alive() and not monitor.expired:
            thread.join(0.05)
    finally:
        if thread.is_alive():
            interrupt()
            thread.join(GRACE_SECONDS)
    return not thread.is_alive()


def solver_still_running() -> bool:
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())

"""What `doctor` reports, and the checks that both spreadsheet programs need."""

import subprocess
from collections.abc import Sequence
from dataclasses import dataclass

INSTALL = 'Close the spreadsheet program, and run "ssoa-xl install".'
_PATIENCE_SECONDS = 60


@dataclass(frozen=True)
class Check:
    """`cure` says what to do when the check has failed."""

    ok: bool
    text: str
    cure: str = ""

    @classmethod
    def of(cls, ok: object, passed: str, failed: str, cure: str) -> "Check":
        return cls(True, passed) if ok else cls(False, failed, cure)


def fault_of(command: Sequence[str]) -> str | None:
    """Why a program fails, in one line, or None when it does not."""
    try:
        done = subprocess.run(command, input=b"", capture_output=True, timeout=_PATIENCE_SECONDS)
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    lines = done.stderr.decode(errors="replace").strip().splitlines() or [f"exit status {done.returncode}"]
    return lines[-1] if done.returncode else None

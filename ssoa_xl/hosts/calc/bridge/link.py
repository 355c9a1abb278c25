"""The worker process: started when first needed, and again when it has died."""

from __future__ import annotations

import json
import os
import subprocess
from contextlib import suppress
from typing import Any

from .settings import COMMAND, FOLDER

# LibreOffice sets these for its own Python, and they would break another.
_OWN_VARIABLES = ("PYTHONHOME", "PYTHONPATH")


class WorkerError(Exception):
    """Its text is for the user."""


class Worker:
    def __init__(self) -> None:
        self._process: Any = None

    def ask(self, verb: str, *details: Any) -> Any:
        request = json.dumps([verb, *details]).encode() + b"\n"
        line = self._exchange(request) or self._exchange(request)
        if not line:
            raise WorkerError('Python did not answer. Run "ssoa-xl doctor" in a terminal to find out why.')
        failure, reply = json.loads(line)
        if failure:
            raise WorkerError(failure)
        return reply

    def end(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError):
                process.communicate()

    def _exchange(self, request: bytes) -> bytes:
        """The reply, or nothing when the worker is dead."""
        try:
            self._process = self._process or _started()
            self._process.stdin.write(request)
            self._process.stdin.flush()
            line: bytes = self._process.stdout.readline()
        except OSError:
            line = b""
        if line.endswith(b"\n"):
            return line
        self.end()
        return b""


def _started() -> subprocess.Popen[bytes]:
    with (FOLDER / "worker.log").open("wb") as log:
        return subprocess.Popen(
            COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env={name: value for name, value in os.environ.items() if name not in _OWN_VARIABLES},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

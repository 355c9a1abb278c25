"""The real worker around a run that tests control. It keeps its files in the folder that it is given."""

import os
import pickle
import sys
import time
import types
from pathlib import Path

from ssoa_xl.hosts.calc.worker import serve
from ssoa_xl.version import __version__

folder = Path(sys.argv[1])


def run(action, grids, monitor, markers):
    (folder / "read").write_bytes(pickle.dumps((grids, markers)))
    print("what a solver might print", flush=True)
    if action == "check":
        os._exit(1)
    if action == "what-if":
        raise ZeroDivisionError("a bug")
    while action == "explain" and not monitor.stopped():
        monitor.progress("Thinking")
        time.sleep(0.01)
    return pickle.loads((folder / "report").read_bytes())


sys.modules["ssoa_xl.report.run"] = types.SimpleNamespace(run=run)
(folder / "pid").write_text(str(os.getpid()))
serve(__version__)

"""Where the published cases and their expected results are."""

import json
from pathlib import Path

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"


def folder(name):
    shipped = ROOT / "ssoa_xl" / "examples" / name
    return shipped if shipped.is_dir() else DATA / "studies" / name


def expected(name):
    return json.loads((DATA / "expected" / f"{name}.json").read_text())


def reference(name):
    return json.loads((DATA / "reference" / f"{name}.json").read_text())

"""What the installation wrote beside this file."""

import json
from pathlib import Path

FOLDER = Path(__file__).parent
_SETTINGS = json.loads((FOLDER / "settings.json").read_bytes())

COMMAND = _SETTINGS["command"]
FONT = _SETTINGS["font"]
MARKER = _SETTINGS["marker"]
MOST_CELLS = _SETTINGS["most_cells"]

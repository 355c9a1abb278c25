"""The peer libraries, kept out of the environment: their many dependencies slow every start of Python."""

import subprocess
import sys
from pathlib import Path

PEERS = ("pyDecision==5.1.8", "stockpyl==1.0.2")
FOLDER = Path("build") / "peers"


def use_peers() -> None:
    """Install them on first use."""
    if not FOLDER.exists():
        subprocess.run(
            [sys.executable, "-m", "pip", "install", "--quiet", "--target", FOLDER, *PEERS], check=True
        )
    sys.path.append(str(FOLDER))

"""Finds Node, and the JavaScript to run with it."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from ._errors import NodeError

OLDEST_NODE = 20
HOW_TO_GET = (
    f"Install Node {OLDEST_NODE} or later from https://nodejs.org, or with `conda install -c conda-forge nodejs`. "
    "If it is not on the PATH, set FLAREFIT_NODE to the program."
)

_HERE = Path(__file__).resolve().parent
# A wheel carries the JavaScript. In a clone this package is python/src/flarefit, and uses the clone's own build.
_ROOT = _HERE / "_js" if (_HERE / "_js").is_dir() else _HERE.parent.parent.parent


def version() -> str:
    return str(json.loads((_ROOT / "package.json").read_text(encoding="utf-8"))["version"])


def script(name: str) -> str:
    path = _ROOT / "dist" / name
    if not path.is_file():
        raise NodeError(f"{path} is missing. Install flarefit again or, in a clone, run `node scripts/setup.mjs`.")
    return str(path)


def find_node() -> str:
    """FLAREFIT_NODE, else the first Node that is new enough: on the PATH, or beside this Python."""
    chosen = os.environ.get("FLAREFIT_NODE")
    # A Jupyter kernel often runs without its conda environment on the PATH.
    candidates = [shutil.which(chosen)] if chosen else [
        shutil.which("node"),
        shutil.which("node", path=os.path.dirname(sys.executable)),
    ]
    faults = []
    for program in dict.fromkeys(filter(None, candidates)):
        try:
            answer = subprocess.run(
                [program, "--version"], stdin=subprocess.DEVNULL, capture_output=True, errors="replace", timeout=60
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            faults.append(f"{program} does not run: {error}.")
            continue
        found = re.match(r"v(\d+)\.\S*", answer.stdout)
        if found and int(found[1]) >= OLDEST_NODE:
            return os.path.abspath(program)
        said = (answer.stderr or answer.stdout).strip()[:500]
        faults.append(f"{program} is Node {found[0]}, which is too old." if found else f"{program} gave {said!r}.")
    missing = f"FLAREFIT_NODE is {chosen!r}, which is not a program." if chosen else "There is none on the PATH."
    raise NodeError(f"flarefit needs Node. {' '.join(faults) or missing}\n  {HOW_TO_GET}")

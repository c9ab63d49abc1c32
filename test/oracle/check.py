"""Solves reference cases coarsely, and fails unless their fixtures agree within 2%.   check.py CASE.yaml..."""
import json
import sys
from pathlib import Path

import numpy as np
import yaml

from oracle import simulate

worst = 0.0
for path in map(Path, sys.argv[1:]):
    found, stored = simulate(yaml.safe_load(path.read_text()), 0.25), json.loads(path.with_suffix(".json").read_text())
    pairs = [(np.array(found[kind][name][column]), np.array(curve[column]))
             for kind, column in (("lightcurves", "flux"), ("seds", "nuFnu")) for name, curve in stored[kind].items()]
    error = np.max(np.concatenate([np.abs(a - b) / (b + b.max() / 10) for a, b in pairs]))
    print(f"{path}: {100 * error:.2f}%")
    worst = np.maximum(worst, error)
sys.exit(not worst < 0.02)

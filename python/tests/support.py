import json
import os
import subprocess
import sys
import time

from flarefit import _connection

T0 = 60400.0
TRUTH = {
    "z_cosm": 0.03, "t0": T0, "beam_obj": 30, "B_rad": 0.2, "R_rad_start": 3e15, "T_esc_rad": 2,
    "L_inj": 1e40, "TStop_Inj": 2e5, "gmin": 100, "gmax": 1e6, "p": 2.2,
}
FREE = {
    "B_rad": {"value": 0.3, "prior": "log-uniform", "min": 0.02, "max": 2},
    "L_inj": {"value": 2e40, "prior": "log-normal", "median": 2e40, "sigma": 1},
    "t0": {"value": T0, "prior": "uniform", "min": T0 - 0.02, "max": T0 + 0.02},
}
BANDS = {"xray": ["2 keV", "10 keV"], "gamma": ["1 GeV", "100 GeV"]}
DATA = [{"file": f"{name}.csv", "band": band, "unit": "erg cm-2 s-1", "exposure": 1500}
        for name, band in BANDS.items()]


def project_with(data=(), **parameters):
    return {"accuracy": "fast", "model": {"zones": 1}, "parameters": {**TRUTH, **FREE, **parameters}, "data": data}


def command(*arguments):
    """What the flarefit command prints with --json."""
    line = [sys.executable, "-m", "flarefit", *map(str, arguments), "--json"]
    done = subprocess.run(line, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def server_pid():
    return _connection._server._process.pid


def is_running(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    try:
        # In a container nothing may reap an orphan.
        with open(f"/proc/{pid}/stat") as stat:
            return stat.read().rpartition(")")[2].split()[0] != "Z"
    except FileNotFoundError:
        return True


def wait_until(condition):
    """The limit only catches a hang."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)

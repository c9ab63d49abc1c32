"""A small flare, written as a project file with its data, and the runs that several tests share."""

import json

import numpy as np
import pytest

import flarefit
from support import BANDS, DATA, T0, TRUTH, project_with


@pytest.fixture(scope="session")
def flare_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("flare")
    run = flarefit.simulate({"model": {"zones": 1}, "parameters": TRUTH}, accuracy="fast")
    random = np.random.default_rng(1)
    times = np.arange(2000, 22000, 1500)
    for name, band in BANDS.items():
        flux = run.lightcurve(band=band, times=times, exposure=1500).flux
        error = 0.05 * flux.max()
        rows = np.column_stack([T0 + times / 86400, random.normal(flux, error), np.full(times.size, error)])
        np.savetxt(folder / f"{name}.csv", rows, delimiter=",", header="mjd,flux,flux_err", comments="")
    (folder / "flare.yaml").write_text(json.dumps(project_with(DATA), indent=1))
    return folder / "flare.yaml"


@pytest.fixture(scope="session")
def project(flare_file):
    return flarefit.Project(flare_file)


@pytest.fixture(scope="session")
def posterior(project):
    return flarefit.Posterior(project, workers=1)


@pytest.fixture(scope="session")
def best(project):
    return flarefit.fit(project, starts=4, workers=1)

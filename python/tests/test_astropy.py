"""Quantities, times and tables, in and out."""

import numpy as np
import pytest

import flarefit
from support import BANDS, DATA, FREE, T0, TRUTH, project_with

u = pytest.importorskip("astropy.units")
table = pytest.importorskip("astropy.table")
Time = pytest.importorskip("astropy.time").Time
Masked = pytest.importorskip("astropy.utils.masked").Masked
pytest.importorskip("astropy.utils.iers").conf.auto_download = False

CGS = u.erg / u.cm**2 / u.s
MJD = T0 + np.array([0.1, 0.2, 0.45, 0.9])
FLUX = np.array([1.0, 2, 3, 4]) * 1e-11
KEV = 2.417989242e17


def close_to(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


def curve(**columns):
    return table.QTable({"time": Time(MJD, format="mjd"), "flux": FLUX * CGS, "flux_err": FLUX * CGS / 10, **columns})


def load(data, **keys):
    return flarefit.Project(project_with([{"name": "x", "table": data, "band": [2, 10] * u.keV, **keys}]))


def read(data, **keys):
    return load(data, **keys).datasets["x"]


def test_parameters_and_priors_take_any_unit():
    project = flarefit.Project(project_with(
        R_rad_start=3e13 * u.m, TStop_Inj=2 * u.day, H0=7e4 * u.m / u.s / u.Mpc,
        B_rad={**FREE["B_rad"], "value": 30 * u.uT, "max": 2000 * u.mG},
        L_inj={**FREE["L_inj"], "value": 1e33 * u.W, "median": 2e33 * u.W, "sigma": 1},
        t0={"value": Time("2024-03-31"), "prior": "normal", "mean": Time(T0, format="mjd"), "sigma": 6 * u.h},
    ))
    expected = {"R_rad_start": 3e15, "TStop_Inj": 172800, "H0": 70, "B_rad": 0.3, "L_inj": 1e40, "t0": T0}
    assert {name: project.parameters[name] for name in expected} == close_to(expected)
    assert project._priors["t0"]["sigma"] == 0.25 and project._priors["B_rad"]["max"] == close_to(2)
    assert flarefit.simulate(project, {"B_rad": 1e-5 * u.T}).parameters["B_rad"] == close_to(0.1)


@pytest.mark.parametrize("parameters, words", [
    ({"B_rad": 3 * u.cm}, "parameters.B_rad: it cannot be in cm.*converts to G"),
    ({"T_esc_rad": 3 * u.s}, "counts in R/c"),
    ({"p": 2 * u.s}, "bare number"),
    ({"B_rda": 3 * u.G}, "B_rda.*B_rad"),
    ({"TStop_Inj": Time("2024-03-31")}, "cannot be a date"),
    ({"L_inj": {**FREE["L_inj"], "sigma": 1e40 * u.erg / u.s}}, "L_inj.sigma"),
])
def test_a_wrong_unit_is_refused(parameters, words):
    with pytest.raises(flarefit.InputError, match=f"(?s){words}"):
        flarefit.Project(project_with(**parameters))


def test_requests_take_quantities_and_results_become_tables():
    run = flarefit.simulate({"model": {"zones": 1}, "parameters": TRUTH})
    bare = run.lightcurve(band=BANDS["xray"], times=[3600, 7200], exposure=600)
    minutes = table.Column([60, 120], unit="min")
    for band, times in [([2, 10] * u.keV, [1, 2] * u.h), ((2 * u.keV, 1e4 * u.eV), minutes)]:
        found = run.lightcurve(band=band, times=times, exposure=10 * u.min).to_table()
        assert found["flux"].to_value(CGS) == close_to(bare.flux)
    assert run.sed(time=1 * u.h, nu=[1, 2] * u.keV).nu == close_to([KEV, 2 * KEV])
    assert run.lightcurve(at=2 * u.cm, times=[1e4]).to_table()["flux"].unit.is_equivalent(u.Jy)
    assert run.lightcurve(band=[1, np.inf] * u.TeV, times=[1e4], frame="blob").to_table()["flux"].unit == u.erg / u.s
    electrons = run.electrons(times=[1e5, 2e5])
    long = electrons.to_table()
    assert long[long["time"] == 2e5 * u.s]["density"].value.tolist() == electrons.density[1].tolist()


def test_a_table_gives_the_likelihood_of_its_file(flare_file, posterior):
    tables = [table.Table.read(flare_file.parent / entry["file"]) for entry in DATA]
    data = [{"table": each, "band": entry["band"], "unit": CGS, "exposure": 1500} for each, entry in zip(tables, DATA)]
    assert flarefit.Posterior(project_with(data)).log_density(posterior.start) == posterior.log_density(posterior.start)


@pytest.mark.parametrize("times", [
    Time(MJD, format="mjd").tt,
    Time(Time(MJD, format="mjd").isot),
    Time(MJD + 2400000.5, format="jd").tcg,
    Time(MJD, format="mjd").datetime64,
    list(Time(MJD, format="mjd").datetime),
], ids=["tt", "isot", "tcg", "datetime64", "datetime"])
def test_dates_are_read_in_utc_whatever_the_name_or_the_header(times):
    data = curve(time=times)
    data.rename_column("time", "jd")
    data.meta.update(MJDREF=51910, TIMESYS="TAI", TIMEZERO=1000)
    np.testing.assert_allclose(read(data).mjd, MJD, rtol=0, atol=2e-8)


def test_times_count_from_a_zero_of_any_scale():
    data = curve(time=(MJD - T0) * 24 * u.h)
    data.meta["TIMESYS"] = "TT"
    np.testing.assert_allclose(read(data, time_zero=Time(T0, format="mjd")).mjd, MJD, rtol=0, atol=2e-8)


def test_bins_and_windows_take_times():
    start = Time(MJD, format="mjd")
    data = curve(time_min=start, time_max=start + 20 * u.min)
    del data["time"]
    found = read(data, window=Time([T0, T0 + 0.25], format="mjd"))
    assert found.exposure == close_to([1200, 1200], 1e-6)
    assert read(curve(time_bin=(start + 1 * u.min) - start)).exposure == close_to([60] * 4, 1e-6)


GAP = [False, True, False, False]


def masked_time():
    time = Time(MJD, format="mjd")
    time[1] = np.ma.masked
    return time


@pytest.mark.parametrize("make", [
    lambda: curve(flux=Masked(FLUX * CGS, GAP)),
    lambda: table.Table({**curve().columns, "flux": table.MaskedColumn(FLUX, mask=GAP, unit=CGS)}),
    lambda: curve(time=masked_time()),
    lambda: {**curve().columns, "flux": table.MaskedColumn([1, 2, 3, 4], mask=GAP, unit=1e-11 * CGS)},
], ids=["quantity", "column", "time", "integers"])
def test_a_masked_cell_is_a_gap_and_not_the_number_beneath(make):
    project = load(make())
    assert project.datasets["x"].flux == close_to(FLUX[[0, 2, 3]])
    assert any("<table x>" in note and "(row 2)" in note for note in project.notes)


def test_faults_and_conditions_count_rows():
    with pytest.raises(flarefit.InputError, match="^<table x>, row 3: .*oops") as caught:
        load(curve(flux=["1e-11", "2e-11", 'oops, "no"\nflux', "4e-11"]), unit=CGS)
    assert caught.value.line == 3
    assert read(curve(), exclude={"line": [1, 4]}).flux == close_to(FLUX[1:3])
    with pytest.warns(flarefit.FlarefitWarning, match=r"\(row 4\).*line: \[4\]"):
        load(curve(flux_err=[1e-12, 1e-12, 1e-12, 1e-25] * CGS))


@pytest.mark.parametrize("data, words", [
    ({"mjd": MJD, "flux": FLUX, "flux_err": FLUX}, "<table x>.*unit"),
    ({"mjd": MJD, "flux": FLUX[:2]}, "different lengths"),
    (curve()[:0], "no rows"),
    (FLUX, "not a table"),
])
def test_a_bad_table_is_named(data, words):
    with pytest.raises(flarefit.InputError, match=f"(?s){words}"):
        load(data)


def test_gammapy_columns_with_a_band_in_each_cell():
    per_band = np.array([[1.0, 0.1], [2, 0.2], [3, np.nan]]) * 1e-10 / u.cm**2 / u.s
    columns = {
        "time_min": MJD[:3], "time_max": MJD[:3] + 0.05,
        "e_min": [[0.2, 1]] * 3 * u.TeV, "e_max": [[1, 10]] * 3 * u.TeV,
        "flux": per_band, "flux_err": per_band / 10, "flux_ul": np.full((3, 2), 5e-11) / u.cm**2 / u.s,
        "is_ul": np.isnan(per_band),
    }
    data = table.Table(columns, meta={"SED_TYPE": "flux"})
    low, high = flarefit.Project(project_with([{"table": data}])).datasets.values()
    assert low.flux == close_to([1e-10, 2e-10, 3e-10]) and low.units["flux"] == "cm-2 s-1"
    assert high.flux == close_to([1e-11, 2e-11, 5e-11]) and high.upper_limit.tolist() == [False, False, True]


def test_an_sed_from_a_dict_of_quantities():
    dnde = [4e-11, 1e-11] / (u.cm**2 * u.s * u.TeV)
    data = {"e_ref": [1, 2] * u.TeV, "dnde": dnde, "dnde_err": dnde / 10}
    entry = {"name": "x", "table": data, "mjd": Time(MJD[0], format="mjd"), "exposure": 1 * u.h}
    found = flarefit.Project(project_with([entry])).datasets["x"].to_table()
    assert found["flux"].to_value(u.TeV / u.cm**2 / u.s) == close_to([4e-11, 4e-11])
    assert found["exposure"][0] == 1 * u.h and found["mjd"][0].value == close_to(MJD[0], 1e-14)
    with pytest.warns(flarefit.FlarefitWarning, match="x has no dates"):
        flarefit.Project(project_with([{"name": "x", "table": data}]))
    flarefit.Project(project_with([{"name": "x", "table": data, "mjd": "none"}]))


def test_magnitudes_keep_their_system():
    magnitudes = [16.4, 13.9, 16.4, 18.9] * u.ABmag
    data = curve(mag=magnitudes, mag_err=np.full(4, 0.05) * u.mag)["time", "mag", "mag_err"]
    found = flarefit.Project(project_with([{"name": "x", "table": data, "at": 620 * u.nm}])).datasets["x"]
    assert found.flux == close_to([1e-26, 1e-25, 1e-26, 1e-27], 1e-3)


def test_a_baseline_is_converted_to_the_unit_of_its_data():
    data = curve(flux=[1, 2, 3, 4] * u.mJy, flux_err=np.ones(4) * u.mJy)
    baseline = {"value": 0.002 * u.Jy, "prior": "uniform", "min": 0, "max": 1 * u.Jy}
    entry = {"name": "x", "table": data, "at": 15 * u.GHz, "baseline": baseline, "systematic": 5 * u.percent}
    project = flarefit.Project(project_with([entry]))
    assert (project.parameters["x.baseline"], project.parameters["x.systematic"]) == close_to((2, 0.05))
    assert flarefit.simulate(project, {"x.baseline": 500 * u.uJy}).parameters["x.baseline"] == close_to(0.5)


def test_a_data_frame_with_dates_for_an_index():
    pandas = pytest.importorskip("pandas")
    index = pandas.DatetimeIndex(Time(MJD, format="mjd").datetime).tz_localize("UTC").tz_convert("Asia/Tokyo")
    frame = pandas.DataFrame({"flux": pandas.array([1, None, 3, 4], dtype="Int64"), "flux_err": 0.1}, index=index)
    found = read(frame, unit=u.Unit(1e-11 * CGS))
    assert found.flux == close_to(FLUX[[0, 2, 3]])
    np.testing.assert_allclose(found.mjd, MJD[[0, 2, 3]], rtol=0, atol=1e-9)


def test_a_fits_parameters_become_a_table(best):
    found = best.to_table()
    assert dict(zip(found["name"], found["value"])) == best.best
    assert found["value"].dtype == float and found["at_bound"].mask.all()

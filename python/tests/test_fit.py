import base64
import re
from xml.etree import ElementTree

import numpy as np
import pytest

import flarefit
from support import BANDS, DATA, TRUTH, command, project_with


def test_a_fit_finds_the_truth(best):
    assert best.converged and best.points == 28 and best.chi2 < 45
    for name, found in best.parameters.items():
        assert abs(found["value"] - TRUTH[name]) < 3 * found["error"]
    assert sum((each.residual**2).sum() for each in best.residuals().values()) == pytest.approx(best.chi2)


def test_a_saved_fit_is_one_that_the_command_takes_for_its_own(best, flare_file, tmp_path):
    again = flarefit.read_run(best.folder)
    again.save(tmp_path / "kept")
    assert (tmp_path / "kept" / "report.html").exists()
    printed = command("fit", flare_file, "--starts", 4, "--out", tmp_path / "kept")
    assert (printed["chi2"], printed["seconds"]) == (best.chi2, best.seconds)
    with pytest.raises(flarefit.InputError, match=r"(?s)another run.* seed= .*new folder with out="):
        flarefit.fit(flare_file, starts=4, seed=2, out=tmp_path / "kept")


def test_an_interrupted_fit_goes_on_to_the_same_result(project, best, tmp_path):
    seen = []

    def interrupt(progress):
        seen.append(progress)
        if progress.fraction:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        flarefit.fit(project, starts=4, workers=1, out=tmp_path, progress=interrupt)
    assert not flarefit.read_run(tmp_path).finished
    reached = seen[-1].fraction
    seen.clear()
    resumed = flarefit.fit(project, starts=4, workers=1, out=tmp_path, progress=seen.append)
    assert seen[0].fraction >= reached > 0 and seen[-1].fraction == 1
    assert resumed.parameters == best.parameters


def test_a_run_out_of_time_says_so_and_has_no_draws(project):
    with pytest.warns(flarefit.FlarefitWarning, match="the same call goes on"):
        paused = flarefit.sample(project, seconds=1e-6, seed=5)
    assert not paused.finished and not paused.converged and paused.draws["B_rad"].size == 0
    assert "Not finished" in paused._repr_html_()


def test_a_callback_cannot_deadlock_the_client(project):
    with pytest.raises(flarefit.FlarefitError, match="progress callback"):
        flarefit.fit(project, seed=6, progress=lambda _: flarefit.simulate(project))


@pytest.mark.parametrize("keys", [{"starts": 0}, {"workers": 1.5}, {"accuracy": "best"}, {"seconds": -1}, {"seed": -1}])
def test_a_bad_setting_leaves_no_folder(project, tmp_path, keys):
    with pytest.raises(flarefit.InputError, match=next(iter(keys))):
        flarefit.fit(project, out=tmp_path / "run", **keys)
    assert not (tmp_path / "run").exists()


def test_predictions_at_dates_surround_the_best_model(best):
    data = best.residuals()["xray"]
    dates = np.datetime64("1858-11-17") + (data.mjd * 86400e6).astype("timedelta64[us]")
    band = best.predict_lightcurve(band=BANDS["xray"], times=dates, exposure=1500, draws=40)
    np.testing.assert_allclose(band.mjd, data.mjd, rtol=1e-14)
    assert (band.q16 < data.model).all() and (data.model < band.q84).all()
    assert all(row["q16"] <= row["median"] <= row["q84"] for row in best.derived(draws=10).values())


def test_a_notebook_shows_the_verdict_table_and_figures_with_names_as_text(flare_file):
    name = '<script>alert("x")</script>'
    data = [{**DATA[0], "name": "a<b>&"}, DATA[1]]
    project = flarefit.Project({**project_with(data), "name": name}, folder=flare_file.parent)
    result = flarefit.fit(project, starts=4, workers=1)
    for shown in (project, result, result.parameters):
        assert not re.search("<script|a<b>", shown._repr_html_())
    page = ElementTree.fromstring(re.sub("(<img [^>]*)>", r"\1/>", result._repr_html_().replace(" open>", ">")))
    text = "".join(page.itertext())
    assert name in text and "a<b>&" in text and "B_rad" in text and result.verdict.split(".")[0] in text
    images = [base64.b64decode(image.get("src").split(",")[1]).decode() for image in page.iter("img")]
    assert images == [figure.svg for figure in result.figures().values()]
    assert {"lightcurves", "sed", "corner"} <= set(result.figures())


def test_figures_are_written_for_a_paper(best, tmp_path):
    assert tmp_path / "corner.pdf" in best.write_figures(tmp_path, width="single")
    assert (tmp_path / "corner.pdf").read_bytes().startswith(b"%PDF")

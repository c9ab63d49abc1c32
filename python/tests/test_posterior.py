import multiprocessing

import numpy as np
import pytest

import flarefit
from support import T0, server_pid

POINTS = np.random.default_rng(3).normal(size=(70, 3))


def test_a_batch_on_workers_equals_its_points_one_by_one(project, posterior):
    spread = flarefit.Posterior(project, workers=2)
    singly = [posterior.log_density(x) for x in POINTS]
    assert type(singly[0]) is float
    assert spread.log_density(POINTS).tolist() == singly
    strided = POINTS.reshape(7, 10, 3).astype(">f8")[::2]
    assert spread.log_density(strided).tolist() == np.reshape(singly, (7, 10))[::2].tolist()
    assert spread.gradient(POINTS[:5])[1].tolist() == [posterior.gradient(x)[1].tolist() for x in POINTS[:5]]
    assert spread.log_density(POINTS[:0]).shape == (0,)


def test_the_gradient_is_the_slope_of_the_density(posterior):
    value, gradient = posterior.gradient(posterior.start)
    steps = 1e-6 * np.eye(3)
    slopes = (posterior.log_density(posterior.start + steps) - posterior.log_density(posterior.start - steps)) / 2e-6
    assert value == pytest.approx(posterior.log_density(posterior.start), rel=1e-12)
    np.testing.assert_allclose(gradient, slopes, rtol=1e-4)


def test_the_prior_transform_gives_each_priors_quantile(posterior):
    cube = {"B_rad": 0.25, "L_inj": 0.8413447460685429, "t0": 0.75}
    values = dict(zip(posterior.names, posterior.prior_transform([cube[name] for name in posterior.names])))
    assert values == pytest.approx({"B_rad": 0.02 * 100**0.25, "L_inj": 2e40 * np.e, "t0": T0 + 0.01}, rel=1e-12)
    assert np.isfinite(posterior.prior_transform([[0, 0, 0], [1, 1, 1]])).all()


def test_the_density_is_the_likelihood_times_a_standard_normal(posterior):
    values = posterior.to_parameters(POINTS)
    prior = -(POINTS**2).sum(axis=1) / 2 - 1.5 * np.log(2 * np.pi)
    np.testing.assert_allclose(posterior.log_likelihood(values) + prior, posterior.log_density(POINTS), rtol=1e-12)
    np.testing.assert_allclose(posterior.from_parameters(values), POINTS, atol=1e-7)


def test_the_likelihood_is_a_gaussians_with_its_normalisation(posterior, best):
    terms = [((d.flux - d.model) / d.sigma) ** 2 + np.log(2 * np.pi * d.sigma**2) for d in best.residuals().values()]
    assert posterior.log_likelihood(best.best) == pytest.approx(-np.sum(terms) / 2, rel=1e-12)


def test_an_impossible_point_is_minus_infinity_or_the_floor(project, posterior, best):
    negative = {**best.best, "B_rad": -1}
    assert posterior.log_likelihood(negative) == posterior.log_density([np.nan, 0, 0]) == -np.inf
    assert flarefit.Posterior(project, floor=-1e100).log_likelihood(negative) == -1e100


@pytest.mark.parametrize("function, point, words", [
    ("log_density", np.zeros(6), r"shape \(6,\)"),
    ("log_density", np.zeros((3, 5)), "along the last axis"),
    ("prior_transform", [0.5, 1.5, 0.5], "outside the unit cube"),
    ("log_likelihood", {"B_rad": 1}, "is missing"),
    ("from_parameters", {"B": 1}, "B is not a free parameter"),
    ("from_parameters", {"B_rad": 100}, "outside its prior"),
])
def test_a_bad_point_is_named(posterior, function, point, words):
    with pytest.raises(flarefit.InputError, match=words):
        getattr(posterior, function)(point)


@pytest.mark.parametrize("method", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def test_a_process_pool_gives_the_same_numbers_and_spares_this_server(posterior, method):
    expected = posterior.log_density(POINTS).tolist()
    pid = server_pid()
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(posterior.log_density, POINTS) == expected
        with pytest.raises(flarefit.InputError, match="unit cube"):
            pool.apply(posterior.prior_transform, [[2, 2, 2]])
    assert posterior.log_density(POINTS).tolist() == expected and server_pid() == pid

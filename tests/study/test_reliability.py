import math
import pickle
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

import quayquake as qq
from limit_states import AWKWARD, PHI, PUBLISHED, lognormal, normals
from quayquake.study import failure_probability

SAMPLING = ["random", "lhs", "sobol", "importance"]
METHODS = [*SAMPLING, "fosm", "form"]
DIFFERENCE, R_AND_S, _ = PUBLISHED["r_minus_s"]


@pytest.mark.parametrize("method", SAMPLING)
@pytest.mark.parametrize("name", PUBLISHED)
def test_published_probabilities(name, method):
    function, variables, truth = PUBLISHED[name]
    result = failure_probability(function, variables, method=method, samples=2**17, seed=1)
    assert result.probability == pytest.approx(truth, rel=3.3 * result.cov)
    assert result.cov < (0.01 if method == "importance" else 0.12)
    assert result.beta == pytest.approx(stats.norm.isf(result.probability))


def quick(law):
    """A normal or lognormal `law` without SciPy's checks, which would take most of the time."""
    forth, back = (np.log, np.exp) if law.dist.name == "lognorm" else (np.asarray, np.asarray)
    middle, above = forth(law.ppf([0.5, PHI(1)]))
    return SimpleNamespace(
        ppf=lambda q: back(middle + (above - middle) * special.ndtri(q)),
        isf=lambda q: back(middle - (above - middle) * special.ndtri(q)),
    )


@pytest.mark.parametrize("method", SAMPLING)
def test_intervals_cover_the_truth(method):
    function, laws, truth = PUBLISHED["axial_bar"]
    variables = {name: quick(law) for name, law in laws.items()}
    runs = [
        failure_probability(function, variables, method=method, samples=2048, seed=seed)
        for seed in range(200)
    ]
    assert np.mean([run.interval[0] <= truth <= run.interval[1] for run in runs]) >= 0.93


def test_blocks_give_narrower_intervals_where_they_help():
    def width(method):
        return np.ptp(
            failure_probability(lambda x: x[:, 0] + 1, normals(2), method=method).interval
        )

    assert max(width("lhs"), width("sobol")) < width("random") / 4


@pytest.mark.parametrize("name", AWKWARD)
def test_importance_sampling_finds_every_region(name):
    function, variables, truth = AWKWARD[name]
    result = failure_probability(function, variables, method="importance", samples=20_000, seed=1)
    error = result.cov * result.probability
    assert abs(result.probability - truth) < 3.5 * error < 0.2 * min(truth, 1 - truth)


@pytest.mark.parametrize("method", SAMPLING)
@pytest.mark.parametrize("margin", [1.0, 0.0, np.inf])
def test_the_interval_has_a_width_when_all_samples_agree(method, margin):
    result = failure_probability(
        lambda x: np.full(len(x), margin), normals(2), method=method, samples=500
    )
    bound = 1 - 0.025 ** (1 / 500)
    assert result.probability == (margin <= 0)
    assert result.interval == pytest.approx((0, bound) if margin else (1 - bound, 1))


@pytest.mark.parametrize("method", SAMPLING)
def test_a_run_stops_at_the_requested_cov(method):
    result = failure_probability(DIFFERENCE, R_AND_S, method=method, samples=1e9, cov=0.02)
    assert result.converged
    assert result.cov <= 0.02
    assert result.history["samples"][-1] == result.samples < 200_000
    with pytest.warns(qq.RangeWarning, match="allow more samples"):
        short = failure_probability(DIFFERENCE, R_AND_S, method=method, samples=300, cov=0.02)
    assert not short.converged


@pytest.mark.parametrize("method", ["fosm", "form"])
@pytest.mark.parametrize("load", [7.0, 10.0, 12.0])
def test_first_order_methods_are_exact_for_a_plane(method, load):
    variables = {"r": stats.norm(10, 0.6), "s": stats.norm(load, 0.8)}
    result = failure_probability(DIFFERENCE, variables, method=method)
    beta = 10 - load
    assert (result.beta, result.probability) == pytest.approx((beta, PHI(-beta)), abs=1e-7)
    assert result.interval is None
    assert result.sensitivity == pytest.approx({"r": 0.6, "s": -0.8})
    assert result.design_point == pytest.approx(dict.fromkeys("rs", 10 - 0.36 * beta))
    assert result.partial_factors["s"] == pytest.approx(1 + 0.64 * beta / load)


@pytest.mark.parametrize("method", METHODS)
def test_correlated_resistance_and_load(method):
    result = failure_probability(
        DIFFERENCE, R_AND_S, method=method, samples=50_000, correlation={("r", "s"): -0.5}
    )
    assert result.probability == pytest.approx(PHI(-math.sqrt(3)), rel=3.3 * (result.cov or 1e-6))


def test_two_lognormals_have_closed_forms():
    variables = {"r": lognormal(300, 30), "s": lognormal(150, 45)}
    r, s = math.log1p(0.01), math.log1p(0.09)
    form, fosm = (failure_probability(DIFFERENCE, variables, method=m) for m in ("form", "fosm"))
    assert form.beta == pytest.approx((math.log(2) + (s - r) / 2) / math.sqrt(r + s), rel=1e-7)
    assert fosm.beta == pytest.approx(150 / math.hypot(30, 45))


def test_form_agrees_with_a_general_optimiser():
    function, variables, _ = PUBLISHED["frame"]

    def values(z):
        return np.array([each.ppf(PHI(zi)) for each, zi in zip(variables.values(), z, strict=True)])

    limit = {"type": "eq", "fun": lambda z: function(values(z))}
    best = optimize.minimize(lambda z: z @ z, np.zeros(6), constraints=limit, tol=1e-11).x
    result = failure_probability(function, variables, method="form")
    assert result.beta == pytest.approx(np.linalg.norm(best), rel=1e-6)
    assert_allclose(list(result.design_point.values()), values(best), rtol=1e-4)


@pytest.mark.parametrize(
    ("name", "beta"),
    [("four_branch", 3), ("saddle", 24**0.5), ("hidden_by_scale", 4.3), ("plateaus", 4)],
)
def test_form_finds_the_nearest_limit_from_a_poor_start(name, beta):
    assert failure_probability(*AWKWARD[name][:2], method="form").beta == pytest.approx(beta, 1e-4)


def test_form_is_not_caught_on_the_ridge_between_two_regions():
    result = failure_probability(lambda x: 3 - x.max(axis=1), normals(2), method="form")
    assert result.beta == pytest.approx(3)


@pytest.mark.parametrize("seed", range(5))
def test_form_sees_through_noise(seed):
    def noisy(x):
        return 3 - x @ [0.6, 0.8] + 0.005 * np.sin(1e7 * x @ [1, 2.3] + seed)

    result = failure_probability(noisy, normals(2), method="form")
    assert result.beta == pytest.approx(3, abs=0.02)
    assert result.sensitivity == pytest.approx({"x0": -0.6, "x1": -0.8}, abs=0.04)


def test_first_order_methods_say_when_they_are_lost():
    with pytest.warns(qq.RangeWarning, match="did not converge"):
        assert not failure_probability(*AWKWARD["steps"][:2], method="form").converged
    with pytest.warns(qq.RangeWarning, match="no limit was found"):
        assert failure_probability(lambda x: 1 + x**2, normals(1), method="form").beta == np.inf
    with pytest.warns(qq.RangeWarning, match="level at the means"):
        assert not failure_probability(*AWKWARD["saddle"][:2], method="fosm").converged


@pytest.mark.parametrize("method", METHODS)
def test_results_repeat_pickle_tabulate_and_draw(method):
    rows = []

    def counted(x):
        rows.append(len(x))
        x[:, 0] -= x[:, 1]
        return x[:, 0]

    result = failure_probability(counted, R_AND_S, method=method, seed=3)
    assert result.evaluations == sum(rows)
    assert len(rows) < 30
    again = pickle.loads(
        pickle.dumps(failure_probability(DIFFERENCE, R_AND_S, method=method, seed=3))
    )
    assert again.to_frame().equals(result.to_frame())
    assert qq.plot(again).axes[0].get_xlabel().startswith("Sa" if method in SAMPLING else "Sens")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: np.where(x[:, 0] > 4, 1.0, np.nan), "NaN at r = "),
        (lambda x: x, "returned shape"),
        (lambda x: 1.0, r"returned shape \(\)"),
        (lambda x: x[:, 0] > 0, "expected real margins"),
        (lambda x: None, "returned None"),
        (3, "limit_state is 3"),
    ],
)
def test_bad_limit_states(method, function, message):
    with pytest.raises(qq.InputError, match=message):
        failure_probability(function, R_AND_S, method=method, samples=100)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"method": "importanse"}, "did you mean 'importance'"),
        ({"variables": {}}, "variables is empty"),
        ({"variables": ["r", "s"]}, "expected names and distributions"),
        ({"variables": {"r": stats.cauchy(), "s": stats.norm()}, "method": "fosm"}, "both finite"),
        ({"samples": 0}, "samples is 0"),
        ({"seed": -1}, "seed is -1"),
        ({"cov": 5}, "cov is 5"),
    ],
)
def test_bad_input(keywords, message):
    with pytest.raises(qq.InputError, match=message):
        failure_probability(DIFFERENCE, **{"variables": R_AND_S, "method": "lhs"} | keywords)

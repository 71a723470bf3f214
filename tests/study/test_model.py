import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import quayquake as qq
from packaged import FOLDER, wall
from quayquake.study import Model, failure_probability
from quayquake.study.first_order import Plane, series_probability
from twins import acting as twin

RECORD = qq.Record(80 * np.random.default_rng(0).normal(size=3000) * np.hanning(3000), 0.01)
CAISSON = wall()
VARIABLES = {"friction": stats.norm(0.636, 0.095), "motion.scale": stats.lognorm(0.25)}
MODEL = Model(RECORD, CAISSON, VARIABLES)
ACTING = twin.coefficient(RECORD.acc, 0.01, "gravity", 15, 0.8, 0.4)


@cache
def by_quadrature():
    """Given the friction, damage begins at the scale that makes acting = critical."""
    z = np.linspace(-6, 6, 1201)
    found = qq.critical_coefficient(CAISSON, vary={"friction": 0.636 + 0.095 * z})
    return {
        mode: np.trapezoid(
            stats.norm.pdf(z) * VARIABLES["motion.scale"].sf((kh - 0.04) / (ACTING - 0.04)), z
        )
        for mode, kh in {"system": found.kh, **found.by_mode}.items()
    }


def test_the_margin_is_critical_minus_acting():
    x = np.array([[0.4, 1.0], [0.9, 2.0]])
    acting = 0.04 + x[:, 1] * (ACTING - 0.04)
    critical = qq.critical_coefficient(CAISSON, vary={"friction": x[:, 0]})
    assert_allclose(MODEL(x), critical.kh - acting, atol=1e-10)
    for mode, margin in MODEL.by_mode(x).items():
        assert_allclose(margin, critical.by_mode[mode] - acting, atol=1e-10)
    assert float(MODEL(x[1])) == MODEL(x)[1]
    assert_array_equal(pickle.loads(pickle.dumps(MODEL))(x), MODEL(x))
    assert_array_equal(MODEL(pd.DataFrame(x[:, ::-1], columns=MODEL.names[::-1])), MODEL(x))


@pytest.mark.parametrize("method", ["random", "lhs", "sobol", "importance"])
def test_every_method_agrees_with_quadrature_for_the_system_and_each_mode(method):
    result = failure_probability(MODEL, VARIABLES, method=method, samples=4096, seed=1)
    for mode, truth in by_quadrature().items():
        low, high = result.by_mode.get(mode, result).interval
        assert low - (high - low) / 4 <= truth <= high + (high - low) / 4
    assert list(result.to_frame()["mode"]) == ["system", "sliding", "overturning", "bearing"]
    if method == "importance":
        assert max(each.cov for each in result.by_mode.values()) < 0.2


def test_form_gives_each_mode_and_the_system():
    result = failure_probability(MODEL, dict(reversed(VARIABLES.items())), method="form")
    truth = by_quadrature()
    for mode in ("overturning", "bearing"):
        assert result.by_mode[mode].probability == pytest.approx(truth[mode], rel=1e-3)
    assert result.beta == pytest.approx(stats.norm.isf(truth["system"]), abs=0.05)
    assert result.beta < result.by_mode["sliding"].beta
    assert result.mode == "sliding"
    assert MODEL([result.design_point[key] for key in MODEL.names]) == pytest.approx(0, abs=1e-6)
    assert result.partial_factors["friction"] == result.design_point["friction"] / 0.6
    assert len(qq.plot(result).axes) == 2


@pytest.mark.parametrize("rho", [-1, 0, 0.6, 1])
def test_a_series_of_planes_is_a_multivariate_normal(rho):
    planes = [Plane(2.2, np.array([rho, np.sqrt(1 - rho**2)])), Plane(2.0, np.array([1.0, 0]))]
    safe = stats.multivariate_normal(cov=[[1, rho], [rho, 1]], allow_singular=True).cdf([2, 2.2])
    assert series_probability([*planes, Plane(np.inf)]) == pytest.approx(1 - safe, rel=1e-3)


def test_a_mode_that_no_variable_touches_cannot_fail():
    variables = {"friction": VARIABLES["friction"]}
    result = failure_probability(Model(RECORD, CAISSON, variables), variables, method="form")
    assert result.converged
    assert (result.by_mode["bearing"].beta, result.by_mode["bearing"].design_point) == (np.inf, {})


def test_form_copes_with_an_iterated_site_response():
    quay = qq.read_facility(FOLDER / "caisson-bedrock.toml")
    variables = {"friction": stats.norm(0.6, 0.08), "site.vs_z": stats.norm()}
    record = qq.Record(RECORD.acc[1000:2000] * np.hanning(1000) / 3, 0.01)
    loose, tight = (
        failure_probability(
            Model(record, quay, variables, motion_at="bedrock", response={"tolerance": tolerance}),
            variables,
            method="form",
        )
        for tolerance in (0.02, 1e-4)
    )
    assert loose.converged
    assert loose.beta == pytest.approx(tight.beta, abs=0.02)
    assert loose.sensitivity == pytest.approx(tight.sensitivity, abs=0.03)


def test_values_out_of_range_are_moved_and_reported_once():
    with pytest.warns(qq.RangeWarning, match=r"1 of motion\.scale"):
        assert MODEL([0.6, -1.0]) == MODEL([0.6, 0.0])
    wide = VARIABLES | {"motion.scale": stats.uniform(-1, 2)}
    with pytest.warns(qq.RangeWarning, match=r"128 of motion\.scale") as caught:
        result = failure_probability(MODEL, wide, method="lhs", samples=256)
    assert (len(caught), result.moved) == (1, {"motion.scale": 128})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Model([RECORD] * 2, CAISSON, ["width"]), "holds 2 records"),
        (lambda: Model(RECORD, CAISSON, "width"), "expected a list of keys"),
        (lambda: Model(RECORD, CAISSON, ["width"] * 2), "each of them once"),
        (lambda: Model(RECORD, CAISSON, ["widht"]), "did you mean 'width'"),
        (lambda: MODEL(np.ones((2, 3))), r"expected \(n, 2\)"),
        (lambda: MODEL([[0.6, np.nan]]), r"x\[0, 1\] is nan"),
        (lambda: failure_probability(MODEL, {"x": stats.norm()}, method="form"), "the model's"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(qq.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "more"),
    [
        (Model, {}),
        (qq.monte_carlo, {"samples": 9, "seed": 1}),
        (qq.study.fragility_curve, {"scales": [1], "samples": 9, "seed": 1}),
    ],
)
def test_a_mistyped_keyword_is_refused_in_the_name_of_the_call(call, more):
    with pytest.raises(TypeError, match=rf"^{call.__name__}\(\) .*'clmap'; did you mean 'clamp'"):
        call(RECORD, CAISSON, VARIABLES, clmap=True, **more)

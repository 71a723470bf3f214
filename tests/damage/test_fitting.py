"""Cases are made with a known formula through `seismic_coefficient`, which has its own twin."""

import pickle

import numpy as np
import pytest

import quayquake as qq
from quayquake.damage import Cases, fitting
from quayquake.damage.fitting import fit_formula

GRAVITY = qq.Formula.named("gravity")
RECORDS = [
    qq.synthetic_record(magnitude, km, seed=km) for magnitude in (6, 6.5, 7) for km in (10, 20, 40)
]


def keywords(truth, count=270, noise=0.0):
    rng, at = np.random.default_rng(1), np.arange(count) % len(RECORDS)
    limits = {"height": (9, 18), "t_back": (0.6, 1.0), "t_under": (0.3, 0.5)}
    site = {key: rng.uniform(*ends, count) for key, ends in limits.items()}
    kh = qq.seismic_coefficient(RECORDS, **site, formula=truth, clamp=False).kh[at, range(count)]
    critical = kh * rng.lognormal(0, 0.2, count)
    return site | {
        "records": [RECORDS[i] for i in at],
        "critical": critical,
        "displacement": np.where(kh * rng.lognormal(0, noise, count) >= critical, 0.5, 0.0),
        "earthquake": np.array(["a", "b", "c"])[at % 3],
    }


NOISY = keywords(GRAVITY.replace(k1=1.3), 90, noise=0.2)


@pytest.mark.parametrize(
    "truth",
    [
        {"k1": 1.3, "k0": 0.07},
        {"p0": -0.1, "b_height": 0.9},
        {"corner_hz": 1.8},
        {"k1": 2.2, "c": 12.0},
    ],
)
def test_a_known_formula_is_recovered(truth):
    cases = Cases(**keywords(GRAVITY.replace(**truth)))
    fit = fit_formula(cases, list(truth), cross_validate=False)
    assert fit.start_score.match < 250
    assert fit.fitted.match == cases.score(fit.formula).match == 270
    assert fit.coefficients == pytest.approx(truth, rel=0.05)
    assert fit.formula == GRAVITY.replace(name="gravity fitted", **fit.coefficients)
    assert fit.cross_validated is None


def test_cross_validation_is_the_fit_without_each_earthquake():
    cases = Cases(**NOISY)
    fit = fit_formula(cases, seed=3)
    assert list(fit.folds) == ["a", "b", "c"]
    for name, formula in fit.folds.items():
        own = cases.earthquake == name
        assert fit_formula(cases.take(~own), seed=3, cross_validate=False).formula == formula
        unseen = cases.take(own).score(formula).acting
        np.testing.assert_array_equal(fit.cross_validated.acting[own], unseen)
    assert fit.to_frame()["match"].tolist() == [
        each.match for each in (cases.score(), cases.score(fit.formula), fit.cross_validated)
    ]
    assert "cross_validated: " in repr(pickle.loads(pickle.dumps(fit)))


@pytest.mark.parametrize("weight", [0.2, 1, 5])
def test_no_value_on_a_fine_grid_does_better(weight):
    cases = Cases(**NOISY)
    fit = fit_formula(cases, "k1", unsafe_weight=weight, cross_validate=False)
    slope = (cases.score().acting - 0.04) / 1.78
    grid = qq.damage.score(
        np.outer(np.linspace(0.1, 5, 2000), slope) + 0.04, cases.critical, cases.observed()
    )
    least = (weight * grid.unsafe + grid.conservative).min()
    assert weight * fit.fitted.unsafe + fit.fitted.conservative <= least + 1e-9


def test_a_tie_goes_to_the_middle_of_the_gap():
    site = {"height": 15, "t_back": 0.8, "t_under": 0.4}
    kh = qq.seismic_coefficient(RECORDS[0], **site, clamp=False).kh
    cases = Cases(RECORDS[0], critical=[kh + 0.01, kh + 0.05], displacement=[0.5, 0], **site)
    with pytest.warns(UserWarning, match="so the fit is not cross-validated"):
        fit = fit_formula(cases, ["k0", "exponent"])
    # At 10 cm the exponent has no effect, and keeps its value.
    assert fit.coefficients == {"k0": pytest.approx(0.07, abs=1e-4), "exponent": -0.55}
    assert fit.margin == pytest.approx(0.02, abs=1e-4)


def test_settings_reach_the_score_and_the_formula():
    cases = Cases(**NOISY, settlement=0.0)
    settings = {"criterion": "fixed", "clamp": True}
    fit = fit_formula(cases, "k1", allowable_cm=20, name="mine", cross_validate=False, **settings)
    assert (fit.formula.name, fit.formula.allowable_cm) == ("mine", 20)
    again = cases.score(fit.formula, **settings)
    np.testing.assert_array_equal(
        [again.acting, again.critical], [fit.fitted.acting, fit.fitted.critical]
    )


def test_a_bound_holds_and_is_reported():
    cases = Cases(**keywords(GRAVITY.replace(k1=1.0)))
    with pytest.warns(qq.RangeWarning, match=r"at a bound \(k1 = 1.5"):
        fit = fit_formula(cases, {"k1": (1.5, 3)}, cross_validate=False)
    assert (fit.at_bound, fit.coefficients["k1"] >= 1.5) == (("k1",), True)


def test_no_shape_is_transformed_twice(monkeypatch):
    shapes, peaks_of = [], fitting.peaks_of

    def counted(batch, given, threads):
        shapes.extend(given)
        return peaks_of(batch, given, threads)

    monkeypatch.setattr(fitting, "peaks_of", counted)
    cases = Cases(**keywords(GRAVITY.replace(c=10)))
    fit_formula(cases, "k1")
    assert shapes == [GRAVITY.filter]
    shapes.clear()
    one = fit_formula(cases, "c", threads=1)
    assert 1 < len(set(shapes)) == len(shapes) <= 259
    assert fit_formula(cases, "c", threads=3).folds == one.folds


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"coefficients": "corner"}, "did you mean 'corner_hz'"),
        ({"coefficients": []}, "coefficients is empty"),
        ({"coefficients": "b_floor"}, "b_floor has no usual bounds"),
        ({"coefficients": {"k1": (2, 1)}}, "expected a low and a higher number"),
        ({"coefficients": {"k1": (1, np.inf)}}, "expected a finite number"),
        ({"coefficients": {"c": (0, 5)}}, "c is 0; expected a number above 0"),
        ({"coefficients": "c", "formula": GRAVITY.replace(filter=np.cos)}, "c cannot be changed"),
        ({"unsafe_weight": 0}, "unsafe_weight is 0"),
        ({"allowable_cm": 60}, "none of the 90 walls count as damaged"),
        ({"allowable_cm": [5, 10]}, "expected one number, or 90"),
        ({"criterion": "fixed"}, "settlement is missing"),
    ],
)
def test_bad_input(given, message):
    with pytest.raises(qq.InputError, match=message):
        fit_formula(Cases(**NOISY), **given)

import pytest

import quayquake as qq
from packaged import wall
from quayquake.study.distributions import from_specs


@pytest.mark.parametrize("name", ["normal", "lognormal", "uniform", "gumbel"])
def test_mean_and_scatter_are_those_of_the_variable_itself(name):
    table = {
        "width": {"distribution": name, "mean": 5, "sd": 0.4},
        "friction": {"distribution": name, "bias": 1.06, "cov": 0.15},
        "motion": {"scale": {"distribution": name, "cov": 0.25}},
    }
    found = {key: (d.mean(), d.std()) for key, d in from_specs(table, wall()).items()}
    assert found == {
        "width": pytest.approx((5, 0.4)),
        "friction": pytest.approx((0.636, 0.0954)),
        "motion.scale": pytest.approx((1, 0.25)),
    }


@pytest.mark.parametrize(
    ("key", "entry", "message"),
    [
        ("width", {"distribution": "lognormal", "mean": -1, "sd": 0.4}, "'width'.*must be above 0"),
        ("width", {"distribution": "nromal", "sd": 1}, "did you mean 'normal'"),
        ("width", {"distribution": "normal", "mean": 1}, "sd is missing"),
        ("width", {"distribution": "normal", "sd": 1, "cov": 1}, "sd is given beside cov"),
        ("width", {"distribution": "normal", "sd": 1, "mean": 1, "bias": 1}, "beside mean"),
        ("front_water", {"distribution": "normal", "cov": 0.1}, "expected sd"),
        ("allowable_cm", {"distribution": "normal", "cov": 0.1}, "no value of its own"),
        ("widht", {"distribution": "normal", "cov": 0.1}, "did you mean 'width'"),
    ],
)
def test_bad_entries(key, entry, message):
    with pytest.raises(qq.InputError, match=message):
        from_specs({key: entry}, wall())

import pickle

import numpy as np
import pytest
from scipy import stats

import quayquake as qq
from packaged import wall
from quayquake.study.sensitivity import sobol_indices

ANGLES = dict.fromkeys("abc", stats.uniform(-np.pi, 2 * np.pi))
# The partial variances of Ishigami's function, in closed form.
V1, V2, V13 = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * 8 / 225
TRUTH = np.array([[V1, V2, 0], [V1 + V13, V2, V13]]) / (V1 + V2 + V13)


def ishigami(x):
    return np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2


def test_ishigami():
    found = pickle.loads(pickle.dumps(sobol_indices(ishigami, ANGLES, samples=2**16, seed=1)))
    table = found.to_frame()[["first_order", "total_order"]]
    assert pytest.approx(TRUTH, abs=0.005) == table.to_numpy().T
    assert found.evaluations == 5 * 2**16


def test_the_intervals_cover_the_truth():
    runs = [sobol_indices(ishigami, ANGLES, samples=512, seed=seed) for seed in range(80)]
    ends = np.array([[run.first_order_interval, run.total_order_interval] for run in runs])
    assert 0.92 < np.mean((ends[..., 0] < TRUTH) & (ends[..., 1] > TRUTH)) < 0.99


def test_the_indices_of_failure():
    # Failure needs both of two even chances: the variance is 3/16, of which each has 1/16 alone.
    variables = dict.fromkeys("ab", stats.norm())
    found = sobol_indices(lambda x: x.max(axis=1), variables, seed=1, of="failure")
    assert found.first_order == pytest.approx([1 / 3] * 2, abs=0.01)
    assert found.total_order == pytest.approx([2 / 3] * 2, abs=0.01)


def test_one_variable_has_all_the_variance():
    found = sobol_indices(lambda x: 1e200 * x[:, 0], {"a": stats.uniform()}, seed=1)
    assert found.total_order == pytest.approx([1], abs=0.01)


def test_a_model_is_matched_by_name_and_warns_once():
    variables = {"motion.scale": stats.norm(1, 0.6), "site.t_under": stats.uniform(0.4, 1e-9)}
    model = qq.study.Model(qq.synthetic_record(7.0, 30, seed=1), wall(), list(variables)[::-1])
    with pytest.warns(qq.RangeWarning, match="of motion.scale") as caught:
        found = sobol_indices(model, variables, samples=1024, seed=1)
    assert (len(caught), list(found.moved)) == (1, ["motion.scale"])
    assert found.total_order == pytest.approx([1, 0], abs=0.05)


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (ishigami, {"samples": 1000}, "power of two, such as 1024"),
        (ishigami, {"of": "failures"}, "did you mean 'failure'"),
        (lambda x: x[:, 0] + 9, {"of": "failure"}, "no variance"),
        (lambda x: np.where(x[:, 0] > 0, np.inf, 1), {}, "infinite"),
        (lambda x: x[:, 0] * np.nan, {}, "NaN"),
    ],
)
def test_bad_input_is_named(function, options, message):
    with pytest.raises(qq.InputError, match=message):
        sobol_indices(function, ANGLES, seed=1, **options)

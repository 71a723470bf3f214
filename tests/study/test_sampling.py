import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import quayquake as qq
from limit_states import lognormal, normals
from quayquake.study.joint import Joint
from quayquake.study.sampling import DESIGNS, Design, estimate


@pytest.mark.parametrize("method", DESIGNS)
@pytest.mark.parametrize("samples", [1, 17, 1000, 70_001])
def test_blocks_hold_every_sample_inside_the_cube(method, samples):
    design = Design(method, samples, 1, 3)
    points = np.concatenate([design.block(i) for i in range(design.blocks)])
    assert points.shape == (sum(map(design.size, range(design.blocks))), 3) == (samples, 3)
    assert 0 < points.min() <= points.max() < 1
    assert np.unique(points).size == points.size


@pytest.mark.parametrize("method", DESIGNS)
def test_a_block_depends_on_the_seed_and_its_place_alone(method):
    large = Design(method, 10**9, 5, 2)
    assert large.block(large.blocks - 2).shape == (4096, 2)
    assert_array_equal(large.block(3), Design(method, 10**5, 5, 2).block(3))
    assert not np.isin(large.block(3), Design(method, 10**9, 6, 2).block(2)).any()


@pytest.mark.parametrize("method", ["lhs", "sobol"])
def test_a_block_has_a_point_in_every_stratum(method):
    strata = np.sort((Design(method, 1024, 1, 4).block(2) * 64).astype(int), axis=0)
    assert (np.arange(64) == strata.T).all()


def test_random_samples_get_the_exact_binomial_interval():
    found = estimate("random", [10, 20], [100, 100])
    assert_allclose(found.interval, stats.binomtest(30, 200).proportion_ci())
    assert found.cov == pytest.approx(np.sqrt(0.85 / 30))


@pytest.mark.parametrize("extra", [0.01, 0.05, 0.1, 0.2, 0.35, 0.5])
@pytest.mark.parametrize("blocks", [16, 31])
def test_blocks_that_differ_by_at_most_one_failure_still_cover(blocks, extra):
    """A Latin hypercube in one variable does this, and its blocks often all agree."""
    covered = 0.0
    for k in range(blocks + 1):
        low, high = estimate("lhs", 5 + (np.arange(blocks) < k), [64] * blocks).interval
        covered += stats.binom.pmf(k, blocks, extra) * (low <= (5 + extra) / 64 <= high)
    assert covered >= 0.95


def test_nataf_has_the_closed_form_of_two_lognormals():
    joint = Joint({"a": lognormal(1, 0.8), "b": lognormal(5, 2.5)}, {("b", "a"): -0.4})
    logs = np.log(joint.from_normal(np.eye(2))) - np.log(joint.from_normal(np.zeros((1, 2))))
    assert logs[:, 0] @ logs[:, 1] == pytest.approx(np.log1p(-0.4 * 0.8 * 0.5), rel=1e-7)


def test_both_maps_agree_and_keep_the_far_tail():
    variables = {"a": stats.gumbel_r(), "b": stats.Normal(mu=1, sigma=2), "c": stats.uniform()}
    joint = Joint(variables, [[1, 0, 0.5], [0, 1, 0], [0.5, 0, 1]])
    u = Design("sobol", 2**16, 1, 3).block(0)
    x = joint.from_unit(u)
    assert_allclose(x, joint.from_normal(stats.norm.ppf(u)), atol=1e-9)
    assert_allclose(np.corrcoef(x.T), joint.correlation, atol=0.005)
    assert_array_equal(joint.from_unit(u[7:8]), x[7:8])
    assert joint.from_normal(np.array([[0.0, 12, 0]]))[0, 1] == pytest.approx(25)


@pytest.mark.parametrize(
    ("correlation", "message"),
    [
        ({("x0", "x11"): 0.5}, "did you mean 'x1'"),
        ({"x0": 0.5}, "two different names"),
        ({("x0", "x1"): 1}, "below 1"),
        ({("x0", "x1"): 0.5, ("x1", "x0"): 0.4}, "given twice"),
        ({("x0", "x1"): 0.9, ("x1", "x2"): 0.9}, "not positive definite"),
        ({("x0", "wide"): 0.9}, "between -0.763 and 0.763"),
        (np.eye(3), "has shape"),
        (np.tri(4), "symmetric"),
        (2 * np.eye(4), "1 on the diagonal"),
    ],
)
def test_bad_correlation(correlation, message):
    with pytest.raises(qq.InputError, match=message):
        Joint(normals(3) | {"wide": stats.lognorm(1)}, correlation)

"""Sheet piles are searched several at a time. None may feel the others."""

import numpy as np
import pytest
from scipy import stats

import quayquake as qq
from sheet_piles import COUPLED, random_keys, wall

# Random walls go past the methods' ranges, and under water.
pytestmark = pytest.mark.filterwarnings(
    "ignore::quayquake.RangeWarning", "ignore:.*_water is above the crown"
)


@pytest.fixture(scope="module", params=["coupled", "vertical"])
def walls(request):
    return [qq.facility(random_keys(s)) for s in range(request.param == "vertical", 400, 2)]


def table(walls, **options):
    return np.array(list(qq.critical_coefficient(walls, **options).by_mode.values()))


@pytest.mark.usefixtures("instruction_set")
def test_a_wall_is_the_same_to_the_bit_in_any_company(walls):
    alone = np.transpose([table(each) for each in walls])
    assert np.array_equal(table(walls, threads=1), alone)
    order = np.random.default_rng(0).permutation(np.arange(3 * len(walls) - 3) % len(walls))
    assert np.array_equal(table([walls[i] for i in order], threads=3), alone[:, order])


@pytest.mark.usefixtures("instruction_set")
def test_variants_are_the_same_to_the_bit_in_any_chunks():
    """The tip and the water cross layers, so that neighbours differ in their bands."""
    rng = np.random.default_rng(2)
    ranges = {
        "tip": (-22, -8), "residual_water": (-1, 4), "tie.elevation": (-2, 3),
        "backfill.0.bottom": (-10, 2), "backfill.1.cohesion": (0, 90),
        "backfill.0.friction_angle": (25, 42),
    }  # fmt: skip
    vary = {key: rng.uniform(*ends, 1000) for key, ends in ranges.items()}
    quay = wall(COUPLED, {"backfill.1.unit_weight": 16})
    chunks = [
        table(quay, vary={key: column[i : i + 37] for key, column in vary.items()})
        for i in range(0, 1000, 37)
    ]
    assert np.array_equal(np.hstack(chunks), table(quay, vary=vary))


def assert_factors_cross_one(quay, vary):
    """`stability` finds its moments without the search's code."""
    for mode, kh in qq.critical_coefficient(quay, vary=vary).by_mode.items():
        sides = [kh * (1 - 1e-8), np.minimum(kh + 1e-8, 1e3)]
        below, above = qq.stability(quay, sides, vary=vary).factors[mode]
        assert ((below >= 1) | (kh == 0)).all(), mode
        assert (above <= 1).all(), mode


@pytest.mark.usefixtures("instruction_set")
def test_factors_cross_one_at_the_coefficients(walls):
    for quay in walls[:60]:
        assert_factors_cross_one(quay, {"surcharge": np.linspace(0, 40, 11)})


@pytest.mark.usefixtures("instruction_set")
def test_a_small_step_far_from_the_root_does_not_end_the_search():
    """The fitted curve stalls for about one wall in 50,000."""
    assert_factors_cross_one(qq.facility(random_keys(1019)), {"surcharge": [40 / 3]})
    rng = np.random.default_rng(5)
    vary = {"backfill.0.friction_angle": rng.uniform(37, 39, 30_000)}
    assert_factors_cross_one(wall(COUPLED), vary | {"surcharge": rng.uniform(8, 12, 30_000)})


def test_probability_that_a_coupled_pile_pulls_out():
    """It does just when its shaft, with 2 N = 64 kPa on the last length, holds too little."""
    quay = wall(COUPLED, {"anchor.pull.shaft.0.length": 1, "anchor.pull.shaft.1.length": 1})
    record = qq.synthetic_record(7.5, 5, seed=4)
    record = qq.Record(record.acc * 0.2 / qq.verify(record, quay).acting, record.dt)
    acting = qq.verify(record, quay).acting
    pull = qq.stability(quay, acting).forces["pull_force"]
    needed = ((pull - 36) / 1.885 - 20 - 55) / 64
    uncertain = {"anchor.pull.shaft.2.length": stats.norm(needed + 0.2, 0.2)}

    sampled = qq.monte_carlo(record, quay, uncertain, samples=2000, seed=1)
    assert sampled.probability == pytest.approx(stats.norm.cdf(-1), abs=1e-3)
    model = qq.Model(record, quay, uncertain)
    short, just, ample = model([[needed - 0.1], [needed], [needed + 0.1]])
    assert short < 0 < ample
    assert just == pytest.approx(0, abs=1e-9)
    assert qq.failure_probability(model, uncertain, method="form").beta == pytest.approx(
        1, abs=1e-3
    )

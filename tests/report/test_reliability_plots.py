import io

import numpy as np
import pytest
from scipy import stats

import quayquake as qq
from packaged import wall
from quayquake.study.displacement import displacement_distribution
from quayquake.study.fragility import fragility_curve
from quayquake.study.sensitivity import sobol_indices
from quayquake.study.tn378 import deformation_index

pytestmark = pytest.mark.filterwarnings("ignore::quayquake.RangeWarning")
RECORD = qq.synthetic_record(7.0, 30, seed=1)


def drawn(thing):
    figure = qq.plot(thing)
    figure.savefig(io.BytesIO(), format="png", dpi=30)
    return figure.axes[0]


def test_fragility_curves_share_axes_with_or_without_a_fit():
    curves = [
        fragility_curve(RECORD, wall(), uncertain, [0.5, 1, 2, 4], samples=100, seed=1)
        for uncertain in ({"motion.scale": stats.lognorm(0.8)}, {})
    ]
    fitted, step = (text.get_text() for text in drawn(curves).get_legend().get_texts())
    assert f"median {curves[0].median:.3g}" in fitted
    assert "no curve" in step


def test_sobol_indices_come_largest_first():
    found = sobol_indices(lambda x: x @ [1, 3], dict.fromkeys("ab", stats.norm()), seed=1)
    assert [text.get_text() for text in drawn(found).get_yticklabels()] == ["b", "a"]


def test_walls_that_all_fail_at_rest_exceed_every_slip():
    found = displacement_distribution(RECORD, wall(friction=0.05), {}, samples=4, seed=1)
    assert np.all(drawn(found).lines[0].get_ydata() == 1)


def test_an_infinite_index_is_counted_in_the_title():
    table = {"wall": [1, 2, 3], "deformation_cm": [0, 1, 20]}
    assert "1 infinite" in drawn(deformation_index(table, method="simple", alpha=0.5)).get_title(
        "left"
    )

"""The numbers of docs/engine.md."""

from pathlib import Path

import pytest
from scipy import stats

import quayquake as qq
from packaged import FOLDER, wall
from test_docs import blocks

pytestmark = pytest.mark.filterwarnings("ignore::quayquake.RangeWarning")


@pytest.fixture(scope="module")
def page():
    names = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(FOLDER)
        for block in blocks(Path(__file__).parents[2] / "docs" / "engine.md", "python"):
            exec(block, names)
    return names


def test_salib_finds_our_indices(page):
    bounds = zip(page["problem"]["names"], page["problem"]["bounds"], strict=True)
    variables = {name: stats.uniform(low, high - low) for name, (low, high) in bounds}
    ours = qq.study.sobol_indices(page["model"], variables, samples=2048, seed=2)
    assert page["shares"]["S1"] == pytest.approx(ours.first_order, abs=0.02)
    assert page["shares"]["ST"] == pytest.approx(ours.total_order, abs=0.02)


def test_openturns_finds_our_reliability_index(page):
    laws = stats.norm(0.636, 0.095), stats.norm(35, 2), stats.lognorm(0.25)
    variables = dict(zip(page["model"].names, laws, strict=True))
    ours = qq.failure_probability(page["model"], variables, method="form")
    assert page["beta"] == pytest.approx(ours.by_mode["bearing"].beta, abs=0.01)


def test_scipy_finds_the_widths(page):
    walls = [wall(width=page["width"] + step) for step in (-0.01, 0.01)]
    assert list(qq.verify(page["record"], walls).damaged) == [True, False]
    uncertain = {"mound.friction_angle": stats.norm(35, 2)}
    sized = wall(width=page["reliable_width"])
    low, high = qq.monte_carlo(page["record"], sized, uncertain, samples=2000, seed=1).interval
    assert low < 0.05 < high

"""The drawing of a study shows its numbers."""

import io

import numpy as np
import pytest

import quayquake as qq
from packaged import wall
from quayquake import examples
from quayquake.study.spec import Study

MOTIONS = list(examples.motions().values())
FRICTION = {"friction": {"distribution": "normal", "cov": 0.15}}


@pytest.fixture
def drawn(tmp_path):
    def drawn(walls, sweep, samples=64):
        study = Study(MOTIONS, walls, FRICTION, samples=samples, seed=1, sweep=sweep)
        result = qq.run_study(study, tmp_path)
        figure = qq.plot(result)
        figure.savefig(io.BytesIO(), format="png", dpi=40)
        return result, figure.axes

    return drawn


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_a_sweep_is_drawn_in_order_with_an_upper_limit_where_nothing_fails(drawn):
    result, (top, bottom) = drawn(wall(), {"motion.scale": [1.0, 0.01, 0.8]})
    strong, _, weak = result.summary.itertuples()
    limits, line = top.lines
    np.testing.assert_array_equal(
        line.get_xydata(), [[0.01, np.nan], [0.8, weak.probability], [1, strong.probability]]
    )
    assert limits.get_xydata().tolist() == [[0.01, pytest.approx(1 - 0.025 ** (1 / 64))]]
    bars = [tuple(bar[:, 1]) for bar in top.collections[0].get_segments()]
    assert bars == [weak.interval, strong.interval]
    assert legend(bottom)[1] == "motion.scale 0.01 (no failure: upper limit)"


def test_numbers_take_the_axis_and_walls_of_one_name_stay_apart(drawn):
    sweep = {"width": [10, 12], "formula": ["gravity", "noda"]}
    _, (top, bottom) = drawn([wall(name="$A"), wall(name="$A", friction=0.5)], sweep, 32)
    assert top.get_xlabel() == "width"
    assert legend(top) == [f"$A ({i}), {name}" for i in (1, 2) for name in sweep["formula"]]
    assert "7 of 8 cases" in bottom.get_title("left")


def test_text_values_are_named_along_the_axis(drawn):
    result, (top, _) = drawn(wall(), {"formula": ["noda", "gravity"]})
    assert [label.get_text() for label in top.get_xticklabels()] == ["noda", "gravity"]
    assert list(top.lines[1].get_ydata()) == result.summary["probability"].tolist()


@pytest.mark.parametrize("samples", [1, 100])
def test_convergence_is_the_running_share_of_damaged_samples(drawn, samples):
    result, (axes,) = drawn(wall(), {"motion.scale": [2]}, samples)
    damaged = result.to_frame()["damaged"].to_numpy()
    counts, shares = axes.lines[1].get_data()
    assert counts[-1] == samples
    assert list(np.nan_to_num(shares)) == [damaged[:count].mean() for count in counts]

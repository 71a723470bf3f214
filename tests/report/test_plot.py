"""Drawings show the numbers of what they draw."""

import io

import numpy as np
import pytest
from scipy import stats

import quayquake as qq
from packaged import FOLDER, wall
from quayquake import examples
from quayquake.report import canvas

MOTIONS = list(examples.motions().values())


def drawn(thing):
    """The figure, after it has been rendered without a warning."""
    figure = qq.plot(thing)
    figure.savefig(io.BytesIO(), format="png", dpi=40)
    return figure


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_a_record_and_its_peak_under_a_name_that_is_no_formula():
    (axes,) = drawn(qq.Record([0.0, 80.0, -120.0, 0.0], 0.01, name=r"$\bad{$")).axes
    trace, peak = axes.lines
    assert list(trace.get_ydata()) == [0, 80, -120, 0]
    assert peak.get_xydata().tolist() == [[0.02, -120]]
    assert axes.get_title("left") == r"$\bad{$"


def test_a_japanese_name_is_shortened_by_its_width():
    assert canvas.label("a" * 44) == "a" * 44
    assert canvas.label("神戸港" * 14 + "終") == "神戸港神戸港神戸港神戸…戸港神戸港神戸港神戸港終"


def test_a_long_list_says_what_is_left_out():
    figure = qq.plot(MOTIONS * 4)
    assert (len(figure.axes), figure.get_suptitle()) == (12, "The first 12 of 16")


def test_the_gravity_filter_is_flat_up_to_1_hz():
    frequency, gain = drawn(qq.Formula.named("gravity")).axes[0].lines[0].get_data()
    assert gain[frequency <= 1] == pytest.approx(1)
    assert gain[-1] < 0.05


def test_acting_coefficients_are_bars():
    result = qq.seismic_coefficient(MOTIONS, height=15, t_back=0.8, t_under=0.4)
    assert [bar.get_width() for bar in drawn(result).axes[0].patches] == list(result.kh)


def test_damaged_pairs_lie_below_the_diagonal():
    result = qq.verify(MOTIONS, [wall()])
    _, damaged, safe, *_ = drawn(result).axes[0].lines
    assert len(damaged.get_xdata()) == len(safe.get_xdata()) == 2
    assert np.all(damaged.get_xdata() > damaged.get_ydata())
    assert np.all(safe.get_xdata() < safe.get_ydata())


@pytest.mark.parametrize(("name", "kh"), [("caisson", "0.137"), ("block-wall", "0.247")])
def test_a_wall_is_to_scale_with_its_bearing_circle(name, kh):
    (axes,) = drawn(wall(name)).axes
    assert axes.get_aspect() == 1
    assert f"bearing fails at kh = {kh}" in legend(axes)


def test_a_batch_is_drawn_against_what_varies():
    result = qq.critical_coefficient(wall(), vary={"width": [14, 10, 12]})
    (axes,) = drawn(result).axes
    assert axes.get_xlabel() == "width"
    for line in axes.lines:
        assert list(line.get_ydata()) == list(result.by_mode[line.get_label()][[1, 2, 0]])


def test_factors_of_safety_are_drawn_against_kh():
    (axes,) = drawn(qq.stability(wall(), kh=[0, 0.15])).axes
    assert legend(axes) == ["sliding", "overturning", "bearing"]
    assert axes.lines[0].get_ydata() == pytest.approx([3.5064, 1.1461], rel=1e-4)


def test_the_arc_of_a_slip_lies_on_its_circle_between_its_ends():
    result = qq.slip_circle(qq.read_section(FOLDER / "slopes/acads_1a.toml"))
    x, y = drawn(result).axes[0].lines[0].get_data()
    assert np.hypot(x - result.circle[0], y - result.circle[1]) == pytest.approx(result.circle[2])
    assert x[[0, -1]] == pytest.approx(result.ends)


def test_a_simulation_counts_its_failures():
    uncertain = {"friction": stats.norm(0.6, 0.05)}
    result = qq.monte_carlo(MOTIONS, wall(), uncertain, samples=40, seed=1)
    assert f"damaged ({result.failures})" in legend(drawn(result).axes[0])


def test_things_of_several_kinds_get_a_panel_each():
    assert [len(panel.axes) for panel in drawn([wall(), MOTIONS[:2]]).subfigs] == [1, 2]


@pytest.mark.parametrize("thing", [None, "caisson.toml", [], [1.0]])
def test_anything_else_is_refused(thing):
    with pytest.raises(qq.InputError, match="cannot plot"):
        qq.plot(thing)


PROFILE = qq.read_profile(FOLDER / "caisson-profile.csv")


def labelled(figure, xlabel):
    return [axes for axes in figure.axes if axes.get_xlabel() == xlabel]


def test_one_site_response_has_its_spectra_and_its_strain_against_depth():
    result = qq.site_response(MOTIONS[0], PROFILE)
    figure = drawn(result)
    strain, depth = labelled(figure, "Peak shear strain (%)")[0].lines[0].get_data()
    assert strain[::2] == pytest.approx(100 * result.max_strain)
    assert (depth[0], depth[-1]) == pytest.approx((0, 44))
    period, sa = labelled(figure, "Period (s)")[0].lines[0].get_data()
    assert sa == pytest.approx(qq.response_spectrum(result.surface, period).sa)


@pytest.mark.parametrize(("keep", "spectra"), [(None, 0), ("surface", 1)])
def test_many_site_responses_show_what_was_kept(keep, spectra):
    rock = qq.Profile([qq.Layer(0, 20, 500)])
    figure = drawn(qq.site_response(MOTIONS[:2], [PROFILE, rock], keep=keep))
    assert len(labelled(figure, "Peak shear strain (%)")[0].lines) == 4
    assert len(labelled(figure, "Period (s)")) == spectra


def test_a_profile_and_its_curves():
    vs, depth = drawn(PROFILE).axes[0].lines[0].get_data()
    assert (vs[0], depth[0], vs[-2], depth[-2]) == pytest.approx((125, 0, 450, 44))
    stiffness, damping = drawn(qq.Curves([1e-5, 1e-3], [1, 0.5], [0.01, 0.1])).axes
    assert stiffness.lines[0].get_xydata().tolist() == [[0.001, 1], [0.1, 0.5]]
    assert damping.lines[0].get_ydata().tolist() == [1, 10]

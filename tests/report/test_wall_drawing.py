"""A wall's drawing is to scale, shows its pressures, and keeps its labels apart."""

import io
import tomllib
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import quayquake as qq
from packaged import FOLDER
from quayquake.report.sheet import spread
from quayquake.wall.calculation import calculation

SAND = {"unit_weight": 18, "saturated_unit_weight": 20, "friction_angle": 35}
THIN = [SAND | {"bottom": 2.8 - 0.3 * i, "friction_angle": 30 + i} for i in range(8)]
SOFT = [SAND | {"bottom": -3}, {"saturated_unit_weight": 15, "cohesion": 15}]


def wall(name, **changes):
    return qq.facility(tomllib.loads((FOLDER / f"{name}.toml").read_text()) | changes)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("caisson", {}),
        ("block-wall", {}),
        ("sheet-pile", {}),
        ("coupled-pile", {}),
        ("caisson", {"backfill": [*THIN, SAND], "surcharge_on_wall": 10}),
        ("caisson", {"width": 60, "seabed": -18}),
        ("caisson", {"width": 2, "front_water": -15, "residual_water": -14, "surcharge": 0}),
        ("sheet-pile", {"backfill": SOFT, "front_water": 4, "residual_water": 3}),
    ],
)
@pytest.mark.filterwarnings("ignore:front_water is above the crown")
def test_no_label_touches_another_or_leaves_the_figure(name, changes):
    figure = qq.plot(wall(name, **changes))
    FigureCanvasAgg(figure).draw()
    (axes,) = figure.axes
    labels = [*axes.texts, axes.get_legend(), axes.xaxis.label]
    for one, other in combinations([(each.get_window_extent(), each) for each in labels], 2):
        assert not one[0].overlaps(other[0]), (one, other)
    box = axes.get_tightbbox()
    assert np.all(box.min >= 0)
    assert np.all(box.max <= figure.bbox.max)
    assert axes.get_aspect() == 1


@pytest.mark.parametrize("name", ["caisson", "coupled-pile"])
def test_each_diagram_is_drawn_in_proportion_with_its_values(name):
    steps = calculation(wall(name), qq.critical_coefficient(wall(name)).kh)
    (axes,) = qq.plot(wall(name)).axes
    shapes = {patch.get_gid(): patch.get_xy() for patch in axes.patches if patch.get_gid()}
    assert shapes.keys() == {key for key, pieces in steps.diagrams.items() if pieces}
    for key, corners in shapes.items():
        levels, values = np.transpose(
            [e for p in steps.diagrams[key] for e in ((p.top, p.at_top), (p.bottom, p.at_bottom))]
        )
        x, y = (corners[1 : len(levels) + 1] - [corners[0, 0], 0]).T
        assert y == pytest.approx(levels)
        assert x / x.max() == pytest.approx(values / values.max())
        assert f"{values[-1]:.1f}" in [text.get_text() for text in axes.texts]


def test_water_that_pushes_landward_is_shown_negative():
    (axes,) = qq.plot(wall("caisson", residual_water=-2)).axes
    assert "-20.2" in [text.get_text() for text in axes.texts]


@pytest.mark.parametrize(
    ("analyse", "title", "entry"),
    [
        (lambda w: qq.stability(w, 0.15), "sliding 1.146", "bearing factor 0.94"),
        (qq.critical_coefficient, "where bearing fails", "bearing fails at kh = 0.137"),
        (lambda w: qq.design_check(w, 0.15), "fails: bearing", "surcharge 15 kPa"),
        (lambda w: qq.design_check(w, 0.15, state="permanent"), "passes", "surcharge 30 kPa"),
    ],
)
def test_one_result_is_drawn_on_its_wall(analyse, title, entry):
    (axes,) = qq.plot(analyse(wall("caisson"))).axes
    assert title in axes.get_title("left")
    assert any(text.get_text().startswith(entry) for text in axes.get_legend().get_texts())


def test_raked_piles_have_their_rake_and_length():
    (axes,) = qq.plot(wall("coupled-pile")).axes
    piles = [np.diff(line.get_xydata(), axis=0)[0] for line in axes.lines if line.get_lw() == 3.5]
    assert [np.hypot(*pile) for pile in piles] == pytest.approx([17, 24])
    assert [np.degrees(np.arctan2(x, -y)) for x, y in piles] == pytest.approx([-20, 20])


def test_crowded_labels_part_evenly_and_others_stay():
    assert spread([9, 5, 5, 0], gap=1, low=-3) == pytest.approx([9, 5.5, 4.5, 0])
    assert spread([0, 0], gap=1, low=0) == pytest.approx([1, 0])


def test_a_section_shows_its_line_loads_and_limits():
    keys = tomllib.loads((FOLDER / "slopes/acads_1a.toml").read_text())
    keys |= {"line_loads": [{"x": 52, "force": -40}], "search": {"below": [[40, 23]]}}
    figure = qq.plot(qq.slip_circle(qq.section(keys)))
    figure.savefig(io.BytesIO(), format="png", dpi=40)
    legend = {text.get_text() for text in figure.axes[0].get_legend().get_texts()}
    assert {"line load 40 kN/m", "circles pass below"} <= legend

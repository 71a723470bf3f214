"""Slip-circle searches against pyslope's search of ACADS 1(a)."""

from importlib.resources import files

import numpy as np
from pyslope import Material, Slope

import quayquake as qq

EXAMPLES = files("quayquake") / "examples"


def pyslope_search():
    slope = Slope(height=10, angle=None, length=20)
    slope.set_materials(Material(20, 19.6, 3, depth_to_bottom=15))
    slope.update_analysis_options(slices=50, iterations=2500)
    slope.analyse_slope()
    return slope.get_min_FOS()


def test_search(scoreboard):
    section = qq.read_section(EXAMPLES / "slopes" / "acads_1a.toml")
    answers = scoreboard.race(
        "Search ACADS 1(a), 50 slices",
        ours=lambda: qq.slip_circle(section, slices=50).factor_of_safety,
        peers={"pyslope": pyslope_search},
        targets={"pyslope": 500},
        rounds=3,
    )
    assert 0.99 * 0.987 < answers["ours"] <= answers["pyslope"]


def test_critical_coefficients(scoreboard):
    wall = qq.read_facility(EXAMPLES / "caisson.toml")
    vary = {"width": np.linspace(11, 13, 1001)}
    answers = scoreboard.race(
        "Critical coefficients of 1,001 caissons",
        ours=lambda: qq.critical_coefficient(wall, vary=vary).kh,
    )
    assert abs(answers["ours"][500] - 0.1374) < 0.002

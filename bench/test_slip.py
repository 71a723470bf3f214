"""Slip-circle searches against pyslope's search of ACADS 1(a)."""

from importlib.resources import files

import numpy as np
from pyslope import Material, Slope

import quayquake as qq
from scoreboard import turn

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
    """A wall's whole critical coefficient takes several searches; pyslope is given just one."""
    wall = qq.read_facility(EXAMPLES / "caisson.toml")
    vary = {"width": np.linspace(11, 13, 1001)}
    kh = qq.critical_coefficient(wall, vary=vary).kh
    assert kh[500] == qq.critical_coefficient(wall).kh
    assert abs(kh[500] - 0.1374) < 0.002
    ours, theirs = np.min(
        [
            [turn(lambda: qq.critical_coefficient(wall, vary=vary)), turn(pyslope_search)]
            for _ in range(3)
        ],
        axis=0,
    )
    scoreboard.figure(
        "A caisson's critical coefficient in a batch, against one pyslope search",
        float(theirs / ours * kh.size),
        "x",
        at_least=2000,
    )

"""Slip-circle searches against those of pyslope and xslope on ACADS 1(a)."""

from importlib.resources import files
from time import perf_counter

import numpy as np
from pyslope import Material, Slope
from shapely import Polygon
from xslope.fileio import build_ground_surface_from_polygons
from xslope.search import circular_search

import quayquake as qq
from scoreboard import turn

EXAMPLES = files("quayquake") / "examples"


def pyslope_search():
    slope = Slope(height=10, angle=None, length=20)
    slope.set_materials(Material(20, 19.6, 3, depth_to_bottom=15))
    slope.update_analysis_options(slices=50, iterations=2500)
    slope.analyse_slope()
    return slope.get_min_FOS()


def xslope_search():
    """Its adaptive search, on a model made beforehand, from one good circle through the toe."""
    outline = Polygon([(0, 25), (30, 25), (50, 35), (90, 35), (90, 20), (0, 20)])
    polygons = [{"polygon": outline, "mat_id": 0}]
    surface, domain = build_ground_surface_from_polygons(polygons)
    soil = {"name": "soil", "gamma": 20, "option": "mc", "c": 3, "phi": 19.6}
    model = {
        "polygons": polygons,
        "ground_surface": surface,
        "domain_polygon": domain,
        "materials": [soil | {"u": "none", "d": 0, "psi": 0}],
        "circular": True,
        "circles": [{"Xo": 30, "Yo": 50, "Depth": 25, "R": 25}],
        "gamma_water": 9.81,
        "piezo_line": [],
        "dloads": [],
        "tcrack_depth": 0,
        "tcrack_water": 0,
        "k_seismic": 0,
    }
    return lambda: circular_search(model, "bishop", num_slices=50)[0][0]["FS"]


def test_search(scoreboard):
    section = qq.read_section(EXAMPLES / "slopes" / "acads_1a.toml")
    answers = scoreboard.race(
        "Search ACADS 1(a), 50 slices",
        ours=lambda: qq.slip_circle(section, slices=50).factor_of_safety,
        peers={"pyslope": pyslope_search},
        targets={"pyslope": 1500},
        rounds=3,
    )
    assert 0.99 * 0.987 < answers["ours"] <= answers["pyslope"]


def test_search_against_xslope(scoreboard):
    """Its search takes many seconds, so it runs once."""
    section = qq.read_section(EXAMPLES / "slopes" / "acads_1a.toml")
    search, start = xslope_search(), perf_counter()
    factor, theirs = search(), perf_counter() - start
    ours = min(turn(lambda: qq.slip_circle(section, slices=50)) for _ in range(3))
    found = qq.slip_circle(section, slices=50).factor_of_safety
    np.testing.assert_allclose(found, factor, rtol=0.002)
    scoreboard.ratio("Search ACADS 1(a), 50 slices", "xslope", ours, theirs)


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
    scoreboard.ratio(
        "A caisson's critical coefficient in a batch, against one search of ACADS 1(a)",
        "pyslope",
        ours / kh.size,
        theirs,
        at_least=5000,
    )

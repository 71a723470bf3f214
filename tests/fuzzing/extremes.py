"""Calculations on sound inputs in which a few numbers are made extreme."""

import copy
import math
import tomllib

import numpy as np
from scipy import stats

import quayquake as qq
from packaged import FOLDER

EXTREMES = (
    0.0, -0.0, 1.0, -1.0, 5e-324, 1e-300, 1e-150, 1e-30, 1e-12, 1e-6, 1e-3, 0.5, 0.999999,
    10.000001, 45.0, 89.999999, 999.0, 1e4, -1e4, 1e8, -1e8, 1e9, 2.0**31, 2.0**63, 1e30, 1e150,
    1.7e308, -1.7e308, math.inf, -math.inf, math.nan,
)  # fmt: skip
WAVE = np.sin(0.2 * np.arange(200)) * np.hanning(200)


def _keys(name):
    return tomllib.loads((FOLDER / f"{name}.toml").read_text("utf-8"))


def _record(n):
    return qq.Record([each * n["peak"] for each in WAVE[: n["samples"]].tolist()], n["dt"])


def _profile(n):
    curves = qq.Curves(**n["curves"])
    upper, lower, rock = n["layers"]
    layers = [qq.Layer(**upper, curves=curves), qq.Layer(**lower), qq.Layer(**rock)]
    return qq.Profile(layers, water_table=n["water_table"])


def _site(method, motion_at):
    def run(n):
        found = qq.site_response(
            _record(n), _profile(n), method=method, motion_at=motion_at, **n["settings"]
        )
        return found.pga, found.max_strain

    settings = {"strain_ratio": 0.65, "tolerance": 0.01, "max_iterations": 8}
    return run, MOTION | GROUND | {"settings": settings}


def _filter(n):
    found = qq.filter_peaks(_record(n), qq.Filter(*n["filter"]), precision=n["precision"])
    return found.peak, found.srss


def _spectrum(n):
    found = qq.response_spectrum(_record(n), n["periods"], damping=n["damping"])
    return found.sa, found.sv, found.sd, found.psa


def _critical(n):
    return qq.critical_coefficient(qq.facility(n["wall"])).kh


def _stability(n):
    return list(qq.stability(qq.facility(n["wall"]), n["kh"]).factors.values())


def _design(n):
    return list(qq.design_check(qq.facility(n["wall"]), n["kh"]).ratios.values())


def _verify(n):
    found = qq.verify(_record(n), qq.facility(n["wall"]))
    return found.acting, found.critical


def _width(n):
    qq.required_width(qq.facility(n["wall"]), n["kh"])
    return ()


def _slip(n):
    return qq.slip_circle(qq.section(n["section"]), **n["keywords"]).factor_of_safety


def _simulate(n):
    uncertain = {key: stats.norm(*law) for key, law in n["uncertain"].items()}
    wall = qq.facility(_keys("caisson"))
    return qq.monte_carlo(_record(n), wall, uncertain, samples=16, seed=1).probability


def _liquefy(n):
    layer = qq.Layer(**n["layer"])
    ground = qq.Profile([layer, layer, qq.Layer(0, 20, 400)], water_table=n["water_table"])
    qq.site.liquefaction(_record(n), ground)
    return ()


MOTION = {"samples": 200, "peak": 150.0, "dt": 0.01}
GROUND = {
    "water_table": 1.0,
    "curves": {"strain": [1e-6, 1e-2], "modulus_ratio": [1.0, 0.2], "damping": [0.02, 0.2]},
    "layers": [
        {"thickness": 4.0, "unit_weight": 18.0, "vs": 150.0},
        {"thickness": 6.0, "unit_weight": 19.0, "vs": 220.0, "damping": 0.03},
        {"thickness": 0.0, "unit_weight": 20.0, "vs": 400.0, "damping": 0.02},
    ],
}
SAND = {"thickness": 3.0, "unit_weight": 19.0, "vs": 160.0, "spt_n": 8.0, "fines_pct": 10.0}


def jobs():
    """By name, a function that gives the answers, and the numbers that it takes."""
    found = {
        f"site {method} {at}": _site(method, at)
        for method, at in (
            ("linear", "within"), ("eql", "bedrock"), ("eql", "surface"), ("fdel", "bedrock"),
        )
    }  # fmt: skip
    for precision in ("single", "double"):
        numbers = MOTION | {"filter": [1.0, 0.34, 6.8], "precision": precision}
        found[f"filter {precision}"] = _filter, numbers
    found |= {
        "coefficient": (
            lambda n: qq.seismic_coefficient(_record(n), **n["wall"]).kh,
            MOTION | {"wall": {"height": 15.0, "t_back": 0.8, "t_under": 0.4, "allowable_cm": 9.0}},
        ),
        "spectrum": (_spectrum, MOTION | {"periods": [0.1, 1.0], "damping": 0.05}),
        "sliding": (
            lambda n: qq.sliding_displacement(_record(n), n["ky"]).displacement_cm,
            MOTION | {"ky": [0.05, 0.1]},
        ),
        "liquefaction": (_liquefy, MOTION | {"layer": SAND, "water_table": 1.0}),
        "simulation": (
            _simulate,
            MOTION | {"uncertain": {"friction": [0.6, 0.1], "width": [12.0, 1.0]}},
        ),
        "width": (_width, {"wall": _keys("caisson"), "kh": 0.15}),
    }
    for name in ("caisson", "block-wall", "sheet-pile", "coupled-pile"):
        wall = {"wall": _keys(name)}
        found[f"critical {name}"] = _critical, wall
        found[f"stability {name}"] = _stability, wall | {"kh": 0.1}
        found[f"design {name}"] = _design, wall | {"kh": 0.1}
        found[f"verify {name}"] = _verify, wall | MOTION
    for path in sorted((FOLDER / "slopes").iterdir()):
        section = {"section": _keys(f"slopes/{path.stem}")}
        found[f"search {path.stem}"] = _slip, section | {"keywords": {"kh": 0.1, "slices": 20}}
        found[f"critical {path.stem}"] = (
            lambda n: qq.critical_coefficient(qq.section(n["section"])).kh,
            section,
        )
    circle = {"circle": [30.0, 53.0, 28.0], "kh": 0.1, "method": "modified_fellenius"}
    found["circle"] = _slip, {"section": _keys("slopes/acads_1a"), "keywords": circle}
    return found


def _places(table, name=""):
    for key, value in table.items() if isinstance(table, dict) else enumerate(table):
        if isinstance(value, dict | list):
            yield from _places(value, f"{name}{key}.")
        elif type(value) in (int, float):
            yield table, key, f"{name}{key}"


class Cases:
    def __init__(self, _folder):
        self.jobs = list(jobs().items())

    def make(self, random, number):
        name, (function, sound) = self.jobs[number % len(self.jobs)]
        numbers = copy.deepcopy(sound)
        places = list(_places(numbers))
        for table, key, place in random.sample(places, random.choice((1, 1, 2, 3))):
            if key == "samples":
                table[key] = random.choice((1, 2, 3, 17))
            elif (draw := random.random()) < 0.6:
                table[key] = random.choice(EXTREMES)
            elif draw < 0.8:
                table[key] *= 10 ** random.uniform(-4, 4)
            else:
                # Equal or all but equal numbers make layers of no thickness, and the like.
                other, at, _ = random.choice(places)
                table[key] = other[at] + random.choice((0, 1e-13, -1e-13, 1e-7))
            name += f" {place}={table[key]!r}"

        def call():
            answers = function(numbers)
            for answer in answers if isinstance(answers, tuple | list) else [answers]:
                assert not np.isnan(answer).any(), "an answer is NaN"

        return name, call

    def keep(self, _stem):
        """The name of a case says all of it."""

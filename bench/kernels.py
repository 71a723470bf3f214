"""One piece of work for each kernel. As a script under callgrind, it marks where each starts."""

import os

import numpy as np

import quayquake as qq
from packaged import FOLDER, wall


def works():
    rng = np.random.default_rng(1)
    records, quake = rng.normal(0, 100, (64, 16384)), qq.synthetic_record(7.0, 30, seed=1)
    shapes = [qq.Filter(1, 0.34, c) for c in range(3, 19)]
    layers = [qq.Layer(2, 18, 150 + 12 * m, curves="darendeli") for m in range(20)]
    ground = qq.Profile([*layers, qq.Layer(0, 21, 700, damping=0.01)], water_table=2)
    slope, caisson = qq.read_section(FOLDER / "slopes" / "acads_1a.toml"), wall()
    piles, periods = wall("sheet-pile"), np.geomspace(0.02, 10, 100)
    return {
        "filter": lambda: qq.filter_peaks(records, dt=0.01),
        "filter in single precision": lambda: qq.filter_peaks(records, dt=0.01, precision="single"),
        "many filters": lambda: qq.filter_peaks(records[:6], shapes, dt=0.01),
        "site response": lambda: qq.site_response(quake, [ground] * 5),
        "response spectrum": lambda: qq.response_spectrum([quake] * 10, periods),
        "sliding block": lambda: qq.sliding_displacement(quake, np.linspace(0.01, 0.2, 2000)),
        "slip-circle search": lambda: qq.slip_circle(slope, kh=np.linspace(0, 0.1, 50)),
        "gravity wall": lambda: qq.critical_coefficient(
            caisson, vary={"width": np.linspace(11, 13, 50)}
        ),
        "sheet-pile wall": lambda: qq.critical_coefficient(
            piles, vary={"surcharge": np.linspace(5, 25, 5000)}
        ),
    }


if __name__ == "__main__":
    for work in works().values():
        work()
        os.getppid()
        work()
        os.getppid()

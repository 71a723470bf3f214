"""Inputs past each limit. As a program, it tries them all under a cap of 1 GB, and prints how."""

import json
import time
import tomllib
from functools import reduce
from pathlib import Path

import numpy as np
from scipy import stats

import quayquake as qq
from fuzzing.samples import ACC, RECORDS
from packaged import FOLDER, wall

BILLION = 10**9
RECORD = qq.Record(ACC, 0.01)
MANY = [RECORD] * 20_000
WIDE = np.linspace(10, 20, 20_000)
SAND = {"unit_weight": 18.0, "saturated_unit_weight": 20.0, "friction_angle": 35.0}
GROUND = [qq.Layer(5, 18, 200), qq.Layer(0, 20, 400)]
LOAD = {"x_from": 0, "x_to": 1, "pressure": 1}
SCATTER = {"friction": stats.norm(0.6, 0.05)}


def slope(points=4, layers=1, **keys):
    top = np.column_stack([np.linspace(0, 90, points), np.linspace(25, 35, points)])
    layer = {"top": top, "unit_weight": 20, "cohesion": 9}
    return qq.section({"bottom": 0, "layers": [layer] * layers} | keys)


def parts(corners, count=1):
    return wall(unit_weight=None, part=[{"polygon": np.ones((corners, 2))}] * count)


def file(name, text="", size=None):
    path = Path(name)
    path.write_text(text, "utf-8")
    if size:
        with path.open("r+b") as stream:
            stream.truncate(size)
    return path


def claiming(name, old, new):
    assert old in RECORDS[name]
    return qq.read_record(file(name, RECORDS[name].replace(old, new, 1)))


def study(**sweep):
    return qq.study.Study(RECORD, wall(), SCATTER, samples=10, seed=1, sweep=sweep)


def nested(levels, width=1):
    return reduce(lambda inner, _: [inner] * width, range(levels), 1.0)


def grid(count):
    span = f"{{ from = 1, to = 2, count = {count} }}"
    text = f'[[variant]]\nbase = "gravity"\nc = {span}\ns = {span}'
    return qq.files.read_variants(file("v.toml", text))


def unknown_keys():
    keys = tomllib.loads((FOLDER / "caisson.toml").read_text("utf-8"))
    return qq.facility(keys | {f"key_{i}": 1 for i in range(20_000)})


RESULT, BATCH = "at most 268,435,456", "at most 10,000,000"
#: What the message says, and the call.
CASES = {
    "samples": ("4,194,304", lambda: qq.Record(np.zeros(2**22 + 1), 0.01)),
    "samples in a view": ("at most", lambda: qq.Record(np.broadcast_to(1, BILLION), 0.01)),
    "samples in a range": ("at most", lambda: qq.Record(range(BILLION), 0.01)),
    "samples in a file": (
        "4,194,304",
        lambda: qq.read_record(file("long.txt", "1\n" * (2**22 + 9)), dt=0.01, unit="gal"),
    ),
    "PEER header": ("1,?000,?000,?000", lambda: claiming("peer.AT2", "  100,", f"{BILLION},")),
    "SHAKE header": ("1,?000,?000,?000", lambda: claiming("shake.eq", ",100,", f",{BILLION},")),
    "K-NET header": ("knet", lambda: claiming("knet.NS", "(s)  1\n", "(s)  10000000\n")),
    "count line": ("fortran", lambda: claiming("fortran.dat", "  100 ", f"{BILLION} ")),
    "synthetic": ("4,194,304", lambda: qq.synthetic_record(8, 100, seed=1, dt=1e-5)),
    "resampling": ("4,194,304", lambda: qq.motion.resample(RECORD, 1e-7)),
    "transform": ("16,?777,?216", lambda: qq.filter_peaks(RECORD, n_fft=2**30)),
    "record file": ("big.csv.*at most", lambda: qq.read_record(file("big.csv", "1\n", 2**32))),
    "table file": ("big.csv.*at most", lambda: qq.read_profile(file("big.csv", "1\n", 2**32))),
    "key file": ("big.toml.*at most", lambda: qq.read_facility(file("big.toml", "#" * 2**23))),
    "rows": (
        "200,000",
        lambda: qq.read_profile(file("p.csv", "thickness,unit_weight,vs\n" + "1,18,99\n" * 10**6)),
    ),
    "columns": ("1,000", lambda: qq.read_profile(file("p.csv", ("1," * 10**5 + "1\n") * 3))),
    "nested TOML": ("n.toml", lambda: qq.read_facility(file("n.toml", "a=" + "[" * 10**5))),
    "nested JSON": ("n.json", lambda: qq.read_facility(file("n.json", '{"a":' * 10**5))),
    "dotted TOML": ("n.toml", lambda: qq.read_facility(file("n.toml", "a." * 10**5 + "a=1"))),
    "nested lists": ("backfill .*at most 16 levels", lambda: wall(backfill=nested(5000))),
    "shared lists": ("backfill .*500,000", lambda: wall(backfill=nested(10, 10))),
    "unknown keys": ("more", unknown_keys),
    "backfill": ("backfill has 5,000 .*200", lambda: wall(backfill=[SAND] * 5000)),
    "foundation": ("foundation has .*200", lambda: wall("sheet-pile", foundation=[SAND] * 201)),
    "profile": ("2,000", lambda: qq.Profile(GROUND[:1] * 10**6)),
    "split profile": ("2,000", lambda: qq.Profile([qq.Layer(1e5, 18, 50), GROUND[1]]).split()),
    "polygon": ("50,000 corners.*2,000", lambda: parts(50_000)),
    "polygons": ("100,000 corners.*2,000", lambda: parts(1000, 100)),
    "line": ("top has 50,000 .*2,000", lambda: slope(50_000)),
    "lines": ("20,000 points.*10,000", lambda: slope(1000, 20)),
    "section layers": ("layers has 201 .*200", lambda: slope(2, 201)),
    "loads": ("loads has .*200", lambda: slope(loads=[LOAD] * 999)),
    "slices": ("100,?000", lambda: qq.slip_circle(slope(), slices=BILLION)),
    "vary": (
        BATCH,
        lambda: qq.critical_coefficient(wall(), vary={"width": WIDE[:, None], "friction": WIDE}),
    ),
    "vary by kh": (BATCH, lambda: qq.stability(wall(), WIDE[:, None], vary={"width": WIDE})),
    "vary by walls": (BATCH, lambda: qq.critical_coefficient([wall()] * 999, vary={"width": WIDE})),
    "circles by kh": (
        BATCH,
        lambda: qq.slip_circle(slope(), kh=WIDE[:, None] / 99, circle=np.ones((20_000, 3))),
    ),
    "records by facilities": (RESULT, lambda: qq.verify(MANY, [wall()] * 20_000)),
    "records by heights": (
        RESULT,
        lambda: qq.seismic_coefficient(MANY, height=WIDE, t_back=0.8, t_under=0.4),
    ),
    "records by filters": (RESULT, lambda: qq.filter_peaks(MANY, ["gravity"] * 20_000)),
    "records by periods": (RESULT, lambda: qq.response_spectrum(MANY, WIDE)),
    "records by blocks": (RESULT, lambda: qq.sliding_displacement(MANY, WIDE)),
    "records by profiles": (RESULT, lambda: qq.site_response(MANY, [qq.Profile(GROUND)] * 20_000)),
    "records by formulas": (RESULT, lambda: qq.damage.compare(MANY, ["gravity"] * 20_000)),
    "points of a wave": (RESULT, lambda: qq.motion.wave_passage(RECORD, 10, WIDE * 500)),
    "map": (BATCH, lambda: qq.motion.crustal_movement(FAULT, WIDE[:, None], WIDE)),
    "grid": ("200,000", lambda: grid(100_000)),
    "sweep": ("1,000,000", lambda: study(width=WIDE, friction=WIDE)),
    "swept range": ("1,000,000", lambda: study(width=range(1, BILLION))),
    "stored samples": (
        "10,000,000,000",
        lambda: qq.study.Study(RECORD, wall(), SCATTER, samples=10**12, seed=1),
    ),
    "samples of a curve": (
        "10,?000,?000",
        lambda: qq.study.fragility_curve(RECORD, wall(), SCATTER, [1], samples=BILLION, seed=1),
    ),
    "scales": (
        "10,000",
        lambda: qq.study.fragility_curve(RECORD, wall(), SCATTER, WIDE, samples=9, seed=1),
    ),
    "draws": (
        "10,?000,?000",
        lambda: qq.monte_carlo(RECORD, wall(), SCATTER, samples=BILLION, seed=1),
    ),
}  # fmt: skip
FAULT = qq.motion.Dislocation(length_km=3, width_km=2, top_km=2, strike=0, dip=90, rake=0, slip=1)


def main():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (BILLION, BILLION))
    found = {}
    for name, (_, call) in CASES.items():
        start = time.process_time()
        try:
            call()
            message = "no refusal"
        except Exception as error:
            message = f"{type(error).__name__}: {error}"
        found[name] = message, time.process_time() - start
    print(json.dumps(found))


if __name__ == "__main__":
    main()

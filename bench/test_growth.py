"""Time and memory at ten times the usual size, over those at the usual size.

Ten is growth in step with the job. The target of 15 leaves room for the logarithm in a transform
and for data that no longer fit a cache; growth as the square would give 100.

Transforms are padded to a power of two, so ten times the samples take one 16 times as long at a
third of all lengths, and 8 times as long at the others. Their rows are the geometric mean over
three lengths a third of an octave apart, of which one is of the first kind.
"""

import multiprocessing
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import quayquake as qq
from memory import extra_megabytes
from packaged import wall
from scoreboard import turn

#: Less than this, in MB, is within the allocator's slack, and counts as this.
LEAST_MEGABYTES = 1.0


def shaking(samples):
    return qq.Record(np.resize(qq.synthetic_record(6.5, 40, seed=1).acc, samples), 0.01)


def ground(layers):
    curves = qq.Curves.hardin_drnevich(1e-3)
    soil = [qq.Layer(30 / layers, 18, vs, curves=curves) for vs in np.linspace(150, 300, layers)]
    return qq.Profile([*soil, qq.Layer(0, 20, 500)])


def samples_filtered(size, _):
    records = [shaking(size)] * 20
    return lambda: qq.filter_peaks(records)


def samples_in_a_spectrum(size, _):
    record = shaking(size)
    return lambda: qq.response_spectrum(record, np.geomspace(0.05, 10, 100))


def samples_in_a_site_response(size, _):
    record, profile = shaking(size), ground(20)
    return lambda: qq.site_response(record, profile, max_iterations=3)


def layers_of_a_profile(size, _):
    record = shaking(16_000)
    return lambda: qq.site_response(record, ground(size), max_iterations=3)


def layers_of_a_wall(size, _):
    sand = {"unit_weight": 18.0, "saturated_unit_weight": 20.0}
    tables = {
        key: [
            sand | {"bottom": bottom, "friction_angle": 34.0 + i % 3}
            for i, bottom in enumerate(np.linspace(top, foot, size + 1)[1:])
        ]
        for key, top, foot in (("backfill", 4, -11.6), ("foundation", -15, -40))
    }
    return lambda: qq.critical_coefficient(wall(**tables))


def corners_of_a_polygon(size, _):
    angle = np.linspace(0, np.pi, size)
    part = {"polygon": np.c_[6 + 6 * np.cos(angle), 15.6 * np.sin(angle) - 11.6], "unit_weight": 21}
    return lambda: qq.critical_coefficient(wall(unit_weight=None, part=[part]))


def points_of_a_section(size, _):
    x = np.linspace(0, 90, size)
    top = np.c_[x, 30 + 5 * np.tanh((x - 40) / 8)]
    soil = {"top": top, "unit_weight": 20, "cohesion": 5, "friction_angle": 20}
    return lambda: qq.slip_circle(qq.section({"bottom": 15, "layers": [soil]}))


def lines_of_a_record_file(size, folder):
    path = folder / f"{size}.csv"
    shaking(size).to_frame().round(4).to_csv(path, index=False)
    return lambda: qq.read_record(path)


def pairs(size, _):
    records, walls = [shaking(4096)] * (size // 100), [wall(width=9 + i / 15) for i in range(100)]
    return lambda: qq.verify(records, walls)


def variants_of_a_wall(size, _):
    caisson, widths = wall(), np.linspace(9, 16, size)
    return lambda: qq.critical_coefficient(caisson, vary={"width": widths})


USUAL = {
    samples_filtered: 30_000,
    samples_in_a_spectrum: 30_000,
    samples_in_a_site_response: 16_000,
    layers_of_a_profile: 20,
    layers_of_a_wall: 5,
    corners_of_a_polygon: 50,
    points_of_a_section: 50,
    lines_of_a_record_file: 30_000,
    pairs: 100_000,
    variants_of_a_wall: 1000,
}
PADDED = samples_filtered, samples_in_a_site_response


def measure(make, size, folder):
    """Seconds and megabytes. A small job comes first, to load what the work needs."""
    with warnings.catch_warnings(action="ignore", category=qq.RangeWarning):
        make(max(USUAL[make] // 10, 5), folder)()
        work = make(size, folder)
        megabytes = max(extra_megabytes(work), LEAST_MEGABYTES)
        return min(turn(work) for _ in range(3)), megabytes


@pytest.mark.parametrize("make", USUAL, ids=lambda make: make.__name__)
def test_growth(scoreboard, make, tmp_path):
    # A process for each, so that neither uses memory that the other has freed.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as new:

        def growth(size):
            usual, tenfold = (
                new.submit(measure, make, n, tmp_path).result() for n in (size, 10 * size)
            )
            return np.divide(tenfold, usual)

        size = USUAL[make]
        found = [growth(round(size * 2 ** (i / 3))) for i in range(3 if make in PADDED else 1)]
    work = f"{size:,} to {10 * size:,} {make.__name__.replace('_', ' ')}"
    work += ", mean over an octave" if make in PADDED else ""
    for what, ratio in zip(("time", "memory"), np.exp(np.log(found).mean(axis=0)), strict=True):
        scoreboard.figure(f"Growth of {what}: {work}", float(ratio), "x", at_most=15)

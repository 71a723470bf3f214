"""A travelling wave against closed forms."""

import pickle

import numpy as np
import pytest

import quayquake as qq
from quayquake.motion import Dispersion, ground_strain, wave_passage

DT = 0.01
TIME = np.arange(3001) * DT
CURVE = Dispersion([0.01, 0.5, 2, 50], [900, 700, 250, 200])


def packet(time, frequency=2.0):
    return 100 * np.exp(-(((time - 15) / 3) ** 2)) * np.sin(2 * np.pi * frequency * (time - 15))


RECORD = qq.Record(packet(TIME), DT)
BROAD = qq.Record(packet(TIME, 0.7) + packet(TIME, 1.4) + packet(TIME, 5), DT)


@pytest.mark.parametrize("direction", [0, 30, 90, 200])
def test_one_velocity_is_a_delay(direction):
    x, y = np.array([0, 123.4, -9000, 8000]), np.array([0, 50, 0, 700])
    result = wave_passage(RECORD, 400, x, y, direction=direction)
    delays = (x * np.cos(np.radians(direction)) + y * np.sin(np.radians(direction))) / 400
    for record, delay in zip(result.records, delays, strict=True):
        assert record.acc == pytest.approx(
            packet(record.time + result.start_time - delay), abs=1e-7
        )
        assert np.sum(record.acc**2) == pytest.approx(np.sum(RECORD.acc**2))


def test_the_origin_has_the_record_itself():
    assert wave_passage(BROAD, CURVE, 0).records[0].acc == pytest.approx(BROAD.acc, abs=1e-10)


@pytest.mark.parametrize("x", [-8000, 8000])
def test_energy_travels_at_the_group_velocity_and_none_is_lost(x):
    record = qq.Record(packet(TIME, 1), DT)
    result = wave_passage(record, CURVE, x)
    energy = result.records[0].acc ** 2
    group = 475 / (1 + 450 / np.log(4) / 475)
    arrival = np.average(result.records[0].time, weights=energy) + result.start_time - 15
    assert arrival == pytest.approx(x / group, rel=0.01)
    assert energy.sum() == pytest.approx(np.sum(record.acc**2))


def test_one_velocity_gives_the_ground_velocity_over_it():
    expected = -qq.motion.velocity_cm_s(RECORD) / 100 / 400
    assert ground_strain(RECORD, 400).strain == pytest.approx(expected, abs=1e-12)


def test_the_strain_is_the_gradient_of_the_displacement():
    result = wave_passage(BROAD, CURVE, [-0.05, 0.05])
    behind, ahead = (qq.motion.displacement_cm(record) / 100 for record in result.records)
    gradient = ((ahead - behind) / 0.1)[round(-result.start_time / DT) :][: TIME.size]
    strain = ground_strain(BROAD, CURVE)
    assert strain.strain == pytest.approx(gradient, abs=3e-3 * strain.max_strain)


def test_a_narrow_table_and_a_drifting_record_are_flagged():
    narrow = Dispersion([0.1, 1], [700, 400])
    with pytest.warns(qq.RangeWarning, match="cover 0.1 to 1 Hz, and 100%"):
        wave_passage(RECORD, narrow, 10)
    with pytest.warns(qq.RangeWarning, match="record's velocity lies outside"):
        ground_strain(RECORD, narrow)
    with pytest.warns(qq.InputWarning, match="drift"):
        ground_strain(qq.Record(RECORD.acc + 1, DT), 400)


@pytest.mark.parametrize("size", [1, 100])
def test_a_silent_record_stays_silent(size):
    silent = qq.Record(np.zeros(size), DT)
    assert (
        ground_strain(silent, CURVE).max_strain
        == wave_passage(silent, CURVE, 9).records[0].pga
        == 0
    )


def test_results_pickle_tabulate_and_draw():
    for result in (CURVE, wave_passage(RECORD, CURVE, [0, 50]), ground_strain(RECORD, CURVE)):
        assert pickle.loads(pickle.dumps(result)).to_frame().equals(result.to_frame())
        assert qq.plot(result).axes[0].lines


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ground_strain(RECORD, 0.4), "velocity is 0.4"),
        (lambda: ground_strain([1, 2], 400), "expected a Record"),
        (lambda: wave_passage(RECORD, 10, 1e7), "too long"),
        (lambda: wave_passage(RECORD, 400, []), "list of points"),
        (lambda: Dispersion([1, 2, 1], [300, 200, 300]), "1 more than once"),
        (lambda: Dispersion([1, 2], [300]), "one for each of the 2"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(qq.InputError, match=message):
        call()

"""Site response against other programs, on real records."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import quayquake as qq

# The 150-ft example of SHAKE91 as SHAKE2000 prints it, in feet, kips and per cent.
STRAIN = np.array([1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1]) / 100
DAMPING = np.array([0.24, 0.42, 0.8, 1.4, 2.8, 5.1, 9.8, 15.5, 21]) / 100
CLAY = qq.Curves(STRAIN, [1, 1, 1, 0.981, 0.941, 0.847, 0.656, 0.438, 0.238], DAMPING)
SAND = qq.Curves(STRAIN, [1, 1, 0.99, 0.96, 0.85, 0.64, 0.37, 0.18, 0.08], DAMPING)
VS = [1000, 900, 900, 950, 1000, 1000, 1100, 1100, 1300, 1300, 1400, 1400, 1500, 1500, 1600, 1800]
PEAK_STRAIN = [
    0.00154, 0.00590, 0.01266, 0.01950, 0.02196, 0.02804, 0.02721, 0.03129,
    0.02708, 0.03008, 0.02669, 0.02822, 0.02464, 0.02560, 0.02227, 0.01727,
]  # fmt: skip
PEAK_G = [
    0.19043, 0.19008, 0.18876, 0.18261, 0.17211, 0.15948, 0.14289, 0.12653,
    0.11051, 0.09840, 0.08997, 0.08268, 0.08558, 0.08545, 0.08200, 0.07769,
]  # fmt: skip
FOOT, KCF, G = 0.3048, 157.087, 980.665


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("tolerance", [0.01, 1e-4])
def test_the_shake_example(data, tolerance):
    layers = [
        qq.Layer(
            FOOT * (5 if m < 2 else 10),
            KCF * (0.125 if m < 8 else 0.130),
            FOOT * vs,
            curves=CLAY if 4 <= m < 8 else SAND,
        )
        for m, vs in enumerate(VS)
    ]
    ground = qq.Profile([*layers, qq.Layer(0, KCF * 0.140, FOOT * 4000, damping=0.01)])
    record = qq.read_record(data / "records/shake91/DIAM.ACC")
    result = qq.site_response(
        qq.Record(record.acc * 0.1 * G / record.pga, record.dt),
        ground,
        modulus="shake91",
        strain_ratio=0.5,
        tolerance=tolerance,
        keep="peaks",
    )
    assert result.pga / G == pytest.approx(0.19043, rel=1e-3)
    assert_allclose(100 * result.max_strain, PEAK_STRAIN, rtol=0.01)
    assert_allclose(result.max_acceleration / G, PEAK_G, rtol=0.005)
    assert result.modulus_ratio[2] == pytest.approx(0.892, abs=1e-3)
    assert result.damping[2] == pytest.approx(0.0227, abs=1e-4)


RECORDS = ["peer/NIS090.AT2", "peer/RSN1_HELENA.A_A-HMC180.AT2", "text/Kobe_1995_TAK-090.csv"]


@pytest.mark.filterwarnings("ignore:.*passed 1 % strain")
@pytest.mark.parametrize("seed", range(12))
def test_pystrata_agrees(data, seed):
    draw = np.random.default_rng(seed).uniform
    layers = [
        qq.Layer(draw(1, 4), draw(16, 20), draw(130, 220) + 20 * m, curves="darendeli")
        for m in range(4 + seed)
    ]
    ground = qq.Profile([*layers, qq.Layer(0, 21, 700, damping=0.01)], water_table=2)
    record = qq.read_record(data / "records" / RECORDS[seed % 3])
    record = qq.Record(record.acc * draw(50, 200) / record.pga, record.dt)
    result = qq.site_response(record, ground, tolerance=1e-4, max_iterations=200)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from twins import pystrata_peer as peer

        surface, strains = peer.respond(*peer.prepare(record, ground, int(result.n_fft)), 1e-4, 200)
    found = result.surface.acc
    assert_allclose(found, surface[: found.size], atol=0.01 * result.pga)
    assert_allclose(result.max_strain, strains, rtol=0.01)


def test_ground_that_swings_between_two_states_converges(data):
    ground = qq.read_profile(data / "published/nilim920_profiles.csv", select=82)
    assert qq.site_response(qq.read_record(data / "records/shake91/DIAM.ACC"), ground).converged

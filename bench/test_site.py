"""Equivalent-linear site response against pyStrata."""

import numpy as np

import quayquake as qq
from scoreboard import turn
from twins import pystrata_peer as peer

SAMPLES = 8192


def ground():
    layers = [qq.Layer(2, 18, 150 + 12 * m, curves="darendeli") for m in range(20)]
    return qq.Profile([*layers, qq.Layer(0, 21, 700, damping=0.01)], water_table=2)


def motion(seed=1):
    acc = qq.synthetic_record(7.0, 30, seed=seed).acc
    return qq.Record(np.pad(acc, (0, SAMPLES - acc.size)), 0.01)


def test_equivalent_linear(scoreboard):
    record, profile = motion(), ground()
    prepared = peer.prepare(record, profile, SAMPLES)
    answers = scoreboard.race(
        "Equivalent-linear response: 20 layers, 8,192 samples",
        ours=lambda: qq.site_response(record, profile),
        peers={"pyStrata": lambda: peer.respond(*prepared, 0.01, 30)},
        targets={"pyStrata": 150},
    )
    ours, (surface, strains) = answers["ours"], answers["pyStrata"]
    assert (ours.converged, ours.n_fft) == (True, SAMPLES)
    np.testing.assert_allclose(ours.pga, abs(surface).max(), rtol=0.01)
    # Each stops within 1 % of its own last step.
    np.testing.assert_allclose(ours.max_strain, strains, rtol=0.03)


def test_frequency_dependent(scoreboard):
    record, profile = motion(), ground()
    runs = [lambda m=m: qq.site_response(record, profile, method=m) for m in ("eql", "fdel")]
    plain, dependent = np.min([[turn(run) for run in runs] for _ in range(7)], axis=0)
    scoreboard.figure(
        "Time of FDEL over equivalent-linear, on the same work", dependent / plain, "x"
    )

"""Bedrock to verdict for 1,000 pairs, against the same chain assembled from other packages.

100 records meet 10 caissons, each on ground of its own, so every pair needs a site response.

The peers' chain is pyStrata at 1 % for the ground, planned pyFFTW for the filter, and NumPy for the
acting coefficient. No package checks a quay wall, so the critical coefficient comes from the tests'
NumPy twins, which were not written for speed, under SciPy's root finder and minimiser. A second
row therefore charges the peers nothing for the walls.

The peers are not charged for pyStrata's inputs, FFTW's plans, the natural periods or the checking
of input; we are charged for the whole call. Neither side reads files or assesses liquefaction.
"""

import dataclasses
import tomllib
from importlib.resources import files
from time import perf_counter

import numpy as np
from scipy.optimize import brentq, minimize

import quayquake as qq
from scoreboard import turn
from test_filter import DT, planned_pyfftw
from twins import acting, gravity, pystrata_peer
from twins.slip import bearing_factor

EXAMPLES = files("quayquake") / "examples"
RECORDS, WALLS, SAMPLES = 100, 10, 8192
#: The records and walls on which the peers are timed.
SOME_PAIRS = [(10 * w + 5, w) for w in range(WALLS)]
SOME_WALLS = [2, 7]


def records():
    made = (qq.synthetic_record(7.0, 25 + i, seed=i).acc[:SAMPLES] for i in range(RECORDS))
    return [qq.Record(np.pad(acc, (0, SAMPLES - acc.size)), DT) for acc in made]


def walls():
    """The keys of each wall, and its ground."""
    keys = tomllib.loads((EXAMPLES / "caisson-bedrock.toml").read_text())
    ground = qq.read_profile(EXAMPLES / "caisson-profile.csv")
    for i in range(WALLS):
        layers = [dataclasses.replace(each, vs=each.vs * (1 + 0.02 * i)) for each in ground.layers]
        profile = qq.Profile(layers, water_table=ground.water_table, elevation=ground.elevation)
        yield keys | {"name": f"wall {i}", "width": 10 + 0.4 * i, "site": {"profile": profile}}


def peers_acting(record, wall, periods):
    """A function that takes one pair from the bedrock to its acting coefficient."""
    prepared = pystrata_peer.prepare(record, wall["site"]["profile"], SAMPLES)
    surface = np.empty((1, SAMPLES))
    filtered = planned_pyfftw(surface, [lambda f: acting.gain("gravity", f)])

    def run():
        surface[0] = pystrata_peer.respond(*prepared, 0.01, 30)[0]
        level = acting.level("gravity", wall["crown"] - wall["seabed"], *periods)
        peak, srss = level * filtered().ravel()
        return 1.78 * min(1, 0.36 * np.log(srss / peak) - 0.29) * peak / 980 + 0.04

    return run


def peers_critical(wall):
    """Bearing is searched from one good circle, and then from each answer to the next."""
    centre = np.array([-5.0, wall["base"] + 10])

    def spare(kh):
        vertical, horizontal, resisting, overturning = gravity.forces(wall, kh)
        load = min(2 * (resisting - overturning) / vertical, wall["width"]), vertical, horizontal
        found = minimize(
            lambda at: bearing_factor(wall, *load, *at[:, None], points=3)[0],
            centre,
            method="Nelder-Mead",
            options={"xatol": 0.1, "fatol": 1e-3, "initial_simplex": centre + 3 * np.eye(3, 2)},
        )
        centre[:] = found.x
        return found.fun - 1

    return min(*gravity.critical(wall), brentq(spare, 0.05, 0.2, xtol=2e-4))


def timed(function, *arguments):
    start = perf_counter()
    return function(*arguments), perf_counter() - start


def test_bedrock_to_verdict(scoreboard):
    motions, keys = records(), list(walls())
    facilities = [qq.facility(wall) for wall in keys]

    def verify():
        return qq.verify(motions, facilities, motion_at="bedrock", liquefaction=False)

    ours, our_time = timed(verify)
    chains = [
        peers_acting(motions[r], keys[w], (ours.t_back[w], ours.t_under[w])) for r, w in SOME_PAIRS
    ]
    chains[0]()  # pyStrata may compile on its first call
    kh, pair_times = np.transpose([timed(chain) for chain in chains])
    critical, wall_times = np.transpose([timed(peers_critical, keys[w]) for w in SOME_WALLS])
    our_time = min(our_time, turn(verify))

    record, wall = np.transpose(SOME_PAIRS)
    np.testing.assert_allclose(ours.acting[record, wall], kh, rtol=0.01)
    np.testing.assert_allclose(ours.critical[SOME_WALLS], critical, atol=0.001)
    for w, theirs in zip(SOME_WALLS, critical, strict=True):
        np.testing.assert_array_equal(ours.damaged[record[wall == w], w], kh[wall == w] >= theirs)

    for_pairs, for_walls = pair_times.mean() * RECORDS * WALLS, wall_times.mean() * WALLS
    scoreboard.ratio(
        "Bedrock to verdict, 1,000 pairs (peers scaled up from 10 pairs and 2 of 10 walls)",
        "pyStrata, pyFFTW, NumPy",
        our_time,
        for_pairs + for_walls,
    )
    scoreboard.ratio(
        "Bedrock to verdict, 1,000 pairs (peers scaled up from 10 pairs, and spared the walls)",
        "pyStrata, pyFFTW",
        our_time,
        for_pairs,
    )

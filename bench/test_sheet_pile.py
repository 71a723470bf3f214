"""Critical coefficients of 100,000 sheet-pile walls, against the vectorised NumPy twin."""

import tomllib

import numpy as np
import pytest

import quayquake as qq
from packaged import FOLDER
from twins import sheet_pile as twin

COUNT = 100_000
#: The twin is quickest with arrays that stay in the cache.
BLOCK = 10_000
#: Mean and standard deviation.
SCATTER = {
    "sheet-pile": {
        "backfill.0.friction_angle": (40, 1.5),
        "backfill.1.friction_angle": (38, 1.5),
        "backfill.2.friction_angle": (38, 1.5),
        "backfill.3.cohesion": (60, 5),
        "surcharge": (15, 2),
        "tip": (-29, 0.5),
        "wall.yield_stress_mpa": (315, 20),
        "tie.yield_force": (1748, 100),
    },
    "coupled-pile": {
        "backfill.0.friction_angle": (35, 1.5),
        "backfill.1.cohesion": (55, 5),
        "foundation.1.friction_angle": (36, 1.5),
        "surcharge": (10, 2),
        "tip": (-17, 0.5),
        "wall.yield_stress_mpa": (295, 20),
        "tie.yield_stress_mpa": (440, 25),
        "anchor.push.tip_spt_n": (35, 4),
    },
}


@pytest.mark.parametrize("name", SCATTER)
def test_variants(scoreboard, name):
    keys = tomllib.loads((FOLDER / f"{name}.toml").read_text())
    wall, rng = qq.facility(keys), np.random.default_rng(5)
    vary = {key: rng.normal(*spread, COUNT) for key, spread in SCATTER[name].items()}

    def numpy_twin():
        blocks = [
            twin.critical(twin.changed(keys, {k: v[i : i + BLOCK] for k, v in vary.items()}))
            for i in range(0, COUNT, BLOCK)
        ]
        return {mode: np.concatenate([block[mode] for block in blocks]) for mode in blocks[0]}

    answers = scoreboard.race(
        f"Critical coefficients of 100,000 variants of {name}.toml",
        ours=lambda: qq.critical_coefficient(wall, vary=vary).by_mode,
        peers={"NumPy twin": numpy_twin},
        targets={"NumPy twin": 10},
        rounds=3,
    )
    for mode, kh in answers["ours"].items():
        np.testing.assert_allclose(kh, answers["NumPy twin"][mode], atol=1e-5)

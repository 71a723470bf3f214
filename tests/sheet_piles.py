"""The example sheet piles, and random ones, as the keys of their files."""

import tomllib

import numpy as np

import quayquake as qq
from packaged import FOLDER
from twins import sheet_pile as twin

VERTICAL, COUPLED = (
    tomllib.loads((FOLDER / f"{name}.toml").read_text()) for name in ("sheet-pile", "coupled-pile")
)


def wall(keys=VERTICAL, changes=None):
    return qq.facility(twin.changed(keys, changes or {}))


def random_keys(seed):
    """Sand and clay in any order, with the water and the tie anywhere."""
    rng = np.random.default_rng(seed)
    u = rng.uniform

    def soils(top):
        bottoms = top - np.cumsum(u(1, 9, rng.integers(1, 6)))
        bottoms[-1] = -99
        return [
            {"bottom": bottom, "unit_weight": u(15, 19), "saturated_unit_weight": u(16, 21)}
            | ({"cohesion": u(30, 120)} if u() < 0.35 else {"friction_angle": u(25, 42)})
            for bottom in bottoms
        ]

    seabed, front = u(-13, -3), u(-1, 1) if seed % 5 else u(-16, 5)
    changes = {
        "seabed": seabed, "tip": seabed - u(3, 18), "front_water": front,
        "residual_water": front + u(-2 * (seed % 3 == 0), 1.5), "surcharge": u(0, 30),
        "wall_friction_angle": u(0, 20), "tie.elevation": u(-2.5, 3), "tie.spacing": u(1.5, 4),
        "wall.section_modulus": u(1e-3, 1e-2), "backfill": soils(3),
    }  # fmt: skip
    if seed % 2:
        changes |= {"anchor.ground": rng.choice(["C", "S"]), "anchor.spt_n": u(2, 30)}
        return twin.changed(VERTICAL, changes)
    changes |= {
        "foundation": soils(seabed), "passive_wall_friction_angle": u(0, 20),
        "anchor.vertical_load": u(0, 900), "anchor.push.rake": u(5, 30),
        "anchor.pull.rake": u(0, 30), "anchor.pull.area": u(3e-3, 2e-2),
        "anchor.pull.moment": u(0, 200), "anchor.pull.section_modulus": 2e-3,
    }  # fmt: skip
    return twin.changed(COUPLED, changes)

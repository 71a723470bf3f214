"""From points of the unit cube to samples, each a record and a value for each uncertain key."""

from __future__ import annotations

import reprlib
from collections.abc import Mapping

import numpy as np

from quayquake._base import checks, limits
from quayquake._base.checks import Floats, Ints
from quayquake._base.errors import InputError
from quayquake.study.distributions import Distribution
from quayquake.study.joint import Correlation, Joint
from quayquake.study.sampling import Design


def joint_of(uncertain: Mapping[str, Distribution], correlation: Correlation | None) -> Joint:
    """The joint distribution of the argument `uncertain`."""
    if not isinstance(uncertain, Mapping):
        raise InputError(f"uncertain is {reprlib.repr(uncertain)}; expected keys and distributions")
    return Joint(uncertain, correlation)


def draw(joint: Joint, records: int, unit: Floats) -> tuple[Ints, dict[str, Floats]]:
    """The first dimension picks one of the `records`, and the others give the keys' values."""
    values = dict(zip(joint.names, joint.from_unit(unit[:, 1:]).T, strict=True))
    return (unit[:, 0] * records).astype(np.int64), values


def whole_design(joint: Joint, method: str, samples: int, seed: int) -> tuple[Design, Floats]:
    """A design to `draw` from and all of its points, for an analysis that holds them at once."""
    count = checks.integer("samples", samples, at_least=1, at_most=limits.BATCH)
    limits.result_size(count * (len(joint.names) + 4), "take fewer samples or uncertain keys")
    design = Design(method, count, seed, 1 + len(joint.names))
    return design, np.concatenate([design.block(i) for i in range(design.blocks)])

"""Samples of a facility and its motion, kept so that an analysis can use them more than once."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from quayquake._base import checks, limits
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import RangeWarning, warn
from quayquake._base.schema import numbers_of
from quayquake._base.variants import sampled_variants
from quayquake.damage.bedrock import response_settings
from quayquake.damage.ground import MOTION_SCALE, Ground
from quayquake.damage.samples import nominal_value
from quayquake.motion.batch import RecordBatch
from quayquake.study.distributions import Distribution
from quayquake.study.joint import Correlation, Joint
from quayquake.study.sampling import Design, Estimate, estimate
from quayquake.wall.analysis import checked_facility
from quayquake.wall.quay import Facility


class Draws:
    """For each sample a record, a scale, a variant of the wall and the keys of its ground."""

    def __init__(
        self,
        batch: RecordBatch,
        facility: Facility,
        uncertain: Mapping[str, Distribution],
        *,
        samples: int,
        seed: int,
        method: str,
        correlation: Correlation | None,
        motion_at: str | None,
        response: Mapping[str, Any] | None,
    ) -> None:
        self.name = checked_facility("facility", facility).name or "the facility"
        self.settings = response_settings([self.name], [facility], motion_at, response)
        self.ground = Ground(facility.profile)
        joint = Joint(uncertain, correlation)
        for key in joint.names:
            nominal_value(facility, key)
        count = checks.integer("samples", samples, at_least=1, at_most=limits.BATCH)
        self.design = design = Design(method, count, seed, 1 + len(joint.names))
        unit = np.concatenate([design.block(i) for i in range(design.blocks)])
        self.record: Ints = (unit[:, 0] * len(batch)).astype(np.int64)
        drawn = dict(zip(joint.names, joint.from_unit(unit[:, 1:]).T, strict=True))

        of_ground = {key: drawn.pop(key) for key in numbers_of(self.ground.keys) if key in drawn}
        self.walls = sampled_variants(facility, drawn)
        grounds = sampled_variants(self.ground.keys, of_ground)
        self.site = dict(grounds.columns)
        self.scale: Floats = self.site.pop(MOTION_SCALE, np.ones(count))
        columns = {**self.walls.columns, **grounds.columns}
        self.values = {key: columns[key] for key in joint.names}
        self.moved = {
            key: int(flags.sum()) for key, flags in {**self.walls.moved, **grounds.moved}.items()
        }
        if counts := ", ".join(f"{n} of {key}" for key, n in self.moved.items()):
            warn(f"of {count} samples, some were moved into their range: {counts}", RangeWarning)


def share(design: Design, failed: Bools) -> Estimate:
    """The probability that flags, one for each sample of `design`, estimate."""
    block = np.arange(design.samples) // design.block_size
    return estimate(design.method, np.bincount(block, failed), np.bincount(block))

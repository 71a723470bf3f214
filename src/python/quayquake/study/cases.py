"""One facility at one point of a sweep."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Final

import numpy as np

from quayquake._base.checks import Floats, Ints
from quayquake._base.errors import InputError, at
from quayquake._base.schema import numbers_of
from quayquake._base.variants import one_variant, variants
from quayquake.acting.formulas import Formula
from quayquake.damage.ground import MOTION_SCALE, Ground
from quayquake.damage.samples import nominal_value
from quayquake.damage.setting import formula_for
from quayquake.study.distributions import Distribution, Spec, from_specs
from quayquake.study.draws import draw
from quayquake.study.joint import Joint
from quayquake.wall.quay import Facility, renamed

FORMULA: Final = "formula"


@dataclass(frozen=True, eq=False)
class Case:
    """What a row of a study's summary is about."""

    #: With its name, and with the swept values that are its own keys.
    facility: Facility
    formula: Formula
    point: Mapping[str, Any]
    #: The swept keys of the ground and the motion, which no facility holds.
    fixed: Mapping[str, float]
    #: By uncertain key, a distribution or a `Spec` that has its mean.
    laws: Mapping[str, Any]

    @property
    def keys(self) -> tuple[str, ...]:
        """The keys that `draw` gives."""
        return tuple({**self.laws, **self.fixed})

    @property
    def laws_key(self) -> object:
        """Equal for those cases of a study that have the same distributions."""
        return tuple(law.mean for law in self.laws.values() if isinstance(law, Spec))

    def variables(self) -> dict[str, Distribution]:
        """The distribution of each uncertain key."""
        specs = {key: law for key, law in self.laws.items() if isinstance(law, Spec)}
        with at(self.facility.name):
            return {**self.laws, **from_specs(specs, self.facility)}

    def draw(self, joint: Joint, records: int, unit: Floats) -> tuple[Ints, dict[str, Floats]]:
        """What a `Sampler` takes, at points of the unit cube."""
        record, values = draw(joint, records, unit)
        for key, value in self.fixed.items():
            if key not in values:
                values[key] = np.full(len(unit), value)
            elif key == MOTION_SCALE:
                values[key] = values[key] * value
        return record, values


def make_case(
    name: str,
    wall: Facility,
    point: Mapping[str, Any],
    uncertain: Mapping[str, Any],
    formula: str | Formula | None,
) -> Case:
    """`wall` at `point`. A swept value that no file could hold is refused."""
    numbers = {key: value for key, value in point.items() if key != FORMULA}
    known, fixed = numbers_of(wall), {}
    try:
        for key in numbers:
            nominal_value(wall, key)
            if key not in known:
                fixed[key] = numbers[key]
        own = {key: value for key, value in numbers.items() if key in known}
        swept = one_variant(wall, own)
        if fixed:
            variants(Ground(wall.profile).keys, fixed)
    except InputError as error:
        raise InputError(f"in the sweep, {error}") from None
    wall = renamed(swept, name)

    laws = dict(uncertain)
    for key, law in uncertain.items():
        mean = nominal_value(wall, key)
        mean = mean if key == MOTION_SCALE else fixed.get(key, mean)
        if isinstance(law, Spec) and law.mean is None and mean is not None:
            mean *= 1.0 if law.bias is None else law.bias
            laws[key] = law.model_copy(update={"mean": mean, "bias": None})
    return Case(wall, formula_for(wall, point.get(FORMULA, formula)), point, fixed, laws)

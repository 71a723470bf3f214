"""What joins a facility to a formula, for pairs and for samples alike."""

from collections.abc import Mapping, Sequence

import numpy as np

from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError, RangeWarning, warn
from quayquake._base.variants import Variants
from quayquake.acting.coefficient import WallSites
from quayquake.acting.formulas import Formula, as_formula
from quayquake.damage.ground import Ground
from quayquake.damage.names import first_few
from quayquake.wall.quay import Facility


def is_damaged(acting: Floats, critical: Floats) -> Bools:
    """Equal coefficients count as damage, as in the tables of Fukunaga et al. (2016)."""
    return acting >= critical


def formula_for(wall: Facility, formula: str | Formula | None) -> Formula:
    """The formula asked for, else the wall's own, else the one named like its type."""
    return as_formula((wall.formula or wall.type) if formula is None else formula)


def _column(batch: Variants[Facility], key: str, value: float | None) -> Floats:
    return batch.flat(batch.columns.get(key, np.float64(value)))  # type: ignore[arg-type]


def wall_sites(
    name: str,
    batch: Variants[Facility],
    formula: Formula,
    ground: Ground,
    values: Mapping[str, Floats],
) -> WallSites:
    """The height, periods and allowable displacement of each variant.

    `values` are the sampled keys of the ground. A period that is given counts in place of the
    profile's, and changes with the ground in the proportion that the profile's does.
    """
    wall = batch.model
    height = _column(batch, "crown", wall.crown) - _column(batch, "seabed", wall.seabed)
    periods, stretch = None, None
    found = []
    for i, (key, value, weight) in enumerate(
        (
            ("site.t_back", wall.site.t_back, formula.b_back),
            ("site.t_under", wall.site.t_under, formula.b_under),
        )
    ):
        if value is not None or key in batch.columns:
            found.append(_column(batch, key, value or 0.0))
            if values:
                stretch = ground.stretch(height, values) if stretch is None else stretch
                found[i] = found[i] * stretch[i]
        elif wall.profile is not None:
            periods = ground.periods(height, values) if periods is None else periods
            found.append(periods[i])
        elif weight:
            raise InputError(
                f"{name}: {key} is missing; the formula {formula.name} needs it, or a site.profile"
            )
        else:
            found.append(np.zeros(height.size))
    allowable_cm = _column(batch, "allowable_cm", wall.allowable_cm or formula.allowable_cm)
    return WallSites(height, found[0], found[1], allowable_cm)


def outside_range(
    names: Sequence[str], walls: Sequence[Facility], formulas: Sequence[Formula]
) -> Bools:
    """Which walls stand in a depth of water that their formula was not fitted for. It warns."""
    faults = {}
    for i, (name, wall, formula) in enumerate(zip(names, walls, formulas, strict=True)):
        depth = round(wall.front_water - wall.seabed, 6)
        least, most = formula.depth_min or 0.0, formula.depth_max or np.inf
        if not least <= max(depth, 0.0) <= most:
            faults[i] = (
                f"{name} stands in {depth:g} m of water, "
                f"and the formula {formula.name} was fitted for {least:g} to {most:g} m"
            )
    if faults:
        warn(first_few(list(faults.values())), RangeWarning)
    return np.isin(np.arange(len(walls)), list(faults))

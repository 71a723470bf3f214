"""The verdict for every pair of a record and a facility."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError
from quayquake._base.result import Result, long_table, shaped
from quayquake._base.variants import Variants
from quayquake.acting.coefficient import WallSites, coefficients
from quayquake.acting.filters import filter_shape
from quayquake.acting.formulas import Formula
from quayquake.acting.peaks import peaks_of
from quayquake.damage.setting import (
    check_motion_at,
    formula_for,
    is_damaged,
    outside_range,
    wall_sites,
)
from quayquake.motion.batch import Records, record_batch
from quayquake.wall.analysis import checked_facility, critical_coefficient
from quayquake.wall.quay import Facility

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Verification(Result):
    """Verdicts. `acting` and `damaged` are records by facilities; the rest is by facility."""

    records: tuple[str, ...]
    facilities: tuple[str, ...]
    acting: Floats
    critical: Floats
    #: Whether the acting coefficient reaches the critical one.
    damaged: Bools
    #: The mode that sets the critical coefficient.
    mode: NDArray[np.str_]
    formula: NDArray[np.str_]
    #: Whether the depth of water is outside what the formula was fitted for.
    out_of_range: Bools
    #: Whether the critical coefficient is the point at which the earth pressure has no solution.
    no_wedge: Bools

    def to_frame(self) -> pd.DataFrame:
        """A row for each pair."""
        pairs = (len(self.records), len(self.facilities))
        by_facility = ("mode", "formula", "out_of_range", "no_wedge")
        return long_table(
            {"record": self.records},
            {"facility": self.facilities},
            acting=self.acting,
            critical=np.broadcast_to(self.critical, pairs),
            damaged=self.damaged,
            **{name: np.broadcast_to(vars(self)[name], pairs) for name in by_facility},
        )


def verify(
    records: Records,
    facilities: Facility | Iterable[Facility],
    *,
    motion_at: str | None = None,
    formula: str | Formula | None = None,
    clamp: bool = False,
    dt: float | None = None,
    threads: int | None = None,
) -> Verification:
    """Whether each record damages each facility: acting ≥ critical (Fukunaga et al. 2016).

    `formula` replaces the facilities' own. `clamp=True` keeps the acting coefficient within 0.05 to
    0.25 and caps the critical one at 0.25, as the paper does.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> near, far = (qq.synthetic_record(7.5, km, seed=1) for km in (10, 150))
    >>> verify([near, far], wall).damaged
    array([ True, False])
    """
    batch = record_batch(records, dt)
    walls, axis = facility_list(facilities)
    names = tuple(wall.name or f"facility {i}" for i, wall in enumerate(walls))
    check_motion_at(motion_at)
    formulas = [formula_for(wall, formula) for wall in walls]
    sites = np.concatenate(list(map(wall_sites, names, map(Variants, walls), formulas)), axis=1)
    out_of_range = outside_range(names, walls, formulas)

    # Built-in formulas are shared objects, so a thousand walls make a few groups.
    groups: dict[int, list[int]] = {}
    for i, each in enumerate(formulas):
        groups.setdefault(id(each), []).append(i)
    shapes = [filter_shape("filter", formulas[first].filter) for first, *_ in groups.values()]
    peak, srss = peaks_of(batch, shapes, threads)
    acting = np.empty((len(batch), len(walls)))
    for g, members in enumerate(groups.values()):
        chosen, group = formulas[members[0]], WallSites(*sites[:, members])
        kh = coefficients(chosen, peak[:, g], srss[:, g], group, clamp=clamp, threads=threads)
        acting[:, members] = kh.reshape(len(batch), -1)

    failure = critical_coefficient(walls, threads=threads)
    critical = np.minimum(failure.kh, [f.kh_max for f in formulas]) if clamp else failure.kh
    return Verification(
        records=batch.names,
        facilities=names,
        acting=shaped(acting, batch.shape + axis),
        critical=shaped(critical, axis),
        damaged=shaped(is_damaged(acting, critical), batch.shape + axis),
        mode=shaped(failure.mode, axis),
        formula=shaped(np.array([f.name for f in formulas]), axis),
        out_of_range=shaped(out_of_range, axis),
        no_wedge=shaped(failure.no_wedge, axis),
    )


def facility_list(facilities: object) -> tuple[list[Facility], tuple[int, ...]]:
    """The `facilities` argument as a list, and the axis that it adds to a result."""
    if isinstance(facilities, Facility | str | Mapping) or not isinstance(facilities, Iterable):
        return [checked_facility("facilities", facilities)], ()
    walls = [checked_facility(f"facilities[{i}]", item) for i, item in enumerate(facilities)]
    if not walls:
        raise InputError("facilities is empty; expected at least one wall")
    return walls, (len(walls),)

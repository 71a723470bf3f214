"""The verdict for every pair of a record and a facility."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from quayquake._base import limits
from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError
from quayquake._base.result import Result, long_table, shaped
from quayquake._base.variants import Variants
from quayquake.acting.coefficient import WallSites, coefficients
from quayquake.acting.filters import Shape, filter_shape
from quayquake.acting.formulas import Formula
from quayquake.acting.peaks import distinct_shapes, peaks_of
from quayquake.damage.bedrock import (
    RUN_FIELDS,
    Liquefaction,
    Runs,
    flags_of,
    liquefaction_chart,
    response_settings,
    surface_peaks,
)
from quayquake.damage.flags import counted, warn_of_flags
from quayquake.damage.ground import Ground, shared_grounds
from quayquake.damage.names import facility_names
from quayquake.damage.setting import formula_for, is_damaged, outside_range, wall_sites
from quayquake.motion.batch import RecordBatch, Records, record_batch
from quayquake.site.engine import Columns, Jobs, Settings
from quayquake.site.liquefy import profile_samples
from quayquake.site.resistance import LiquefactionChart
from quayquake.site.response import NUMBERS_OF_A_RUN
from quayquake.wall.analysis import checked_facility, critical_coefficient
from quayquake.wall.quay import Facility

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Verification(Result):
    """Verdicts. `acting`, `damaged` and the site responses are by pair; the rest is by facility."""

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
    #: The natural periods in s that the formula was given.
    t_back: Floats = field(repr=False)
    t_under: Floats = field(repr=False)
    #: From bedrock, the number of pairs that are "not_converged", of "large_strain" and,
    #: if any ground was assessed, whose ground "liquefies".
    flagged: Mapping[str, int]
    #: From here on the site responses, None for records at the surface. The peak there, in Gal.
    pga: Floats | None = field(default=None, repr=False)
    #: The largest shear strain of any layer, as a ratio.
    max_strain: Floats | None = field(default=None, repr=False)
    converged: Bools | None = field(default=None, repr=False)
    #: Whether the strain passes 1 %, beyond which the site response is not to be trusted.
    large_strain: Bools | None = field(default=None, repr=False)
    #: From here on None unless some facility's ground was assessed for liquefaction. Which were.
    assessed: Bools | None = field(default=None, repr=False)
    #: The least F_L of the ground of each pair, or NaN where it was not assessed.
    fl: Floats | None = field(default=None, repr=False)
    #: Whether that is 1 or less. The seismic coefficient method does not hold for such a pair.
    liquefies: Bools | None = field(default=None, repr=False)
    #: Whether F_L is from the default line, an approximation of the standard's chart.
    fl_approximate: bool | None = field(default=None, repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each pair."""
        pairs = (len(self.records), len(self.facilities))
        by_facility = ("mode", "formula", "out_of_range", "no_wedge", "t_back", "t_under")
        of_runs = {name: vars(self)[name] for name in RUN_FIELDS if vars(self)[name] is not None}
        if self.assessed is not None:
            of_runs["assessed"] = np.broadcast_to(self.assessed, pairs)
            of_runs["fl_approximate"] = self.fl_approximate
        return long_table(
            {"record": self.records},
            {"facility": self.facilities},
            acting=self.acting,
            critical=np.broadcast_to(self.critical, pairs),
            damaged=self.damaged,
            **{name: np.broadcast_to(vars(self)[name], pairs) for name in by_facility},
            **of_runs,
        )


def verify(
    records: Records,
    facilities: Facility | Iterable[Facility],
    *,
    motion_at: str | None = None,
    response: Mapping[str, Any] | None = None,
    formula: str | Formula | None = None,
    clamp: bool = False,
    liquefaction: Liquefaction = True,
    dt: float | None = None,
    threads: int | None = None,
) -> Verification:
    """Whether each record damages each facility: acting ≥ critical (Fukunaga et al. 2016).

    `motion_at` is "surface", or "bedrock" for outcrop motions (2E) under each facility's profile.
    It must be given if a facility has a profile. `response` holds keywords of `site_response`, such
    as {"method": "fdel"}.

    `formula` replaces the facilities' own. `clamp=True` keeps the acting coefficient within 0.05 to
    0.25 and caps the critical one at 0.25, as the paper does.

    From bedrock, a pair whose ground would liquefy is flagged, if its profile has N, fines and a
    water table. `liquefaction` is the chart for that, True for the approximate line, or False.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> near, far = (qq.synthetic_record(7.5, km, seed=1) for km in (10, 150))
    >>> verify([near, far], wall).damaged
    array([ True, False])
    """
    batch = record_batch(records, dt)
    walls, axis = facility_list(facilities)
    names = facility_names(walls)
    settings = response_settings(names, walls, motion_at, response)
    numbers = len(batch) * len(walls) * (NUMBERS_OF_A_RUN if settings else 1)
    limits.result_size(numbers, "take fewer records or facilities at a time")
    chart = liquefaction_chart(liquefaction)
    formulas = [formula_for(wall, formula) for wall in walls]
    grounds = shared_grounds(wall.profile for wall in walls)
    sites = np.concatenate(
        [
            wall_sites(name, Variants(wall), each, ground, {})
            for name, wall, each, ground in zip(names, walls, formulas, grounds, strict=True)
        ],
        axis=1,
    )
    out_of_range = outside_range(names, walls, formulas)

    # Built-in formulas are shared objects, so a thousand walls make a few groups.
    groups: dict[tuple[int, Ground | None], list[int]] = {}
    for i, each in enumerate(formulas):
        groups.setdefault((id(each), grounds[i] if settings else None), []).append(i)
    shapes = [filter_shape("filter", formulas[first].filter) for first, *_ in groups.values()]
    if settings is None:
        (peak, srss), by_group = peaks_of(batch, shapes, threads), None
    else:
        under = [grounds[first] for first, *_ in groups.values()]
        peak, srss, by_group = _from_bedrock(batch, under, shapes, settings, chart, threads)
    acting, group_of = np.empty((len(batch), len(walls))), np.empty(len(walls), np.int64)
    for g, members in enumerate(groups.values()):
        chosen, group = formulas[members[0]], WallSites(*sites[:, members])
        kh = coefficients(chosen, peak[:, g], srss[:, g], group, clamp=clamp, threads=threads)
        acting[:, members], group_of[members] = kh.reshape(len(batch), -1), g
    runs = by_group and Runs._make(each[:, group_of] for each in by_group)
    by_pair = runs.columns() if runs else {}
    of_ground: dict[str, Any] = {k: shaped(v, batch.shape + axis) for k, v in by_pair.items()}
    if chart and "fl" in by_pair:
        of_ground["assessed"] = shaped(~np.isnan(by_pair["fl"][0]), axis)
        of_ground["fl_approximate"] = chart.approximate
    flagged = counted(flags_of(runs))
    what = f"{acting.size:,} pair{'s' * (acting.size > 1)}"
    warn_of_flags(what, flagged, fl_approximate=of_ground.get("fl_approximate"))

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
        t_back=shaped(WallSites(*sites).t_back, axis),
        t_under=shaped(WallSites(*sites).t_under, axis),
        flagged=flagged,
        **of_ground,
    )


def _from_bedrock(
    batch: RecordBatch,
    grounds: Sequence[Ground],
    shapes: Sequence[Shape],
    settings: Settings,
    chart: LiquefactionChart | None,
    threads: int | None,
) -> tuple[Floats, Floats, Runs]:
    """Each record through `grounds[i]` and then `shapes[i]`, in arrays of records by i.

    A record passes once through each distinct ground, and then through only the shapes that the
    ground is paired with.
    """
    batch.check_finite()
    distinct, shape_of = distinct_shapes(shapes)
    users: dict[Ground, list[int]] = {}
    for i, ground in enumerate(grounds):
        users.setdefault(ground, []).append(i)
    calls: dict[tuple[tuple[int, ...], bool], list[Ground]] = {}
    for ground, members in users.items():
        needed = tuple(sorted({shape_of[i] for i in members}))
        calls.setdefault((needed, chart is not None and ground.can_be_assessed), []).append(ground)

    size = (len(batch), len(grounds))
    peak, srss, runs = np.empty(size), np.empty(size), Runs.empty(size)
    for (needed, assess), chosen in calls.items():
        record, column = np.indices((len(batch), len(chosen)), np.int64).reshape(2, -1)
        jobs, filters = Jobs(record, column, np.ones(record.size)), [distinct[s] for s in needed]
        profiles = [each.profile for each in chosen if each.profile is not None]
        tests = profile_samples(profiles, chart) if chart and assess else None
        found = surface_peaks(batch, Columns.of(profiles), jobs, tests, settings, filters, threads)
        for c, ground in enumerate(chosen):
            rows = slice(c, None, len(chosen))
            for i in users[ground]:
                at = rows, needed.index(shape_of[i])
                peak[:, i], srss[:, i] = found[0][at], found[1][at]
                runs.put((..., i), found[2], rows)
    return peak, srss, runs


def facility_list(facilities: object) -> tuple[list[Facility], tuple[int, ...]]:
    """The `facilities` argument as a list, and the axis that it adds to a result."""
    if isinstance(facilities, Facility | str | Mapping) or not isinstance(facilities, Iterable):
        return [checked_facility("facilities", facilities)], ()
    walls = [checked_facility(f"facilities[{i}]", item) for i, item in enumerate(facilities)]
    if not walls:
        raise InputError("facilities is empty; expected at least one wall")
    return walls, (len(walls),)

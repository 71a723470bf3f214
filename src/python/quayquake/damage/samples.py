"""The verdict for samples: each is one record, scaled, on one variant of a facility."""

from __future__ import annotations

import copy
import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError, suggestion, without_range_warnings
from quayquake._base.schema import numbers_of
from quayquake._base.variants import Variants, nominal, sampled_variants, variable_keys
from quayquake.acting.coefficient import coefficients
from quayquake.acting.filters import filter_shape
from quayquake.acting.formulas import Formula
from quayquake.damage.bedrock import (
    Liquefaction,
    Runs,
    flags_of,
    liquefaction_chart,
    response_settings,
)
from quayquake.damage.ground import MOTION_SCALE, Ground, is_of_ground
from quayquake.damage.setting import formula_for, is_damaged, outside_range, wall_sites
from quayquake.damage.surface import surface_motions
from quayquake.motion.batch import Records, record_batch
from quayquake.site.engine import Settings
from quayquake.site.resistance import LiquefactionChart
from quayquake.wall.analysis import checked_facility, critical_of
from quayquake.wall.quay import Facility


def _nominal(facility: Facility, ground: Ground, key: str) -> float | None:
    if isinstance(key, str):
        owner = ground.keys if is_of_ground(key) else facility
        if key in (known := numbers_of(owner)):
            if reason := owner._why_fixed(key):
                raise InputError(f"{key} cannot be varied: {reason}")
            if known[key] is None and facility.profile and key.startswith("site.t_"):
                height = np.array([facility.crown - facility.seabed])
                return float(ground.periods(height, {})[int(key == "site.t_under"), 0])
            return known[key]
        if key.startswith("site.profile"):
            last, index = len(ground.keys.site.profile) - 1, (key + ".").split(".")[2]
            if last < 0:
                raise InputError(f"{key} is not a key here: the facility has no profile")
            if index.isdecimal() and int(index) > last:
                raise InputError(f"{key} is not a key here: site.profile counts from 0 to {last}")
        elif key.partition(".")[0] in vars(facility).keys() - {"site"}:
            return nominal(facility, key)
    options = [*variable_keys(ground.keys), *variable_keys(facility)]
    raise InputError(f"{key} is not a numeric key; {suggestion(key, options)}")


def nominal_value(facility: Facility, key: str) -> float | None:
    """The value that an uncertain key has when it is not sampled, or None if it has none."""
    return _nominal(facility, Ground(facility.profile), key)


class Varied(NamedTuple):
    """Drawn values, sorted by what they change. Those out of range are moved to the limit."""

    walls: Variants[Facility]
    #: The keys of the ground and the motion.
    ground: Mapping[str, Floats]
    #: Every key, in the order drawn.
    values: Mapping[str, Floats]
    #: Of each key that had samples out of range, which ones.
    moved: Mapping[str, Bools]


class Subject:
    """A facility whose `keys` are to be sampled, and how the records reach it."""

    def __init__(
        self,
        facility: Facility,
        keys: Iterable[str],
        motion_at: str | None,
        response: Mapping[str, Any] | None,
        liquefaction: Liquefaction,
    ) -> None:
        self.facility, self.keys = checked_facility("facility", facility), tuple(keys)
        self.ground = Ground(facility.profile)
        for key in self.keys:
            _nominal(facility, self.ground, key)
        #: None for records at the surface.
        self.settings: Settings | None = response_settings(
            [self.name], [facility], motion_at, response
        )
        chart = liquefaction_chart(liquefaction)
        #: None unless the ground is assessed for liquefaction.
        self.chart: LiquefactionChart | None = (
            chart if self.settings and self.ground.can_be_assessed else None
        )

    @property
    def name(self) -> str:
        return self.facility.name or "the facility"

    @property
    def fl_approximate(self) -> bool | None:
        """Whether F_L is from the default line. None if there is no F_L."""
        return self.chart.approximate if self.chart else None

    def varied(self, drawn: Mapping[str, Floats]) -> Varied:
        """The variants that `drawn`, a column for each key, make of the wall and its ground."""
        of_ground = {key: each for key, each in drawn.items() if is_of_ground(key)}
        of_wall = {key: each for key, each in drawn.items() if key not in of_ground}
        walls = sampled_variants(self.facility, of_wall)
        grounds = sampled_variants(self.ground.keys, of_ground)
        values = {**walls.columns, **grounds.columns}
        in_order = {key: values[key] for key in drawn}
        return Varied(walls, grounds.columns, in_order, {**walls.moved, **grounds.moved})


class Critical(NamedTuple):
    """The critical coefficients of samples, after any cap."""

    kh: Floats
    by_mode: Mapping[str, Floats]
    mode: NDArray[np.str_]
    no_wedge: Bools


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Flat arrays, with an item for each sample. The first two are those of `Varied`."""

    values: Mapping[str, Floats]
    moved: Mapping[str, Bools]
    acting: Floats
    critical: Floats
    by_mode: Mapping[str, Floats]
    mode: NDArray[np.str_]
    no_wedge: Bools
    #: The site responses, if the records are at the bedrock.
    runs: Runs | None

    @property
    def damaged(self) -> Bools:
        return is_damaged(self.acting, self.critical)

    @property
    def flags(self) -> dict[str, Bools]:
        """Which samples are in doubt, by cause."""
        return {"no_wedge": self.no_wedge, **flags_of(self.runs)}


class VerifyKeywords(TypedDict, total=False):
    """The keywords of `verify`, which whatever samples a facility hands on to its `Sampler`."""

    motion_at: str | None
    response: Mapping[str, Any] | None
    formula: str | Formula | None
    clamp: bool
    liquefaction: Liquefaction
    dt: float | None
    threads: int | None


def check_keywords(caller: str, keywords: Iterable[str]) -> None:
    """Refuse a keyword that `verify` lacks, in the name of the function that it was given to."""
    known = VerifyKeywords.__annotations__
    for word in keywords:
        if word not in known:
            close = difflib.get_close_matches(word, known, n=1)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            raise TypeError(f"{caller}() got an unexpected keyword argument {word!r}{hint}")


class Sampler(Subject):
    """Records and a facility, with all that no sample changes worked out once.

    It pickles, and a call changes no result, so calls may come in any order and from anywhere.
    It flags samples, and leaves it to the caller to count them and warn.
    """

    def __init__(
        self,
        records: Records,
        facility: Facility,
        keys: Iterable[str],
        *,
        motion_at: str | None = None,
        response: Mapping[str, Any] | None = None,
        formula: str | Formula | None = None,
        clamp: bool = False,
        liquefaction: Liquefaction = True,
        dt: float | None = None,
        threads: int | None = None,
    ) -> None:
        super().__init__(facility, keys, motion_at, response, liquefaction)
        self.clamp, self.threads = clamp, threads
        self._take(facility, formula_for(facility, formula))
        batch = record_batch(records, dt)
        self.records = batch.names
        shape = filter_shape("filter", self.formula.filter)
        of_ground = filter(is_of_ground, self.keys)
        self._surface = surface_motions(
            batch, self.ground, of_ground, self.settings, shape, threads, self.chart
        )

    def for_facility(self, facility: Facility, formula: Formula) -> Sampler:
        """A sampler that shares this one's motions, so it must have the same profile and filter."""
        other = copy.copy(self)
        other._take(facility, formula)
        return other

    def _take(self, facility: Facility, formula: Formula) -> None:
        self.facility, self.formula = facility, formula
        self.out_of_range = bool(outside_range([self.name], [facility], [formula])[0])

    def __call__(self, record: Ints, drawn: Mapping[str, Floats]) -> Outcomes:
        """The outcome of sample i, which is of record `record[i]` and the values `drawn[key][i]`.

        `drawn` has the keys that the sampler was made for.
        """
        if drawn.keys() != set(self.keys):
            raise InputError(f"the sampled keys are {list(drawn)}; expected {list(self.keys)}")
        walls, ground, values, moved = self.varied({key: drawn[key] for key in self.keys})
        acting, runs = self.acting(record, walls, ground)
        return Outcomes(values, moved, acting, *self.critical(walls, record.size), runs)

    def acting(
        self, record: Ints, walls: Variants[Facility], ground: Mapping[str, Floats]
    ) -> tuple[Floats, Runs | None]:
        """The acting coefficient of each sample, and from bedrock its site response."""
        of_site = {key: each for key, each in ground.items() if key != MOTION_SCALE}
        each = walls.broadcast("samples", np.empty(record.shape))
        sites = wall_sites(self.name, each, self.formula, self.ground, of_site)
        peak, srss, runs = self._surface(record, ground)
        kh = coefficients(
            self.formula, peak, srss, sites, clamp=self.clamp, threads=self.threads, paired=True
        )
        return kh[0], runs

    def critical(self, walls: Variants[Facility], count: int) -> Critical:
        """Of each of `count` samples, though walls that do not vary are searched only once."""
        with without_range_warnings("the earth pressure behind"):
            failure = critical_of(walls, self.threads)
        cap = self.formula.kh_max if self.clamp else np.inf

        def capped(kh: Floats) -> Floats:
            return np.broadcast_to(np.minimum(kh, cap), count)

        return Critical(
            capped(failure.kh),
            {mode: capped(kh) for mode, kh in failure.by_mode.items()},
            np.broadcast_to(failure.mode, count),
            np.broadcast_to(failure.no_wedge, count),
        )

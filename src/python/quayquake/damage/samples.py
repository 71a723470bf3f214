"""The verdict for samples: each is one record, scaled, on one variant of a facility."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError, suggestion
from quayquake._base.schema import numbers_of
from quayquake._base.variants import nominal, sampled_variants, variable_keys
from quayquake.acting.coefficient import coefficients
from quayquake.acting.filters import filter_shape
from quayquake.acting.formulas import Formula
from quayquake.damage.bedrock import Runs, response_settings
from quayquake.damage.ground import MOTION_SCALE, Ground
from quayquake.damage.setting import formula_for, is_damaged, outside_range, wall_sites
from quayquake.damage.surface import surface_motions
from quayquake.motion.batch import Records, record_batch
from quayquake.wall.analysis import checked_facility, critical_of
from quayquake.wall.quay import Facility


def _name(facility: Facility) -> str:
    return facility.name or "the facility"


def _is_of_ground(key: str) -> bool:
    return key.startswith(("motion", "site.vs_", "site.profile"))


def _nominal(facility: Facility, ground: Ground, key: str) -> float | None:
    if isinstance(key, str):
        owner = ground.keys if _is_of_ground(key) else facility
        if key in (known := numbers_of(owner)):
            if reason := owner.why_fixed(key):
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


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Flat arrays, with an item for each sample."""

    #: The sampled keys, after any move to a limit.
    values: Mapping[str, Floats]
    #: Of each key that had samples out of range, which ones.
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


class Sampler:
    """Records and a facility, with all that no sample changes worked out once.

    It pickles, and a call changes nothing in it, so calls may come in any order and from anywhere.
    The keywords are those of `verify`.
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
        dt: float | None = None,
        threads: int | None = None,
    ) -> None:
        checked_facility("facility", facility)
        self.keys = tuple(keys)
        self._ground = Ground(facility.profile)
        for key in self.keys:
            _nominal(facility, self._ground, key)
        settings = response_settings([_name(facility)], [facility], motion_at, response)
        self.clamp, self.threads = clamp, threads
        self._take(facility, formula_for(facility, formula))
        batch = record_batch(records, dt)
        self.records = batch.names
        shape = filter_shape("filter", self.formula.filter)
        of_ground = filter(_is_of_ground, self.keys)
        self._surface = surface_motions(batch, self._ground, of_ground, settings, shape, threads)

    def for_facility(self, facility: Facility, formula: Formula) -> Sampler:
        """A sampler that shares this one's motions, so it must have the same profile and filter."""
        other = copy.copy(self)
        other._take(facility, formula)
        return other

    def _take(self, facility: Facility, formula: Formula) -> None:
        self.facility, self.name, self.formula = facility, _name(facility), formula
        self.out_of_range = bool(outside_range([self.name], [facility], [formula])[0])

    def __call__(self, record: Ints, drawn: Mapping[str, Floats]) -> Outcomes:
        """The outcome of sample i, which is of record `record[i]` and the values `drawn[key][i]`.

        `drawn` has the keys that the sampler was made for.
        """
        if drawn.keys() != set(self.keys):
            raise InputError(f"the sampled keys are {list(drawn)}; expected {list(self.keys)}")
        of_wall = {key: drawn[key] for key in self.keys if not _is_of_ground(key)}
        of_ground = {key: drawn[key] for key in self.keys if _is_of_ground(key)}
        walls = sampled_variants(self.facility, of_wall)
        grounds = sampled_variants(self._ground.keys, of_ground)
        of_site = {key: each for key, each in grounds.columns.items() if key != MOTION_SCALE}

        each = walls.broadcast("samples", np.empty(record.shape))
        sites = wall_sites(self.name, each, self.formula, self._ground, of_site)
        peak, srss, runs = self._surface(record, grounds.columns)
        acting = coefficients(
            self.formula, peak, srss, sites, clamp=self.clamp, threads=self.threads, paired=True
        )[0]
        failure = critical_of(walls, self.threads)
        cap = self.formula.kh_max if self.clamp else np.inf

        def capped(kh: Floats) -> Floats:
            return np.broadcast_to(np.minimum(kh, cap), record.shape)

        values = {**walls.columns, **grounds.columns}
        return Outcomes(
            values={key: values[key] for key in self.keys},
            moved={**walls.moved, **grounds.moved},
            acting=acting,
            critical=capped(failure.kh),
            by_mode={mode: capped(kh) for mode, kh in failure.by_mode.items()},
            mode=np.broadcast_to(failure.mode, record.shape),
            no_wedge=np.broadcast_to(failure.no_wedge, record.shape),
            runs=runs,
        )

"""A facility's ground and motion under sampling: their keys, layers and natural periods."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Annotated, Final

import numpy as np
from pydantic import Field

from quayquake._base.checks import Floats, Ints
from quayquake._base.schema import Schema, unchecked
from quayquake.site import Profile
from quayquake.site.boring import MAX_DEPTH, Boring, from_profile
from quayquake.site.engine import Columns, Jobs, Samples
from quayquake.site.liquefy import has_data
from quayquake.site.profile import WATER_UNIT_WEIGHT
from quayquake.site.resistance import LiquefactionChart

MOTION_SCALE: Final = "motion.scale"
VS_SCALE: Final = "site.vs_scale"
VS_Z: Final = "site.vs_z"

#: The columns of a table of layers.
_THICKNESS, _UNIT_WEIGHT, _VS, _DAMPING = range(4)
_COLUMN: Final = {
    "thickness": _THICKNESS,
    "unit_weight": _UNIT_WEIGHT,
    "vs": _VS,
    "damping": _DAMPING,
}
#: The standard deviation of ln Vs over its mean (NILIM Technical Note 378, equation 1).
_LOG_SCATTER: Final = 0.05
_SLOWEST, _FASTEST = 1.0, 1e4
#: The numbers in one table of sampled layers, which bounds the memory of a simulation.
_MOST_NUMBERS: Final = 2**20
#: In kPa. Sampled ground that is lighter than water gets this effective stress.
_LEAST_STRESS: Final = 1e-3


def is_of_ground(key: str) -> bool:
    """Whether an uncertain key is one of `GroundKeys`, and not a number of the facility."""
    return key.startswith(("motion", "site.vs_", "site.profile"))


class _Stratum(Schema):
    """A layer as the user gave it, before any splitting."""

    thickness: Annotated[float, Field(gt=0, le=1e4)]
    unit_weight: Annotated[float, Field(ge=1, le=100)]
    vs: Annotated[float, Field(ge=_SLOWEST, le=_FASTEST)]
    damping: Annotated[float, Field(ge=0, lt=0.5)]
    has_curves: bool


class _Site(Schema):
    vs_scale: Annotated[float, Field(ge=0.01, le=100)] = 1.0
    vs_z: Annotated[float, Field(ge=-10, le=10)] = 0.0
    profile: tuple[_Stratum, ...] = ()


class _Motion(Schema):
    scale: Annotated[float, Field(ge=0)] = 1.0


class GroundKeys(Schema):
    """The uncertain keys that are not numbers of a facility file, with their values and limits."""

    motion: _Motion = _Motion()
    site: _Site = _Site()

    def _why_fixed(self, key: str) -> str | None:
        layers = self.site.profile
        match key.split("."):
            case ["site", "vs_z"] if not layers:
                return f"the facility has no profile; {VS_SCALE} needs none"
            case ["site", "profile", i, "thickness"] if int(i) == len(layers) - 1:
                return "the last layer is the half-space"
            case ["site", "profile", i, "damping"] if layers[int(i)].has_curves:
                return "the layer's curves give its damping"
        return None


class Ground:
    """A profile, or the lack of one, and what sampled keys make of it."""

    def __init__(self, profile: Profile | None) -> None:
        self.profile = profile
        self.columns = None if profile is None else Columns.of([profile])
        #: Thickness, unit weight, Vs and damping of each layer; the last is the half-space.
        self.table = np.empty((0, 4)) if self.columns is None else self.columns.table
        self._origin = np.array(() if profile is None else profile.origin, np.int64)
        strata = () if profile is None else tuple(self._strata(profile))
        self.keys = GroundKeys(site=unchecked(_Site, profile=strata))

    def _strata(self, profile: Profile) -> Iterator[_Stratum]:
        """The parts of a split layer count as one, of the same weight and travel time."""
        for index in range(self._origin[-1] + 1):
            parts = np.flatnonzero(self._origin == index)
            thickness, unit_weight, vs, damping = self.table[parts].T
            share = thickness / thickness.sum() if len(parts) > 1 else np.ones(1)
            yield unchecked(
                _Stratum,
                thickness=float(thickness.sum()),
                unit_weight=float(share @ unit_weight),
                vs=float(vs[0] if np.ptp(vs) == 0 else 1 / (share @ (1 / vs))),
                damping=float(damping[0]),
                has_curves=profile.curves[parts[0]] is not None,
            )

    @cached_property
    def can_be_assessed(self) -> bool:
        """Whether the profile has what is needed to tell if it liquefies."""
        return has_data(self.profile)

    @cached_property
    def _log(self) -> Boring:
        assert self.profile is not None
        return from_profile(self.profile)

    @property
    def chunk(self) -> int:
        """How many samples to make layers for at a time."""
        return max(64, _MOST_NUMBERS // max(self.table.size, 1))

    def layers(self, values: Mapping[str, Floats], count: int) -> Floats:
        """The table of each of `count` samples: samples by layers by 4.

        A layer's own keys come first. The scatter and then the scale follow, and leave alone the
        half-space, on which the motion is defined.
        """
        tables = np.repeat(self.table[np.newaxis], count, axis=0)
        for key, column in values.items():
            match key.split("."):
                case ["site", "profile", i, name]:
                    parts, at = self._origin == int(i), _COLUMN[name]
                    own = getattr(self.keys.site.profile[int(i)], name)
                    shares = 1.0 if at == _DAMPING else self.table[parts, at] / own
                    tables[:, parts, at] = column[:, np.newaxis] * shares
        vs = tables[:, :-1, _VS]
        if VS_Z in values:
            vs **= 1 + _LOG_SCATTER * values[VS_Z][:, np.newaxis]
        if VS_SCALE in values:
            vs *= values[VS_SCALE][:, np.newaxis]
        return tables

    def jobs(
        self, record: Ints, values: Mapping[str, Floats], chart: LiquefactionChart | None
    ) -> tuple[Columns, Jobs, Samples | None]:
        """A site response for each sample, as the core takes them, and with a chart its tests."""
        assert self.columns is not None
        columns, tables = self.columns, self.table[np.newaxis]
        column = np.zeros(record.size, np.int64)
        if values.keys() - {MOTION_SCALE}:
            tables, column = self.layers(values, record.size), np.arange(record.size, dtype="i8")
            columns = columns.sampled(tables)
        jobs = Jobs(record, column, values.get(MOTION_SCALE, 1.0))
        return columns, jobs, self._tests(tables, chart) if chart else None

    def _tests(self, tables: Floats, chart: LiquefactionChart) -> Samples:
        """The tests of `from_profile`, whose depths and stresses follow the sampled layers."""
        log, water = self._log, self._log.profile.water_table or 0.0
        thickness, unit_weight = tables[:, :-1, _THICKNESS], tables[:, :-1, _UNIT_WEIGHT]
        bottom = thickness.cumsum(axis=1)
        first, last = (np.clip(edge, water, MAX_DEPTH) for edge in (bottom - thickness, bottom))
        depth = (first + last) / 2
        total = (thickness * unit_weight).cumsum(axis=1) - unit_weight * (bottom - depth)
        stress = np.maximum(total - WATER_UNIT_WEIGHT * (depth - water), _LEAST_STRESS)
        chosen = (last - first > 1e-6) & ~np.isnan(log.spt_n + log.fines_pct)
        soil = log.spt_n, log.fines_pct, np.nan_to_num(log.plasticity_index), 1.0
        table = np.stack(np.broadcast_arrays(depth, stress, *soil), axis=-1)[chosen]
        starts = np.append(0, chosen.sum(axis=1).cumsum())
        return Samples(table, starts, np.transpose(chart.points), chart.corner, np.empty((2, 0)))

    def periods(self, height: Floats, values: Mapping[str, Floats]) -> Floats:
        """Tb and Tu, Σ 4h/Vs from the crown and from `height` below it: 2 by samples."""
        found = np.empty((2, height.size))
        for first in range(0, height.size, self.chunk):
            at = slice(first, first + self.chunk)
            soil = self.layers({key: each[at] for key, each in values.items()}, height[at].size)
            thickness, vs = soil[:, :-1, _THICKNESS], soil[:, :-1, _VS]
            under = np.clip(thickness.cumsum(axis=1) - height[at, np.newaxis], 0, thickness)
            found[:, at] = 4 * (thickness / vs).sum(axis=1), 4 * (under / vs).sum(axis=1)
        return found

    def stretch(self, height: Floats, values: Mapping[str, Floats]) -> Floats:
        """The factors by which `values` lengthen Tb and Tu: 2 by samples."""
        if self.columns is None:
            return np.ones((2, height.size)) / values.get(VS_SCALE, 1.0)
        own, sampled = self.periods(height, {}), self.periods(height, values)
        back = np.divide(sampled[0], own[0], out=np.ones(height.size), where=own[0] > 0)
        # A Tu given for a seabed that the profile does not reach follows Tb.
        return np.stack([back, np.divide(sampled[1], own[1], out=back.copy(), where=own[1] > 0)])


def shared_grounds(profiles: Iterable[Profile | None]) -> list[Ground]:
    """The ground of each profile. Those that differ at most in name get one and the same."""
    known: dict[object, Ground] = {}
    grounds = []
    for profile in profiles:
        key = None if profile is None else (profile.layers, profile.water_table, profile.k0)
        grounds.append(known.get(key) or known.setdefault(key, Ground(profile)))
    return grounds

"""The verdict for samples: each is one record, scaled, on one variant of a facility."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Final

import numpy as np
from numpy.typing import NDArray

from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError, suggestion
from quayquake._base.variants import nominal, sampled_variants, variable_keys
from quayquake.acting.coefficient import coefficients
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
from quayquake.wall.analysis import checked_facility, critical_of
from quayquake.wall.quay import Facility

MOTION_SCALE: Final = "motion.scale"


def nominal_value(facility: Facility, key: str) -> float | None:
    """The value that an uncertain key has when it is not sampled, or None if it has none."""
    if key == MOTION_SCALE:
        return 1.0
    if not isinstance(key, str) or key.startswith("motion"):
        known = [MOTION_SCALE, *variable_keys(facility)]
        raise InputError(f"{key} is not a numeric key; {suggestion(key, known)}")
    return nominal(facility, key)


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

    @property
    def damaged(self) -> Bools:
        return is_damaged(self.acting, self.critical)


class Sampler:
    """Records and a facility, with all that no sample changes worked out once."""

    def __init__(
        self,
        records: Records,
        facility: Facility,
        keys: Iterable[str],
        *,
        motion_at: str | None = None,
        formula: str | Formula | None = None,
        clamp: bool = False,
        dt: float | None = None,
        threads: int | None = None,
    ) -> None:
        self.facility = checked_facility("facility", facility)
        self.name = facility.name or "the facility"
        self.keys = tuple(keys)
        for key in self.keys:
            nominal_value(facility, key)
        check_motion_at(motion_at)
        self.formula, self.clamp, self.threads = formula_for(facility, formula), clamp, threads
        self.out_of_range = bool(outside_range([self.name], [facility], [self.formula])[0])
        batch = record_batch(records, dt)
        self.records = batch.names
        peak, srss = peaks_of(batch, [filter_shape("filter", self.formula.filter)], threads)
        self._peak, self._srss = peak[:, 0], srss[:, 0]

    def __call__(self, record: Ints, drawn: Mapping[str, Floats]) -> Outcomes:
        """The outcome of sample i, which is of record `record[i]` and the values `drawn[key][i]`."""
        of_wall = {key: column for key, column in drawn.items() if key != MOTION_SCALE}
        batch = sampled_variants(self.facility, of_wall)
        values, moved = dict(batch.columns), dict(batch.moved)
        scale: Floats | float = 1.0
        if MOTION_SCALE in drawn:
            scale = values[MOTION_SCALE] = np.maximum(drawn[MOTION_SCALE], 0.0)
            if (negative := drawn[MOTION_SCALE] < 0).any():
                moved[MOTION_SCALE] = negative

        # The filter is linear, so a scaled record needs no transform of its own.
        peak, srss = self._peak[record] * scale, self._srss[record] * scale
        sites = wall_sites(self.name, batch.broadcast("samples", peak), self.formula)
        acting = coefficients(
            self.formula, peak, srss, sites, clamp=self.clamp, threads=self.threads, paired=True
        )[0]
        failure = critical_of(batch, self.threads)
        cap = self.formula.kh_max if self.clamp else np.inf

        def capped(kh: Floats) -> Floats:
            return np.broadcast_to(np.minimum(kh, cap), record.shape)

        return Outcomes(
            values={key: values[key] for key in drawn},
            moved=moved,
            acting=acting,
            critical=capped(failure.kh),
            by_mode={mode: capped(kh) for mode, kh in failure.by_mode.items()},
            mode=np.broadcast_to(failure.mode, record.shape),
            no_wedge=np.broadcast_to(failure.no_wedge, record.shape),
        )

"""What `compare` returns: for cases with observations, and for bare records."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.result import Result, long_table
from quayquake.acting.filters import Filter, filter_name, filter_shape
from quayquake.acting.formulas import Formula

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """What both kinds of comparison hold. Variants are in the order given, on the last axis."""

    variants: tuple[str, ...]
    formulas: tuple[Formula, ...] = field(repr=False)
    reference: Formula = field(repr=False)
    #: The acting coefficient, records or cases by variants, and that of the reference.
    kh: Floats
    reference_kh: Floats = field(repr=False)
    #: 1 for the best. Equals share a rank.
    rank: Ints
    #: Whether a wall is too low to stand in a depth of water that the variant was fitted for.
    out_of_range: Bools = field(repr=False)

    @property
    def best(self) -> Formula:
        """The first of the variants of rank 1."""
        return self.formulas[int(self.rank.argmin())]

    def _table(self, *names: str) -> pd.DataFrame:
        """The fields `names`, then the keys in which the variants differ, in order of rank."""
        columns: dict[str, Any] = {"variant": self.variants, "rank": self.rank}
        for name in (*names, "out_of_range"):
            values = vars(self)[name]
            if values.ndim == 2:
                columns[f"{name}_low"], columns[f"{name}_high"] = values.T
            else:
                columns[name] = values
        keys = [_keys(each) for each in self.formulas]
        for key in keys[0]:
            values = [each[key] for each in keys]
            if key == "allowable_cm" or len(set(values)) > 1:
                columns[key] = values if key == "filter" else np.array(values, np.float64)
        return long_table(columns).sort_values("rank", kind="stable", ignore_index=True)


def _keys(formula: Formula) -> dict[str, Any]:
    shape = filter_shape("filter", formula.filter)
    numbers = vars(shape) if type(shape) is Filter else dict.fromkeys(("corner_hz", "s", "c"))
    others = {key: value for key, value in vars(formula).items() if key not in ("name", "filter")}
    return {"filter": filter_name(shape), **numbers, **others}


@dataclass(frozen=True, eq=False, repr=False)
class CaseComparison(Comparison):
    """Variants against observed damage, ranked by most matches and then by fewest unsafe verdicts.

    An interval is the low and high end of a 95 % bootstrap interval of a rate.
    """

    cases: tuple[str, ...]
    criterion: str
    #: The cases that count as damaged, which under "da" depends on the allowable displacement.
    damaged: Ints
    match: Ints
    unsafe: Ints
    conservative: Ints
    match_rate: Floats
    unsafe_rate: Floats
    conservative_rate: Floats
    match_interval: Floats
    unsafe_interval: Floats
    conservative_interval: Floats
    #: The match rate less that of the reference. Its interval is from the same resamples of both.
    advantage: Floats
    advantage_interval: Floats

    def to_frame(self) -> pd.DataFrame:
        """A row for each variant, the best first."""
        return self._table(
            *("damaged", "match", "unsafe", "conservative"),
            *("match_rate", "match_interval", "unsafe_rate", "unsafe_interval"),
            *("conservative_rate", "conservative_interval", "advantage", "advantage_interval"),
        )


@dataclass(frozen=True, eq=False, repr=False)
class RecordComparison(Comparison):
    """Variants against a reference formula and Newmark's block, ranked by `correlation`."""

    records: tuple[str, ...]
    #: The median, least and greatest, over the records, of kh over the reference's kh.
    ratio: Floats
    ratio_min: Floats
    ratio_max: Floats
    #: The yield coefficient of one block that all records shake, and its slip under each.
    ky: float
    block_slip_cm: Floats = field(repr=False)
    #: Spearman's rank correlation of kh with that slip.
    correlation: Floats
    #: The slip of a block whose yield coefficient is kh, records by variants, and its median.
    slip_cm: Floats = field(repr=False)
    median_slip_cm: Floats
    #: The standard deviation of ln(slip_cm), over the `sliding` records under which it moves.
    slip_scatter: Floats
    sliding: Ints

    def to_frame(self) -> pd.DataFrame:
        """A row for each variant, the best first."""
        return self._table(
            *("ratio", "ratio_min", "ratio_max"),
            *("correlation", "median_slip_cm", "slip_scatter", "sliding"),
        )

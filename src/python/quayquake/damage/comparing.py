"""Many variants of a formula on one set of records or cases."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Final, TypeAlias, overload

import numpy as np

from quayquake._base import checks, limits
from quayquake._base.checks import Floats, Ints
from quayquake._base.errors import InputError, InputWarning, RangeWarning, warn
from quayquake._base.units import GRAVITY
from quayquake.acting.coefficient import WallSites, coefficients, too_low
from quayquake.acting.filters import filter_shape
from quayquake.acting.formulas import FORMULA_NAMES, Formula, as_formula
from quayquake.acting.peaks import peaks_of
from quayquake.damage import compare_statistics as statistics
from quayquake.damage.cases import Cases
from quayquake.damage.compare_grid import formula_list
from quayquake.damage.compare_results import CaseComparison, RecordComparison
from quayquake.damage.names import distinct_names
from quayquake.damage.scoring import score
from quayquake.damage.setting import is_damaged
from quayquake.motion.batch import RecordBatch, Records, record_batch

Formulas: TypeAlias = str | Formula | Iterable[str | Formula]

#: The wall by whose height and periods the formula for b divides.
STANDARD_WALL: Final = {"height": 15.0, "t_back": 0.8, "t_under": 0.4}


@overload
def compare(records: Cases, variants: Formulas | None = ..., **keywords: Any) -> CaseComparison: ...
@overload
def compare(
    records: Records, variants: Formulas | None = ..., **keywords: Any
) -> RecordComparison: ...
def compare(  # type: ignore[misc]
    records: Cases | Records,
    variants: Formulas | None = None,
    *,
    grid: Mapping[str, Any] | None = None,
    reference: str | Formula = "gravity",
    allowable_cm: float | None = None,
    clamp: bool = False,
    criterion: str | None = None,
    resamples: int | None = None,
    resample_by: str | None = None,
    seed: int | None = None,
    height: float | None = None,
    t_back: float | None = None,
    t_under: float | None = None,
    ky: float | None = None,
    dt: float | None = None,
    threads: int | None = None,
) -> CaseComparison | RecordComparison:
    """Rank variants of the formula for the acting coefficient, on surface records or on `Cases`.

    `variants` are formulas or their names, by default the five built in. `grid` maps keys of
    `Formula.replace` to values, and tries every combination on each variant, or if none is given,
    on `reference`. `allowable_cm` replaces that of every formula. `clamp` is that of `verify`.
    Each record is transformed once, and transformed back once for each distinct filter.

    Cases are scored by `criterion`, "da" or "fixed" (Fukunaga et al. 2016, section 2). Intervals
    come from 2000 `resamples` with `seed` 0, and `resample_by` is "case" or "earthquake".

    Records act on one wall, by default of `height` 15 m, `t_back` 0.8 s and `t_under` 0.4 s. Each
    variant gets its ratio to `reference`, and is set against the slip of a rigid block (Newmark
    1965) with the yield coefficient `ky`, by default a quarter of the median peak over 980 Gal.

    >>> import quayquake as qq
    >>> records = [qq.synthetic_record(7.0, km, seed=km) for km in (10, 20, 40)]
    >>> result = compare(records, grid={"k1": [1.78, 3.56], "k0": 0.0})
    >>> result.variants
    ('gravity k1=1.78 k0=0', 'gravity k1=3.56 k0=0')
    >>> print((result.ratio[1] / result.ratio[0]).round(9))
    2.0
    """
    standard = as_formula(reference)
    if variants is None:
        variants = FORMULA_NAMES if grid is None else standard
    # The reference goes last, through the same batch.
    formulas = [*formula_list(variants, grid), standard]
    if allowable_cm is not None:
        if grid is not None and "allowable_cm" in grid:
            raise InputError("allowable_cm is given both alone and in the grid; expected it once")
        formulas = [each.replace(name=each.name, allowable_cm=allowable_cm) for each in formulas]

    of_cases = _given(criterion=criterion, resamples=resamples, resample_by=resample_by, seed=seed)
    of_records = _given(height=height, t_back=t_back, t_under=t_under, ky=ky, dt=dt)
    if isinstance(records, Cases):
        for key in of_records:
            raise InputError(f"{key} is for bare records; cases have their own walls and motions")
        return _on_cases(records, formulas, clamp, threads, **of_cases)
    for key in of_cases:
        raise InputError(f"{key} is for cases with observed damage; these are bare records")
    return _on_records(record_batch(records, dt), formulas, clamp, threads, of_records)


def _given(**keywords: Any) -> dict[str, Any]:
    return {key: value for key, value in keywords.items() if value is not None}


def _acting(
    batch: RecordBatch,
    record: Ints,
    walls: Sequence[Floats],
    formulas: Sequence[Formula],
    clamp: bool,
    threads: int | None,
) -> Floats:
    """kh, formulas by walls, where wall i is shaken by `record[i]`."""
    limits.result_size(len(formulas) * record.size, "take fewer variants at a time")
    peak, srss = peaks_of(batch, [filter_shape("filter", f.filter) for f in formulas], threads)
    (height, t_back, t_under), kh = walls, np.empty((len(formulas), record.size))
    for v, formula in enumerate(formulas):
        sites = WallSites(height, t_back, t_under, np.full(record.size, formula.allowable_cm))
        motion = peak[record, v], srss[record, v]
        kh[v] = coefficients(formula, *motion, sites, clamp=clamp, threads=threads, paired=True)[0]
    for v, i in np.argwhere(~np.isfinite(kh))[:1]:
        raise InputError(
            f"{formulas[v].name} gives kh = {kh[v, i]} on {batch.names[record[i]]}; "
            "expected coefficients that give a finite number"
        )
    return kh


def _shared(formulas: Sequence[Formula], kh: Floats, height: Floats) -> dict[str, Any]:
    """The fields of `Comparison`, but for the rank."""
    *variants, reference = formulas
    # One warning for each limit, not for each of a grid's variants.
    by_limit = {each.depth_min: each for each in reversed(variants)}
    low = {limit: too_low(height, each).any() for limit, each in by_limit.items()}
    return {
        "variants": distinct_names(each.name for each in variants),
        "formulas": tuple(variants),
        "reference": reference,
        "kh": kh[:-1].T,
        "reference_kh": kh[-1],
        "out_of_range": np.array([low[each.depth_min] for each in variants]),
    }


def _on_cases(
    cases: Cases,
    formulas: Sequence[Formula],
    clamp: bool,
    threads: int | None,
    criterion: str = "da",
    resamples: int = 2000,
    resample_by: str = "case",
    seed: int = 0,
) -> CaseComparison:
    group = _groups(cases, resample_by)
    weights = statistics.resampled_weights(
        group,
        checks.integer("resamples", resamples, at_least=100, at_most=100_000),
        checks.integer("seed", seed, at_least=0),
    )
    allowable = np.array([[each.allowable_cm] for each in formulas])
    observed = cases.observed(criterion, allowable)
    walls = cases.height, cases.t_back, cases.t_under
    kh = _acting(record_batch(cases.records), cases.record, walls, formulas, clamp, threads)
    caps = np.array([[each.kh_max if clamp else np.inf] for each in formulas])
    found = score(kh, np.minimum(cases.critical, caps), observed)

    right = is_damaged(found.acting, found.critical) == found.observed
    marks = {
        "match": right,
        "unsafe": ~right & found.observed,
        "conservative": ~right & ~found.observed,
    }
    fields = _shared(formulas, kh, cases.height)
    for name, marked in marks.items():
        fields |= {key: getattr(found, key)[:-1] for key in (name, f"{name}_rate")}
        fields[f"{name}_interval"] = statistics.rate_intervals(marked[:-1], group, weights)
    gained = right[:-1].astype(np.int8) - right[-1].astype(np.int8)
    return CaseComparison(
        **fields,
        rank=statistics.ranks(fields["unsafe"] - (len(cases) + 1) * fields["match"]),
        cases=cases.names,
        criterion=criterion,
        damaged=found.observed[:-1].sum(axis=1),
        advantage=gained.mean(axis=1),
        advantage_interval=statistics.rate_intervals(gained, group, weights),
    )


def _groups(cases: Cases, resample_by: str) -> Ints:
    """The number of the group that each case is drawn with."""
    if checks.choice("resample_by", resample_by, ("case", "earthquake")) == "case":
        return np.arange(len(cases))
    earthquakes, group = np.unique(cases.earthquake, return_inverse=True)
    if earthquakes.size < 2:
        raise InputError(
            f"resample_by is 'earthquake', but every case is of {earthquakes[0]}; "
            "expected at least two earthquakes"
        )
    return group


def _on_records(
    batch: RecordBatch,
    formulas: Sequence[Formula],
    clamp: bool,
    threads: int | None,
    given: Mapping[str, Any],
) -> RecordComparison:
    wall = {**STANDARD_WALL, **given}
    sizes = [checks.number("height", wall["height"], above=0)]
    sizes += [checks.number(key, wall[key], at_least=0) for key in ("t_back", "t_under")]
    ky = checks.number("ky", given["ky"], above=0) if "ky" in given else None
    walls = [np.full(len(batch), size) for size in sizes]
    kh = _acting(batch, np.arange(len(batch)), walls, formulas, clamp, threads)
    for i in np.flatnonzero(kh[-1] <= 0)[:1]:
        raise InputError(
            f"the reference {formulas[-1].name} gives kh = {kh[-1, i]:g} on {batch.names[i]}; "
            "expected more than 0, to take ratios to"
        )
    if ky is None:
        ky = float(np.median([np.abs(acc).max() for acc in batch.samples])) / 4 / GRAVITY

    slips = statistics.larger_slip(batch, np.vstack([kh[:-1], np.full(len(batch), ky)]), threads)
    slip, block, ratio = slips[:-1], slips[-1], kh[:-1] / kh[-1]
    correlation = statistics.rank_correlation(kh[:-1], block)
    scatter, sliding = statistics.log_scatter(slip)
    fields = _shared(formulas, kh, walls[0])
    for undefined, problem, category in (
        (np.isnan(correlation), _NO_CORRELATION, InputWarning),
        (np.isnan(scatter), _NO_SCATTER, InputWarning),
        (np.isinf(slip).any(axis=1), _NO_STOP, RangeWarning),
    ):
        if places := np.flatnonzero(undefined).tolist():
            others = f" and {len(places) - 1:,} more" if places[1:] else ""
            warn(f"{fields['variants'][places[0]]}{others}: {problem}", category)
    return RecordComparison(
        **fields,
        rank=statistics.ranks(-correlation),
        records=batch.names,
        ratio=np.median(ratio, axis=1),
        ratio_min=ratio.min(axis=1),
        ratio_max=ratio.max(axis=1),
        ky=ky,
        block_slip_cm=block,
        correlation=correlation,
        slip_cm=slip.T,
        median_slip_cm=np.median(slip, axis=1),
        slip_scatter=scatter,
        sliding=sliding,
    )


_NO_CORRELATION: Final = "no correlation, since kh or the block's slip is the same on every record"
_NO_SCATTER: Final = "no slip_scatter, since a block with ky = kh slides under fewer than 2 records"
_NO_STOP: Final = "kh is 0 or less on some records, whose slip is infinite and not in slip_scatter"

"""A formula's coefficients, chosen to sort walls into damaged and undamaged."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Final, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from quayquake import _core
from quayquake._base import checks
from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError, InputWarning, RangeWarning, warn
from quayquake._base.result import Result
from quayquake._base.runtime import native_run, report_progress, reporting_progress
from quayquake.acting.coefficient import WallSites
from quayquake.acting.filters import Filter, Shape, filter_shape
from quayquake.acting.formulas import NATIVE_KEYS, SHAPE_KEYS, Formula, as_formula, native_formula
from quayquake.acting.peaks import SRSS_DT, peaks_of
from quayquake.damage.cases import Cases
from quayquake.damage.scoring import Score, score
from quayquake.damage.setting import is_damaged
from quayquake.motion.batch import record_batch

if TYPE_CHECKING:
    import pandas as pd

Bounds: TypeAlias = tuple[float, float]

#: Wide enough to hold every built-in formula. Other coefficients need bounds from the user.
_USUAL_BOUNDS: Final[Mapping[str, Bounds]] = {
    "k1": (0.1, 5.0),
    "k0": (0.0, 0.2),
    "exponent": (-1.5, 0.0),
    "p1": (0.0, 1.0),
    "p0": (-1.0, 1.0),
    "b_height": (-3.0, 3.0),
    "b_back": (-3.0, 3.0),
    "b_under": (-3.0, 3.0),
    "b0": (-2.0, 2.0),
    "corner_hz": (0.0, 3.0),
    "s": (0.02, 1.0),
    "c": (1.0, 30.0),
}
#: A filter's number moves in steps of this share of its range, so that shapes recur.
_SHAPE_STEP: Final = 1 / 256
#: The peaks that are kept of shapes already tried.
_MOST_KEPT: Final = 2**23
#: What a margin of 1 in kh is worth, in the lighter wrong verdict. It only breaks ties.
_TIE: Final = 1e-3
#: The search ends when its formulas' margins scatter by less than this, in kh.
_MARGIN_TOLERANCE: Final = 1e-5
_POPULATION, _GENERATIONS = 15, 300
#: A value within this share of its range from a bound is at that bound.
_NEAR: Final = 0.005


@dataclass(frozen=True, eq=False, repr=False)
class FormulaFit(Result):
    """A fitted formula, and how well it sorts the cases."""

    formula: Formula = field(repr=False)
    #: The fitted value of each coefficient.
    coefficients: Mapping[str, float]
    bounds: Mapping[str, Bounds]
    #: The coefficients that ended at one of their bounds.
    at_bound: tuple[str, ...]
    #: How near, in kh, the nearest rightly judged case comes to the other verdict.
    margin: float
    unsafe_weight: float
    #: The formula that the fit began with, and its score.
    start: Formula = field(repr=False)
    start_score: Score = field(repr=False)
    #: Of the fitted formula on the cases that it was fitted to, which flatters it.
    fitted: Score = field(repr=False)
    #: Of each case by the fit that left out its earthquake. None without cross-validation.
    cross_validated: Score | None = field(repr=False)
    #: By earthquake, the formula that was fitted without it.
    folds: Mapping[str, Formula] = field(repr=False)

    @property
    def scores(self) -> dict[str, Score]:
        """The scores under the names "start", "fitted" and "cross_validated"."""
        found = {"start": self.start_score, "fitted": self.fitted}
        return found | ({"cross_validated": self.cross_validated} if self.cross_validated else {})

    def __repr__(self) -> str:
        lines = (
            f"    {name}: {s.match} match, {s.unsafe} unsafe, {s.conservative} conservative"
            for name, s in self.scores.items()
        )
        return "\n".join([super().__repr__().removesuffix("\n)"), *lines, ")"])

    def to_frame(self) -> pd.DataFrame:
        """A row for each of `scores`. Cross-validation has NaN coefficients: see `folds`."""
        import pandas as pd

        frame = pd.concat([each.to_frame() for each in self.scores.values()], ignore_index=True)
        frame.insert(0, "score", list(self.scores))
        for key, value in self.coefficients.items():
            frame[key] = pd.Series([coefficient_of(self.start, key), value])
        return frame


def fit_formula(
    cases: Cases,
    coefficients: str | Iterable[str] | Mapping[str, Bounds | None] = ("k1", "k0"),
    *,
    formula: str | Formula = "gravity",
    unsafe_weight: float = 2.0,
    criterion: str = "da",
    allowable_cm: ArrayLike | None = None,
    clamp: bool = False,
    cross_validate: bool = True,
    seed: int = 0,
    name: str | None = None,
    threads: int | None = None,
) -> FormulaFit:
    """Change `coefficients` of `formula` for the least `unsafe_weight` · unsafe + conservative.

    `coefficients` are keys of `Formula.replace`, or map them to (low, high) bounds. Many formulas
    give the same verdicts, and of those the fit takes the one whose nearest rightly judged case is
    farthest from the other verdict. The search is SciPy's differential evolution (Storn and Price
    1997), and its result is never worse than a start within the bounds.

    Cross-validation repeats the whole fit without each earthquake in turn, and judges that
    earthquake's cases by it. `criterion`, `allowable_cm` and `clamp` are those of `Cases.score`;
    `allowable_cm` may also have a value for each case.

    >>> import quayquake as qq
    >>> near, far = (qq.synthetic_record(7.0, km, seed=1) for km in (20, 40))
    >>> cases = Cases([near, near, far, far], critical=[0.2, 0.4, 0.1, 0.3], height=15,
    ...               t_back=0.8, t_under=0.4, displacement=[0.5, 0.0, 0.3, 0.0])
    >>> fit = fit_formula(cases, "k1")
    >>> print(fit.start_score.match, fit.fitted.match, fit.formula.name)
    2 4 gravity fitted
    """
    if not isinstance(cases, Cases):
        raise InputError(f"cases is {reprlib.repr(cases)}; expected Cases, as read_cases gives")
    start = as_formula(formula)
    allowable = checks.numbers(
        "allowable_cm", start.allowable_cm if allowable_cm is None else allowable_cm, above=0
    )
    if allowable.shape not in ((), (len(cases),)):
        raise InputError(
            f"allowable_cm has shape {allowable.shape}; expected one number, or {len(cases)}"
        )
    bounds = _bounds(start, coefficients)
    observed = cases.observed(criterion, allowable)
    if observed.all() or not observed.any():
        raise InputError(
            f"{'all' if observed.any() else 'none'} of the {len(cases)} walls count as damaged; "
            "expected both damaged and undamaged ones to fit a formula to"
        )
    weight = checks.number("unsafe_weight", unsafe_weight, at_least=1e-3, at_most=1e3)
    seed = checks.integer("seed", seed, at_least=0)
    earthquakes = list(dict.fromkeys(cases.earthquake.tolist())) if cross_validate else []
    if len(earthquakes) == 1:
        warn(
            f"all cases are of the earthquake {earthquakes.pop()!r}, so the fit is not "
            "cross-validated",
            InputWarning,
        )
    critical = np.minimum(cases.critical, start.kh_max) if clamp else cases.critical
    with reporting_progress(None):
        trials = _Trials(cases, start, bounds, allowable, clamp, threads)
    label = f"{start.name} fitted" if name is None else name
    named = start.replace(
        name=label, allowable_cm=start.allowable_cm if allowable.ndim else float(allowable)
    )

    def fit(kept: Bools, done: int) -> tuple[Formula, Floats]:
        report_progress("Fits", done, 1 + len(earthquakes))
        with reporting_progress(None):
            values = _search(trials, kept, critical, observed, weight, seed)
            acting = trials.acting(values[np.newaxis])[0]
        return named.replace(**dict(zip(bounds, values.tolist(), strict=True))), acting

    best, acting = fit(np.ones(len(cases), bool), 0)
    folds, unseen = {}, np.empty(len(cases))
    for done, earthquake in enumerate(earthquakes, 1):
        left_out = cases.earthquake == earthquake
        folds[earthquake], judged = fit(~left_out, done)
        unseen[left_out] = judged[left_out]
    report_progress("Fits", 1 + len(earthquakes), 1 + len(earthquakes))
    values = {key: coefficient_of(best, key) for key in bounds}
    return FormulaFit(
        formula=best,
        coefficients=values,
        bounds=bounds,
        at_bound=_at_bound(values, start, bounds),
        margin=float(_margin(acting, critical, observed)),
        unsafe_weight=weight,
        start=start,
        start_score=score(trials.acting(trials.start[np.newaxis])[0], critical, observed),
        fitted=score(acting, critical, observed),
        cross_validated=score(unseen, critical, observed) if folds else None,
        folds=folds,
    )


def coefficient_of(formula: Formula, key: str) -> float:
    """The number that `Formula.replace` changes under `key`. A limit that is unset is infinite."""
    value = getattr(formula.filter if key in SHAPE_KEYS else formula, key)
    return math.inf if value is None else float(value)


def _bounds(start: Formula, given: object) -> dict[str, Bounds]:
    given = [given] if isinstance(given, str) else given
    if not isinstance(given, Iterable):
        raise InputError(f"coefficients is {reprlib.repr(given)}; expected names, such as 'k1'")
    known, found = (*NATIVE_KEYS, *SHAPE_KEYS), {}
    for key, pair in given.items() if isinstance(given, Mapping) else ((k, None) for k in given):
        checks.choice("the coefficient to fit", key, known)
        if pair is None and key not in _USUAL_BOUNDS:
            raise InputError(f"{key} has no usual bounds; expected a low and a high one with it")
        ends = checks.numbers(f"the bounds of {key}", _USUAL_BOUNDS[key] if pair is None else pair)
        if ends.shape != (2,) or not 0 < ends[1] / 2 - ends[0] / 2 < 1e9:
            raise InputError(
                f"the bounds of {key} are {reprlib.repr(pair)}; expected a low and a higher number"
            )
        low, high = ends.tolist()
        for end in (low, high):
            start.replace(**{key: end})
        if pair is None:
            low, high = min(low, own := coefficient_of(start, key)), max(high, own)
        found[key] = low, high
    if not found:
        raise InputError("coefficients is empty; expected at least one name, such as 'k1'")
    return found


def _at_bound(
    values: Mapping[str, float], start: Formula, bounds: Mapping[str, Bounds]
) -> tuple[str, ...]:
    found = tuple(
        key
        for key, (low, high) in bounds.items()
        if min(values[key] - low, high - values[key]) <= _NEAR * (high - low)
        and values[key] != coefficient_of(start, key)
    )
    if found:
        ends = ", ".join(f"{key} = {values[key]:.4g}" for key in found)
        warn(f"the fit ended at a bound ({ends}), and may do better beyond it", RangeWarning)
    return found


class _Trials:
    """The acting coefficients of the cases for rows of trial values. It knows no observation."""

    def __init__(
        self,
        cases: Cases,
        start: Formula,
        bounds: Mapping[str, Bounds],
        allowable_cm: Floats,
        clamp: bool,
        threads: int | None,
    ) -> None:
        keys = list(bounds)
        self.low, self.high = np.array(list(bounds.values())).T
        self.start = np.array([coefficient_of(start, key) for key in keys])
        self.first = np.clip(self.start, self.low, self.high)
        self._of_shape = {key: i for i, key in enumerate(keys) if key in SHAPE_KEYS}
        self._columns = [i for i, key in enumerate(keys) if key not in SHAPE_KEYS]
        self._places = [NATIVE_KEYS.index(keys[i]) for i in self._columns]
        self._numbers = np.array(native_formula(start, clamp))
        self._shape = filter_shape("filter", start.filter)
        self._counted = math.sqrt(SRSS_DT / start.srss_dt)
        self._batch, self._record = record_batch(cases.records, None), cases.record
        allowable = np.broadcast_to(allowable_cm, len(cases)).copy()
        self._walls = WallSites(cases.height, cases.t_back, cases.t_under, allowable)
        self._threads, self._run = threads, native_run(1, "Fitting")
        self._motions: dict[tuple[float, ...], tuple[Floats, Floats]] = {}

    def snapped(self, rows: Floats) -> Floats:
        """`rows` with the filter's numbers on a grid through their starting values."""
        step = _SHAPE_STEP * (self.high - self.low)
        on_grid = self.first + np.round((rows - self.first) / step) * step
        of_shape = np.isin(np.arange(step.size), list(self._of_shape.values()))
        return np.clip(np.where(of_shape, on_grid, rows), self.low, self.high)

    def acting(self, rows: Floats) -> Floats:
        """kh, rows by cases. Only shapes that were not met before are transformed."""
        shapes = list(map(tuple, rows[:, list(self._of_shape.values())].tolist()))
        if len(self._motions) * self._record.size > _MOST_KEPT:
            self._motions.clear()
        if new := [each for each in dict.fromkeys(shapes) if each not in self._motions]:
            peak, srss = peaks_of(self._batch, list(map(self._filter, new)), self._threads)
            for i, each in enumerate(new):
                self._motions[each] = peak[self._record, i], srss[self._record, i] * self._counted
        numbers = np.tile(self._numbers, (len(rows), 1))
        numbers[:, self._places] = rows[:, self._columns]
        return np.concatenate(
            [
                _core.acting_coefficients(
                    each, *self._motions[shape], self._walls, True, False, self._run
                )
                for each, shape in zip(numbers.tolist(), shapes, strict=True)
            ]
        )

    def _filter(self, numbers: tuple[float, ...]) -> Shape:
        if not numbers:
            return self._shape
        return Filter(**(vars(self._shape) | dict(zip(self._of_shape, numbers, strict=True))))


def _margin(acting: Floats, critical: Floats, observed: Bools) -> Floats:
    """The least distance in kh from a rightly judged case to the other verdict, at most 1."""
    right = is_damaged(acting, critical) == observed
    least: Floats = np.min(np.abs(acting - critical), axis=-1, where=right, initial=1.0)
    return least


def _search(
    trials: _Trials, kept: Bools, critical: Floats, observed: Bools, weight: float, seed: int
) -> Floats:
    """The best values for the cases that are `kept`. The others have no bearing on them."""
    from scipy.optimize import differential_evolution

    critical, observed = critical[kept], observed[kept]
    costs = np.where(observed, weight, 1.0)
    tie = _TIE * min(weight, 1.0)

    def loss(rows: Floats) -> Floats:
        acting = trials.acting(trials.snapped(rows))[:, kept]
        wrong = is_damaged(acting, critical) != observed
        found: Floats = (wrong * costs).sum(axis=1) - tie * _margin(acting, critical, observed)
        return found

    # SciPy's stubs know no vectorised function.
    evolve: Any = differential_evolution
    # The score is a staircase, so it has no gradient to follow or to polish the result by.
    best: Floats = evolve(
        lambda columns: loss(columns.T),
        list(zip(trials.low, trials.high, strict=True)),
        strategy="randtobest1bin", recombination=0.9, popsize=_POPULATION, maxiter=_GENERATIONS,
        tol=0, atol=tie * _MARGIN_TOLERANCE, init="sobol", rng=seed,
        polish=False, vectorized=True, updating="deferred",
    ).x  # fmt: skip
    # The start wins a draw, as a whole and then by each coefficient, so nothing moves for nothing.
    for back in (np.ones(best.size, bool), *np.eye(best.size, dtype=bool)):
        both = np.stack([np.where(back, trials.first, best), best])
        best = both[loss(both).argmin()]
    return trials.snapped(best)

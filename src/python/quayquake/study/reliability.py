"""The probability of failure of any limit state, by six methods."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import RangeWarning, warn
from quayquake._base.result import Result
from quayquake.damage.flags import counted
from quayquake.damage.samples import nominal_value
from quayquake.study.distributions import Distribution, mean_of
from quayquake.study.first_order import Plane, form, fosm, series_probability
from quayquake.study.importance import WeightedTally, proposal
from quayquake.study.joint import Correlation, Joint
from quayquake.study.limit import ROWS_A_CALL, LimitState
from quayquake.study.model import Model
from quayquake.study.sampling import DESIGNS, Design, reliability_index
from quayquake.study.tally import Tally

if TYPE_CHECKING:
    import pandas as pd

METHODS: Final = (*DESIGNS, "importance", "fosm", "form")
#: Importance sampling visits far places on purpose. Doubts there matter from this share on.
_NOTABLE: Final = 0.01


@dataclass(frozen=True, eq=False, repr=False)
class Reliability(Result):
    """The probability of failure. What a method does not give is None, or an empty mapping."""

    method: str
    probability: float
    #: The reliability index -Φ⁻¹(probability).
    beta: float
    #: The 95 % confidence interval of the probability.
    interval: tuple[float, float] | None = None
    #: The standard error of the probability, over the probability.
    cov: float | None = None
    samples: int | None = None
    #: The rows that the limit state was given, those of any search too.
    evaluations: int = 0
    #: False if a requested `cov` was not reached, or a first-order method found no design point.
    converged: bool = True
    #: The likeliest mode of a wall. The next three fields are this mode's.
    mode: str | None = None
    #: By variable, its value at the likeliest point of failure.
    design_point: Mapping[str, float] = field(default_factory=dict)
    #: The factors alpha, whose squares sum to 1: positive for a resistance, negative for a load.
    sensitivity: Mapping[str, float] = field(default_factory=dict)
    #: The design point over the facility's own value, or else over the mean, where that is not 0.
    partial_factors: Mapping[str, float] = field(default_factory=dict)
    #: By key, the number of samples that were out of range and were moved to the limit.
    moved: Mapping[str, int] = field(default_factory=dict)
    #: The number of samples with "no_wedge", and from bedrock with the flags of `monte_carlo`.
    flagged: Mapping[str, int] = field(default_factory=dict)
    #: For a `Model`, the result of each mode of failure by itself.
    by_mode: Mapping[str, Reliability] = field(default_factory=dict, repr=False)
    #: The "probability", "low" and "high" after growing numbers of "samples".
    history: Mapping[str, Floats] = field(default_factory=dict, repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for the system and for each mode. A variable's columns are like "sensitivity.x"."""
        import pandas as pd

        rows = []
        for mode, each in {"system": self, **self.by_mode}.items():
            row = {"mode": mode, "probability": each.probability, "beta": each.beta}
            if each.interval:
                row |= {"interval_low": each.interval[0], "interval_high": each.interval[1]}
                row |= {"cov": each.cov, "samples": each.samples}
            row["converged"] = each.converged
            for name in ("design_point", "sensitivity", "partial_factors"):
                row |= {f"{name}.{key}": value for key, value in getattr(each, name).items()}
            rows.append(row)
        return pd.DataFrame(rows)


def failure_probability(
    limit_state: Callable[[Floats], ArrayLike],
    variables: Mapping[str, Distribution],
    *,
    method: str,
    samples: int = 10_000,
    seed: int = 0,
    correlation: Correlation | None = None,
    cov: float | None = None,
) -> Reliability:
    """The probability that `limit_state` is 0 or less.

    `limit_state` is a `Model`, or any function from an (n, d) array, with a column for each of
    `variables`, to n margins. `variables` maps names to distributions of `scipy.stats`, and
    `correlation` gives Pearson's coefficients as {(a, b): rho} or a matrix.

    - "random", "lhs" and "sobol" count failures among `samples`, or stop sooner on reaching `cov`,
      the estimate's coefficient of variation.
    - "importance" first searches for every failure region, and then samples around them.
    - "fosm" linearises at the means, and "form" at the design point. They take no samples.

    >>> from scipy import stats
    >>> variables = {"r": stats.norm(10, 0.6), "s": stats.norm(7, 0.8)}
    >>> result = failure_probability(lambda x: x[:, 0] - x[:, 1], variables, method="form")
    >>> round(result.beta, 4), round(result.sensitivity["s"], 4)
    (3.0, -0.8)
    """
    checks.choice("method", method, METHODS)
    state = LimitState(limit_state, Joint(variables, correlation))
    if method in ("fosm", "form"):
        return _first_order(state, method)
    return _sampled(state, method, samples, seed, cov)


def _sampled(
    state: LimitState, method: str, samples: int, seed: int, cov: float | None
) -> Reliability:
    weighted = method == "importance"
    design = Design("random" if weighted else method, samples, seed, state.dimensions + weighted)
    tally = Tally(design, cov)
    if weighted:
        mixture, survival = proposal(state, design.seed)
        tally = WeightedTally(design, cov, mixture, survival)
    moved, flagged, in_doubt = Counter[str](), Counter[str](), 0.0
    for u in tally.batches(ROWS_A_CALL):
        if isinstance(tally, WeightedTally):
            z = mixture.draw(u)
            failed, weights = state(state.joint.from_normal(z)) <= 0, mixture.weights(z)
            tally.add_weighted(failed, weights)
            flags = [*state.moved.values(), *state.flagged.values()]
            in_doubt += sum(float(weights[each].sum()) for each in flags)
        else:
            tally.add(state(state.joint.from_unit(u)) <= 0)
        moved.update(counted(state.moved))
        flagged.update(counted(state.flagged))
    system, *modes = (
        Reliability(
            method,
            **tally.estimate(column)._asdict(),
            samples=tally.samples,
            evaluations=state.evaluations,
        )
        for column in range(1 + len(state.modes))
    )
    if not weighted or in_doubt > _NOTABLE * system.probability * tally.samples:
        state.warn_of(f"{tally.samples:,} samples", flagged, moved)
    by_mode = dict(zip(state.modes, modes, strict=True))
    likeliest = max(by_mode, key=lambda mode: by_mode[mode].probability, default=None)
    return replace(
        system,
        converged=cov is None or tally.precise(),
        mode=likeliest if system.probability else None,
        moved=dict(moved),
        flagged=dict(flagged),
        by_mode=by_mode,
        history=tally.history(),
    )


def _first_order(state: LimitState, method: str) -> Reliability:
    planes = fosm(state) if method == "fosm" else form(state)
    each = [_of_plane(state, method, plane) for plane in planes]
    first = min(range(len(planes)), key=lambda i: planes[i].beta)
    probability, point = series_probability(planes), planes[first].point
    lost = [
        name
        for name, plane in zip(state.modes or ["the limit state"], planes, strict=True)
        if not plane.converged
    ]
    if point is None:
        cause = "the margin is level at the means" if method == "fosm" else "no limit was found"
        warn(f"{method}: {cause}, so beta is infinite; check by sampling", RangeWarning)
    elif lost:
        warn(
            f"form did not converge for {', '.join(lost)}, and gives the nearest limit that it "
            "met; check with the method 'importance'",
            RangeWarning,
        )
    moved, flagged = {}, {}
    if state.modes and point is not None:
        state(point[None])
        moved, flagged = counted(state.moved), counted(state.flagged)
        state.warn_of("1 design point", flagged, moved)
    alone = probability in (each[first].probability, 1.0)
    return replace(
        each[first],
        probability=probability,
        beta=each[first].beta if alone else reliability_index(probability),
        evaluations=state.evaluations,
        converged=point is not None and not lost,
        mode=state.modes[first] if state.modes and planes[first].beta < math.inf else None,
        moved=moved,
        flagged=flagged,
        by_mode=dict(zip(state.modes, each, strict=False)),
    )


def _of_plane(state: LimitState, method: str, plane: Plane) -> Reliability:
    from scipy.special import ndtr

    result = Reliability(
        method,
        float(ndtr(-plane.beta)),
        plane.beta,
        evaluations=state.evaluations,
        converged=plane.converged,
    )
    if plane.point is None or plane.normal is None:
        return result
    point = dict(zip(state.joint.names, plane.point.tolist(), strict=True))
    model, factors = state.function, {}
    for name, distribution in state.joint.variables.items():
        own = nominal_value(model.facility, name) if isinstance(model, Model) else None
        if (reference := own or mean_of(distribution)) and np.isfinite(reference):
            factors[name] = point[name] / reference
    sensitivity = dict(zip(point, (plane.normal + 0.0).tolist(), strict=True))
    return replace(result, design_point=point, sensitivity=sensitivity, partial_factors=factors)

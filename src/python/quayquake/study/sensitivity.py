"""Sobol sensitivity indices: the share of a limit state's variance that each input causes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks, limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.result import Result
from quayquake._base.runtime import report_progress
from quayquake.damage.flags import counted
from quayquake.study.distributions import Distribution
from quayquake.study.joint import Joint
from quayquake.study.limit import ROWS_A_CALL, LimitState
from quayquake.study.sampling import LEAST_BLOCKS, Design

if TYPE_CHECKING:
    import pandas as pd

_MOST_SAMPLES: Final = 2**22


@dataclass(frozen=True, eq=False, repr=False)
class SobolIndices(Result):
    """Shares of variance, with an item for each variable. An estimate may stray outside 0 to 1."""

    #: Whose variance is shared out: "margin" or "failure".
    of: str
    names: tuple[str, ...]
    #: The share of each variable alone.
    first_order: Floats
    #: The share with all its interactions.
    total_order: Floats
    #: The 95 % confidence intervals: variables by 2.
    first_order_interval: Floats
    total_order_interval: Floats
    samples: int
    evaluations: int
    #: Of a `Model`, the evaluations moved to a limit, by key, and those in doubt, by cause.
    moved: Mapping[str, int]
    flagged: Mapping[str, int]

    def to_frame(self) -> pd.DataFrame:
        """A row for each variable."""
        import pandas as pd

        frame = pd.DataFrame({"variable": self.names})
        for key in "first_order", "total_order":
            frame[key] = vars(self)[key]
            frame[f"{key}_low"], frame[f"{key}_high"] = vars(self)[f"{key}_interval"].T
        return frame


def sobol_indices(
    limit_state: Callable[[Floats], ArrayLike],
    variables: Mapping[str, Distribution],
    *,
    samples: int = 4096,
    seed: int = 0,
    of: str = "margin",
) -> SobolIndices:
    """The first-order and total Sobol indices of independent variables, by `scipy.stats`.

    The first two arguments are those of `failure_probability`. `of` is "margin", or "failure" for
    the variance of failing or not. `samples` is a power of two, and d variables cost d + 2 times as
    many evaluations. The intervals come from the scatter between halves of the samples.

    >>> from scipy import stats
    >>> variables = {"r": stats.norm(10, 2), "s": stats.norm(5, 1)}
    >>> sobol_indices(lambda x: x[:, 0] - x[:, 1], variables, seed=1).first_order.round(1)
    array([0.8, 0.2])
    """
    from scipy import linalg, special

    count = checks.integer("samples", samples, at_least=4 * LEAST_BLOCKS, at_most=_MOST_SAMPLES)
    if count.bit_count() != 1:
        raise InputError(
            f"samples is {count}; expected a power of two, such as {1 << count.bit_length()}"
        )
    checks.choice("of", of, ("margin", "failure"))
    state = LimitState(limit_state, joint := Joint(variables))
    d = state.dimensions
    limits.result_size(count * (d + 2), "take fewer samples or variables")
    design = Design("sobol", count, seed, 2 * d)
    # The rows are matrix A, matrix B, and A with each of its columns in turn taken from B.
    from_b = np.vstack([np.zeros(d, bool), np.ones(d, bool), np.eye(d, dtype=bool)])
    values, moved, flagged = np.empty((d + 2, count)), Counter[str](), Counter[str]()
    step = max(ROWS_A_CALL // ((d + 2) * design.block_size), 1)
    for start in range(0, design.blocks, step):
        blocks = range(design.blocks)[start : start + step]
        a, b = map(joint.from_unit, np.hsplit(np.concatenate([*map(design.block, blocks)]), 2))
        margins = state(np.where(from_b[:, None], b, a).reshape(-1, d))[:, 0]
        values[:, start * design.block_size :][:, : len(a)] = margins.reshape(d + 2, -1)
        moved.update(counted(state.moved))
        flagged.update(counted(state.flagged))
        report_progress("Sobol indices", blocks.stop, design.blocks)
    state.warn_of(f"{state.evaluations:,} evaluations", flagged, moved)
    if of == "failure":
        values = (values <= 0).astype(np.float64)
    elif np.isinf(values).any():
        raise InputError("limit_state returned an infinite margin, which has no variance")
    if np.ptp(values[:2]) == 0:
        raise InputError(
            f"the {of} is the same in all {count} samples, so it has no variance to share out; "
            "expected more samples, or variables that bear on it"
        )

    # Balanced half-samples of independent blocks: unlike a jackknife's, their size suits SciPy.
    groups = values.reshape(d + 2, LEAST_BLOCKS, -1) / np.abs(values).max()
    halves = linalg.hadamard(LEAST_BLOCKS)[1:] > 0
    steps = [(_indices(groups[:, half]) - _indices(groups[:, ~half])) / 2 for half in halves]
    width = special.stdtrit(len(halves), 0.975) * np.sqrt(np.mean(np.square(steps), axis=0))
    found = _indices(groups)
    first, total = np.stack([found - width, found + width], axis=-1)
    return SobolIndices(
        of=of,
        names=joint.names,
        first_order=found[0],
        total_order=found[1],
        first_order_interval=first,
        total_order_interval=total,
        samples=count,
        evaluations=state.evaluations,
        moved=dict(moved),
        flagged=dict(flagged),
    )


def _indices(values: Floats) -> Floats:
    """The first-order indices and the total ones, in two rows."""
    from scipy import stats

    rows = values.reshape(len(values), -1)
    # SciPy 1.17 fails on one variable with one output, so A comes along as a variable of no effect.
    mixed = np.vstack([rows[2:], rows[:1]])[:, None]
    with np.errstate(invalid="ignore"):
        found = stats.sobol_indices(
            func={"f_A": rows[:1], "f_B": rows[1:2], "f_AB": mixed}, n=rows.shape[1]
        )
    return np.stack([found.first_order, found.total_order])[:, :-1]

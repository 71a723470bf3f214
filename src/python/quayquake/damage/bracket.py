"""The acting coefficient of a port, from which of its walls were damaged."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Bools, Floats, Ints
from quayquake._base.errors import InputError, RangeWarning, warn
from quayquake._base.result import Result, long_table, shaped
from quayquake.damage.names import first_few
from quayquake.damage.scoring import flags, refuse_missing

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Bracket(Result):
    """Bounds on the acting coefficient, lower ≤ kh < upper, by port."""

    ports: tuple[str, ...]
    #: The largest critical coefficient of a damaged wall, or 0 if none was damaged.
    lower: Floats
    #: The least critical coefficient of an undamaged wall, or infinity if all were damaged.
    upper: Floats
    #: Whether `lower` reaches `upper`, so that no one coefficient explains every wall.
    contradictory: Bools
    #: The span of the coefficients that leave the fewest walls unexplained, and how many that is.
    #: Without a contradiction these are `lower`, `upper` and 0.
    best_lower: Floats
    best_upper: Floats
    unexplained: Ints
    #: The numbers of walls.
    damaged: Ints
    undamaged: Ints

    def to_frame(self) -> pd.DataFrame:
        """A row for each port."""
        columns = {f.name: vars(self)[f.name] for f in dataclasses.fields(self)[1:]}
        return long_table({"port": self.ports}, **columns)


def bracket_coefficient(
    critical: ArrayLike, damaged: ArrayLike, *, port: Iterable[object] | None = None
) -> Bracket:
    """Bracket the coefficient that acted on a port (Noda, Uwabe and Chiba 1975, section 2).

    It reached the `critical` coefficient of each wall that was `damaged`, and stayed below that of
    the others. The paper judges each mode of failure apart: for that, give an item for each wall
    and mode. `port` labels each item with its port and earthquake, and adds an axis to the result.
    Bounds that contradict each other come with a RangeWarning.

    >>> result = bracket_coefficient([0.10, 0.14, 0.18, 0.22], [True, True, False, False])
    >>> print(result.lower, result.upper, result.contradictory)
    0.14 0.18 False
    """
    kh, seen = checks.real_array("critical", critical), flags("damaged", damaged)
    kh, seen = np.atleast_1d(kh, seen)
    if isinstance(port, Iterable) and not isinstance(port, str):
        labels, single = list(port), False
    else:
        labels, single = ["port" if port is None else port] * kh.size, True
    if not kh.size or not kh.shape == seen.shape == (len(labels),):
        raise InputError(
            f"critical has shape {kh.shape}, damaged {seen.shape} and port ({len(labels)},); "
            "expected one value of each for one or more walls"
        )
    refuse_missing("critical", np.isnan(kh))
    refuse_missing("damaged", np.isnan(seen))
    refuse_missing("port", np.array([x is None or str(x) in ("nan", "<NA>") for x in labels]))
    checks.require("critical", kh, kh >= 0, "at least 0")
    checks.require("critical", kh, np.isfinite(kh) | (seen == 0), "a finite one, as it is damaged")

    names = np.array([str(label) for label in labels])
    ports = tuple(dict.fromkeys(names.tolist()))
    rows = [_bounds(kh[(names == p) & (seen == 1)], kh[(names == p) & (seen == 0)]) for p in ports]
    faults = [
        f"{name}: a wall of {lower:.3g} was damaged and one of {upper:.3g} was not"
        for name, (lower, upper, contradictory, *_) in zip(ports, rows, strict=True)
        if contradictory
    ]
    if faults:
        warn(f"the bounds contradict each other ({first_few(faults)})", RangeWarning)
    shape = () if single else (len(ports),)
    return Bracket(ports, *(shaped(np.array(each), shape) for each in zip(*rows, strict=True)))


def _bounds(failed: Floats, stood: Floats) -> tuple[Any, ...]:
    """The fields of one port."""
    lower, upper = failed.max(initial=0.0), stood.min(initial=np.inf)
    # The verdicts are the same for every coefficient from one edge up to the next.
    edges = np.unique(np.concatenate([[0.0, np.inf], failed, stood]))
    reached = [np.searchsorted(np.sort(each), edges[:-1], "right") for each in (failed, stood)]
    wrong = failed.size - reached[0] + reached[1]
    best = np.flatnonzero(wrong == wrong.min())
    span = edges[best[0]], edges[best[-1] + 1]
    return lower, upper, lower >= upper, *span, wrong.min(), failed.size, stood.size

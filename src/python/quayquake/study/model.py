"""One record on one facility, as a function of the uncertain inputs."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from typing import Any, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError, RangeWarning, warn, without_range_warnings
from quayquake.acting.formulas import Formula
from quayquake.damage.samples import Outcomes, Sampler
from quayquake.motion.batch import Records
from quayquake.wall.quay import Facility

_FLAGS: Final = {
    "no_wedge": "the earth pressure has no solution",
    "not_converged": "the site response did not converge",
    "large_strain": "the site response passed the 1 % strain to which it is trusted",
}


class Model:
    """The margin of a facility under one record, critical minus acting coefficient.

    `variables` are keys as for `monte_carlo`; of a mapping only the keys count. Call the model with
    an (n, d) array, a column for each variable in that order, for n margins, or with d numbers for
    one. The facility is damaged where the margin is 0 or less. The keywords are those of `verify`.

    >>> import quayquake as qq
    >>> from importlib.resources import files
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> model = Model(qq.synthetic_record(6.0, 100, seed=1), wall, ["friction", "motion.scale"])
    >>> model([[0.6, 1.0], [0.2, 1.0]]) > 0
    array([ True, False])
    """

    def __init__(
        self,
        record: Records,
        facility: Facility,
        variables: Iterable[str],
        *,
        motion_at: str | None = None,
        response: Mapping[str, Any] | None = None,
        formula: str | Formula | None = None,
        clamp: bool = False,
        dt: float | None = None,
        threads: int | None = None,
    ) -> None:
        if isinstance(variables, str) or not isinstance(variables, Iterable):
            raise InputError(f"variables is {reprlib.repr(variables)}; expected a list of keys")
        self._sampler = Sampler(
            record, facility, variables, motion_at=motion_at, response=response,
            formula=formula, clamp=clamp, dt=dt, threads=threads,
        )  # fmt: skip
        if (count := len(self._sampler.records)) != 1:
            raise InputError(f"record holds {count} records; expected one. monte_carlo takes more")
        if not self.names or len(set(self.names)) < len(self.names):
            raise InputError(f"variables is {list(self.names)}; expected keys, each of them once")

    @property
    def names(self) -> tuple[str, ...]:
        """The variables, in the order of the columns."""
        return self._sampler.keys

    @property
    def facility(self) -> Facility:
        """The facility whose numbers the variables replace."""
        return self._sampler.facility

    def __repr__(self) -> str:
        return f"Model({self._sampler.records[0]!r}, {self._sampler.name!r}, {list(self.names)})"

    def __call__(self, x: ArrayLike) -> Floats:
        """The least margin of any mode."""
        margin: Floats = np.min(list(self.by_mode(x).values()), axis=0)
        return margin

    def by_mode(self, x: ArrayLike) -> dict[str, Floats]:
        """The margin of each mode of failure."""
        found = self._outcomes(x)
        moved, flagged = (
            {key: int(each.sum()) for key, each in group.items()} for group in flags_of(found)
        )
        warn_of_flags(f"of {found.acting.size} samples", moved, flagged)
        at = 0 if np.ndim(x) == 1 else ...
        return {mode: (kh - found.acting)[at] for mode, kh in found.by_mode.items()}

    def _outcomes(self, x: ArrayLike) -> Outcomes:
        """Both coefficients, the governing mode and the flags of each row, with no warning."""
        labels = list(getattr(x, "columns", ()))
        rows = checks.numbers("x", x)
        if rows.ndim not in (1, 2) or rows.shape[-1] != len(self.names) or not rows.size:
            raise InputError(
                f"x has shape {rows.shape}; expected (n, {len(self.names)}) with n at least 1, "
                f"a column for each of {', '.join(self.names)}"
            )
        names = labels if set(labels) == set(self.names) else self.names
        columns = dict(zip(names, np.atleast_2d(rows).T, strict=True))
        with wedges_unreported():
            return self._sampler(np.zeros(rows.size // len(names), np.int64), columns)


def wedges_unreported() -> AbstractContextManager[None]:
    """Hold back each batch's warning of `no_wedge`, for a caller that counts the flags."""
    return without_range_warnings("the earth pressure behind")


def flags_of(found: Outcomes) -> tuple[Mapping[str, Bools], Mapping[str, Bools]]:
    """Which samples were moved to a limit, by key, and which are in doubt, by cause."""
    flagged = {"no_wedge": found.no_wedge}
    if found.runs:
        flagged["not_converged"] = ~found.runs.converged
        flagged["large_strain"] = found.runs.columns()["large_strain"]
    return found.moved, flagged


def warn_of_flags(where: str, moved: Mapping[str, int], flagged: Mapping[str, int]) -> None:
    """One warning for all that was counted."""
    faults = [f"{_FLAGS[cause]} in {count}" for cause, count in flagged.items() if count]
    if moved:
        counts = ", ".join(f"{count} of {key}" for key, count in moved.items())
        faults.append(f"these were moved to the limit of their range: {counts}")
    if faults:
        warn(f"{where}, {'; '.join(faults)}", RangeWarning)

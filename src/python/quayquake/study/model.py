"""One record on one facility, as a function of the uncertain inputs."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake.damage.flags import counted, warn_of_flags
from quayquake.damage.samples import Outcomes, Sampler, VerifyKeywords, check_keywords
from quayquake.motion.batch import Records
from quayquake.wall.quay import Facility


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
        **keywords: Unpack[VerifyKeywords],
    ) -> None:
        check_keywords("Model", keywords)
        if isinstance(variables, str) or not isinstance(variables, Iterable):
            raise InputError(f"variables is {reprlib.repr(variables)}; expected a list of keys")
        self._sampler = Sampler(record, facility, variables, **keywords)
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
        found = outcomes(self, x)
        warn_of(self, f"{found.acting.size:,} samples", counted(found.flags), counted(found.moved))
        at = 0 if np.ndim(x) == 1 else ...
        return {mode: (kh - found.acting)[at] for mode, kh in found.by_mode.items()}


def outcomes(model: Model, x: ArrayLike) -> Outcomes:
    """Both coefficients, the governing mode and the flags of each row, with no warning."""
    labels = list(getattr(x, "columns", ()))
    rows, own = checks.numbers("x", x), model.names
    if rows.ndim not in (1, 2) or rows.shape[-1] != len(own) or not rows.size:
        raise InputError(
            f"x has shape {rows.shape}; expected (n, {len(own)}) with n at least 1, "
            f"a column for each of {', '.join(own)}"
        )
    names = labels if set(labels) == set(own) else own
    columns = dict(zip(names, np.atleast_2d(rows).T, strict=True))
    return model._sampler(np.zeros(rows.size // len(names), np.int64), columns)


def warn_of(model: Model, what: str, flagged: Mapping[str, int], moved: Mapping[str, int]) -> None:
    """The warning for what was counted in the `outcomes` of `model`."""
    warn_of_flags(what, flagged, moved, fl_approximate=model._sampler.fl_approximate)

"""A limit state as the methods of reliability see it: checked, counted and split by mode."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Mapping
from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError, without_range_warnings
from quayquake._base.runtime import reporting_progress
from quayquake.study.joint import Joint
from quayquake.study.model import Model, outcomes, warn_of

#: About so many rows make one call of a limit state, where more are waiting.
ROWS_A_CALL: Final = 2**15
#: An infinite margin counts as this in a search, where its square must still be finite.
_HUGE: Final = 1e100


class LimitState:
    """Margins in columns: the system's first, and then that of each mode of a `Model`."""

    def __init__(self, function: Callable[[Floats], ArrayLike], joint: Joint) -> None:
        if not callable(function):
            raise InputError(
                f"limit_state is {reprlib.repr(function)}; expected a Model or a function"
            )
        if not joint.names:
            raise InputError("variables is empty; expected at least one name and distribution")
        if isinstance(function, Model) and set(function.names) != set(joint.names):
            raise InputError(
                f"variables has {list(joint.names)}; expected the model's {list(function.names)}"
            )
        self.function, self.joint, self.dimensions = function, joint, len(joint.names)
        self.evaluations = 0
        #: These three are of the last call.
        self.modes: tuple[str, ...] = ()
        self.moved: Mapping[str, Bools] = {}
        self.flagged: Mapping[str, Bools] = {}
        #: The error for a point without a margin, if a search met one.
        self.undefined: InputError | None = None

    def __call__(self, x: Floats) -> Floats:
        """The (n, columns) margins at (n, d) values of the variables."""
        margins = self._margins(x)
        if error := self._fault(x, margins):
            raise error
        return margins

    def probe(self, z: Floats) -> Floats:
        """The margins at standard normal points, or NaN: a search may stray where none is."""
        with np.errstate(all="ignore"), without_range_warnings():
            x = self.joint.from_normal(z)
            margins = self._margins(x)
        self.undefined = self.undefined or self._fault(x, margins)
        return np.clip(margins, -_HUGE, _HUGE)

    def warn_of(self, what: str, flagged: Mapping[str, int], moved: Mapping[str, int]) -> None:
        """Warn of the flags that were counted among `what`. Only a `Model` has any."""
        if isinstance(self.function, Model):
            warn_of(self.function, what, flagged, moved)

    def _margins(self, x: Floats) -> Floats:
        self.evaluations += len(x)
        if isinstance(self.function, Model):
            order = [self.joint.names.index(name) for name in self.function.names]
            with reporting_progress(None):
                found = outcomes(self.function, x[:, order])
            self.modes, self.moved, self.flagged = tuple(found.by_mode), found.moved, found.flags
            critical = np.column_stack([found.critical, *found.by_mode.values()])
            by_column: Floats = critical - found.acting[:, None]
            return by_column
        # A copy, so that a function which writes in its argument spoils nothing.
        given = self.function(np.array(x, order="C"))
        try:
            margins = np.asarray(given)
        except ValueError:
            margins = np.asarray(None)
        if margins.dtype.kind not in "fiu" or np.ma.is_masked(given):
            raise InputError(
                f"limit_state returned {reprlib.repr(given)}; "
                "expected real margins, which fail at 0 or less"
            )
        if margins.shape not in ((len(x),), (len(x), 1)):
            raise InputError(
                f"limit_state returned shape {margins.shape} for an array of shape {x.shape}; "
                f"expected ({len(x)},), a margin for each row"
            )
        return margins.astype(np.float64).reshape(-1, 1)

    def _fault(self, x: Floats, margins: Floats) -> InputError | None:
        missing = np.isnan(margins).any(axis=1)
        if not missing.any():
            return None
        values = zip(self.joint.names, x[missing.argmax()], strict=True)
        place = ", ".join(f"{name} = {value:g}" for name, value in values)
        return InputError(f"limit_state returned NaN at {place}; expected a margin")

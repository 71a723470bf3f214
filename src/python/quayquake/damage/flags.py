"""Why the verdict on a pair or a sample may be in doubt, and the one warning that says so."""

from collections.abc import Iterable, Mapping
from typing import Final

import numpy as np

from quayquake._base.checks import Bools
from quayquake._base.errors import RangeWarning, warn
from quayquake.site.engine import LARGE_STRAIN

_CAUSES: Final = {
    "no_wedge": "the earth pressure has no solution",
    "not_converged": "the site response did not converge",
    "large_strain": f"the site response passed the {100 * LARGE_STRAIN:g} % strain to which it is "
    "trusted",
    "liquefies": "the ground would liquefy, so that the seismic coefficient method does not hold,",
}
CAUSES: Final = tuple(_CAUSES)


def counted(flags: Mapping[str, Bools]) -> dict[str, int]:
    """How many of each are set."""
    return {name: int(np.count_nonzero(each)) for name, each in flags.items()}


def warn_of_flags(
    what: str,
    flagged: Mapping[str, int],
    moved: Mapping[str, int] | None = None,
    *,
    fl_approximate: bool | None = None,
    also: Iterable[str] = (),
) -> None:
    """One warning for all that was counted among `what`, such as "200 samples", if anything was.

    `flagged` counts by cause, and `moved` by key. `also` are further clauses.
    """
    line = ", by a line that is an approximation of the chart" * bool(fl_approximate)
    faults = [
        f"{_CAUSES[cause]} in {count:,} ({cause}{line * (cause == 'liquefies')})"
        for cause, count in flagged.items()
        if count
    ]
    if moved:
        counts = ", ".join(f"{count:,} of {key}" for key, count in moved.items())
        faults.append(f"these were moved to the limit of their range: {counts}")
    if clauses := [f"of {what}, {'; '.join(faults)}"] * bool(faults) + list(also):
        warn("; ".join(clauses), RangeWarning)

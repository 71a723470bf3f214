"""Penetration tests down a boring, and which of them can be assessed for liquefaction."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, InputWarning, at, warn
from quayquake._base.result import Result
from quayquake._base.schema import parse
from quayquake.site.curves import Curves
from quayquake.site.layer import OPTIONAL, Layer
from quayquake.site.profile import Profile, one_profile
from quayquake.site.strata import BEDROCK_VS, Ground, Stratum, build

if TYPE_CHECKING:
    import pandas as pd

#: Deeper ground is not assessed, in m.
MAX_DEPTH: Final = 20.0
#: What a test may give, with its limits.
TESTS: Final[dict[str, dict[str, float]]] = {
    **{key: OPTIONAL[key] for key in ("spt_n", "fines_pct", "plasticity_index")},
    "rl20": {"above": 0, "at_most": 3},
}
NO_N, NO_FINES = "no N", "no fines content"


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Boring(Result):
    """Tests at depths in m, and the profile that shakes them. NaN or None is a value not measured.

    `rl20` is the stress ratio that liquefies the soil in 20 cycles, for cumulative damage. Each
    column may be one value for all depths.

    >>> ground = Profile([Layer(12, 19, 170), Layer(0, 20, 400)], water_table=1.5)
    >>> Boring(ground, [3, 6, 9], spt_n=[4, None, 12], fines_pct=8).spt_n
    array([ 4., nan, 12.])
    """

    name: str
    profile: Profile
    depth: Floats
    spt_n: Floats
    fines_pct: Floats
    plasticity_index: Floats
    rl20: Floats
    #: Of each depth, such as that its N is only a bound. Results repeat it.
    note: tuple[str, ...]

    def __init__(
        self,
        profile: Profile,
        depth: ArrayLike,
        spt_n: object,
        fines_pct: object,
        *,
        plasticity_index: object = None,
        rl20: object = None,
        note: Iterable[str] | None = None,
        name: str = "",
    ) -> None:
        one_profile("profile", profile)
        name = str(name) or profile.name
        require_water_table(name or "the boring", profile.water_table)
        levels, base = _depths(depth), profile.tops[-1]
        expected = f"at most {base:g}, the top of the half-space"
        checks.require("depth", levels, levels <= base * (1 + 1e-9), expected)
        for key, value in zip(TESTS, (spt_n, fines_pct, plasticity_index, rl20), strict=True):
            column = vars(self)[key] = _column(key, value, levels.size)
            checks.numbers(key, np.where(np.isnan(column), 1, column), **TESTS[key])
        texts = ("",) * levels.size if note is None else tuple(map(str, note))
        if len(texts) != levels.size:
            raise InputError(f"note has {len(texts)} items; expected one for each depth")
        vars(self).update(name=name, profile=profile, depth=levels, note=texts)
        self.__post_init__()

    @classmethod
    def from_log(
        cls,
        depth: ArrayLike,
        spt_n: object,
        fines_pct: object,
        *,
        density: object,
        water_table: float | None = None,
        vs: object = None,
        plasticity_index: object = None,
        rl20: object = None,
        curves: Curves | str = "darendeli",
        bedrock_vs: float | None = None,
        name: str = "",
    ) -> Boring:
        """A boring whose rows also make its profile: density in t/m3, and Vs in m/s or else from N.

        A row describes the soil from the depth of the row above down to its own. The half-space is
        like the last row, unless `bedrock_vs` is given. `water_table`, a depth in m, is needed.

        >>> Boring.from_log([4, 8], [6, 40], 5, density=1.9, water_table=1).profile.tops[-1].item()
        8.0
        """
        levels = _depths(depth)
        given = dict(zip(TESTS, (spt_n, fines_pct, plasticity_index, rl20), strict=True))
        given |= {"density": density, "vs": vs, "depth": levels}
        columns = {key: _column(key, value, levels.size).tolist() for key, value in given.items()}
        rows = [
            (f"depth {level:g} m", {k: v[i] for k, v in columns.items() if not np.isnan(v[i])})
            for i, level in enumerate(levels)
        ]
        ground = {"name": str(name), "water_table": water_table}
        return from_rows(name or "the boring", ground, rows, curves, bedrock_vs)

    def to_frame(self) -> pd.DataFrame:
        """A row for each depth."""
        import pandas as pd

        columns = {key: vars(self)[key] for key in ("depth", *TESTS)}
        return pd.DataFrame({**columns, "note": self.note})


def left_out(log: Boring, max_depth: float, default_fines_pct: float | None = None) -> list[str]:
    """Of each depth, why it cannot be assessed, or "" if it can."""
    water = log.profile.water_table or 0.0
    reasons = {
        "above the water table": log.depth <= water,
        f"below {max_depth:g} m": log.depth > max_depth,
        NO_N: np.isnan(log.spt_n),
        NO_FINES: np.isnan(log.fines_pct) & (default_fines_pct is None),
    }
    return [str(x) for x in np.select(list(reasons.values()), list(reasons), "")]


def require_water_table(place: str, water_table: object) -> None:
    """Dry ground cannot liquefy, so a forgotten water table would pass for safety."""
    if water_table is None:
        raise InputError(
            f"{place} has no water table, which liquefaction needs; expected its depth in m, as "
            "water_table= (--water-table) or as the line 'water table (m): 1.5' above the header"
        )


def from_rows(
    place: str,
    keys: Mapping[str, Any],
    rows: Sequence[tuple[str, Mapping[str, Any]]],
    curves: Curves | str,
    bedrock_vs: float | None,
) -> Boring:
    """The boring of rows that each hold a `depth`, keys of a `Stratum`, and maybe rl20 and note."""
    with at(place):
        ground = parse(Ground, keys)
    level = ground.water_table_elevation if ground.water_table is None else ground.water_table
    require_water_table(place, level)
    Layer(1, 1, 1, curves=curves)
    strata, top = [], 0.0
    for where, row in rows:
        with at(where):
            if not (depth := row.get("depth", np.nan)) > top:
                raise InputError(
                    f"depth is {'missing' if np.isnan(depth) else f'{depth:g}'}; expected more "
                    f"than {top:g} m, with the rows from the top down"
                )
            for key in TESTS.keys() & row.keys():
                checks.number(key, row[key], **TESTS[key])
            soil = {k: v for k, v in row.items() if k not in ("depth", "rl20", "note")}
            strata.append((where, parse(Stratum, soil | {"thickness": depth - top})))
        top = depth
    if bedrock_vs is None:
        base = soil | {"curves": "linear"}
    else:
        base = {"soil_class": "bedrock", "vs": checks.number("bedrock_vs", bedrock_vs, above=0)}
    profile = build(place, ground, [*strata, (where, parse(Stratum, base))], curves or "linear")
    if bedrock_vs is None and (vs := profile.layers[-1].vs) < BEDROCK_VS:
        warn(
            f"{where}: the half-space is taken to be like this last row, whose {vs:.0f} m/s is "
            "soft for bedrock; give bedrock_vs, or use a motion recorded within at that depth",
            InputWarning,
        )
    columns = {key: [row.get(key) for _, row in rows] for key in TESTS}
    with at(place):
        depths, notes = zip(*((row["depth"], row.get("note", "")) for _, row in rows), strict=True)
        return Boring(profile.split(), depths, note=notes, **columns)  # type: ignore[arg-type]


def from_profile(profile: Profile, max_depth: float = MAX_DEPTH) -> Boring:
    """A test in each layer, at the middle of its part between the water table and `max_depth`."""
    require_water_table(profile.name or "the profile", profile.water_table)
    if len(profile.layers) == 1:
        raise InputError(f"{profile.name or 'the profile'} is only a half-space; expected layers")
    edges = np.clip(profile.tops, profile.water_table, max_depth)
    depth = np.where(np.diff(edges) > 1e-6, (edges[:-1] + edges[1:]) / 2, profile.middles)
    n, fines, index = (
        [getattr(layer, key) for layer in profile.layers[:-1]]
        for key in ("spt_n", "fines_pct", "plasticity_index")
    )
    return Boring(profile, depth, n, fines, plasticity_index=index)


def _depths(depth: object) -> Floats:
    levels = np.array(checks.numbers("depth", depth, above=0), ndmin=1)
    if levels.ndim != 1 or not levels.size:
        raise InputError(f"depth has shape {levels.shape}; expected a list of numbers")
    checks.require("depth", levels, np.diff(levels, prepend=0) > 0, "more than the depth before it")
    return levels


def _column(name: str, value: object, size: int) -> Floats:
    values = checks.real_array(name, np.nan if value is None else value)
    if values.shape not in ((), (size,)):
        raise InputError(f"{name} has shape {values.shape}; expected {size} values, as depth has")
    return np.full(size, values)

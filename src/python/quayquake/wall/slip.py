"""Slip circles on a general section."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake import _core
from quayquake._base import checks
from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.result import Result, long_table
from quayquake._base.runtime import native_run
from quayquake._base.variants import Variants, variants
from quayquake.wall.results import circle_columns
from quayquake.wall.sections import Section

if TYPE_CHECKING:
    import pandas as pd

_METHODS: Final = ("bishop", "modified_fellenius")
_SLICES: Final = 50
_MOST_KH: Final = 10
_MOST_SLICES: Final = 100_000
_SOIL_KEYS: Final = ("unit_weight", "cohesion", "friction_angle")
_LOAD_KEYS: Final = ("x_from", "x_to", "pressure")
_LINE_LOAD_KEYS: Final = ("x", "elevation", "force")
_UNSET: Final = (math.nan, math.nan)


@dataclass(frozen=True, eq=False, repr=False)
class SlipCircle(Result):
    """Factors of safety, in the shape that `kh`, `vary` and the circles broadcast to."""

    #: Infinite where nothing drives the mass, or where the circle is not `valid`.
    factor_of_safety: Floats
    #: The centre's x and elevation, and the radius, on the last axis.
    circle: Floats
    #: The x of the left and right ends of the sliding mass, on the last axis.
    ends: Floats
    #: Whether the circle cuts off a mass, within the section and above its bottom.
    valid: Bools
    kh: Floats
    method: str
    section: Section = field(repr=False)
    #: The varied keys, as flat columns.
    varied: Mapping[str, Floats] = field(repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each factor."""
        x_from, x_to = self.ends.reshape(-1, 2).T
        return long_table(
            {**self.varied, "kh": np.ravel(self.kh)},
            factor_of_safety=self.factor_of_safety,
            **circle_columns(self.circle),
            x_from=x_from,
            x_to=x_to,
            valid=self.valid,
        )


def slip_circle(
    section: Section,
    *,
    kh: ArrayLike = 0.0,
    circle: ArrayLike | None = None,
    method: str | None = None,
    slices: int = _SLICES,
    vary: Mapping[str, ArrayLike] | None = None,
    threads: int | None = None,
) -> SlipCircle:
    """The factor of safety of a section on circular slip surfaces.

    `method` is "bishop", the simplified method of Bishop (1955), or "modified_fellenius", which
    port practice uses for overall stability. It is Bishop's unless the section names the other.

    `circle` is (x, y, radius) in m, or an (n, 3) array of them. Without it the circle of least
    factor is searched for, afresh for each seismic coefficient `kh` and each variant of `vary`,
    such as `{"layers.0.cohesion": [10, 20]}`. An arc has at least `slices` slices.

    >>> import quayquake as qq
    >>> top = [[0, 25], [30, 25], [50, 35], [90, 35]]
    >>> soil = {"top": top, "unit_weight": 20, "cohesion": 3, "friction_angle": 19.6}
    >>> slope = qq.section({"bottom": 20, "layers": [soil]})
    >>> print(f"{slip_circle(slope).factor_of_safety:.3f}")
    0.985
    """
    if not isinstance(section, Section):
        raise InputError(
            f"section is {reprlib.repr(section)}; expected one from read_section() or section()"
        )
    method = section.method if method is None else checks.choice("method", method, _METHODS)
    slices = checks.integer("slices", slices, at_least=1, at_most=_MOST_SLICES)
    # Checking one plain number as an array would take a good part of the time of a search.
    plain = type(kh) is float and 0 <= kh <= _MOST_KH
    khs = np.array(kh) if plain else checks.numbers("kh", kh, at_least=0, at_most=_MOST_KH)
    batch = variants(section, vary)
    circles = None
    if khs.ndim:
        batch = batch.broadcast("kh", khs)
    if circle is not None:
        circles = _circles(circle)
        checks.common_shape({"kh": khs, "the circles": circles[..., 0]})
        batch = batch.broadcast("the circles", circles[..., 0])
        circles = np.broadcast_to(circles, (*batch.shape, 3))
    if batch.shape:
        khs = np.full(batch.shape, khs)

    rows = _solve(batch, khs, circles, method, slices, threads)
    valid = rows[..., 4][()] < rows[..., 5][()]
    if circles is not None and not batch.shape and not valid:
        raise InputError(
            f"circle is ({', '.join(f'{value:g}' for value in circles)}); expected one whose lower "
            "half enters and leaves the surface within the section, and stays above the bottom, "
            f"{section.bottom:g}"
        )
    factors = rows[..., 0][()]
    return SlipCircle(
        factors, rows[..., 1:4], rows[..., 4:], valid, khs[()], method, section, batch.table()
    )


def section_critical(batch: Variants[Section], threads: int | None) -> tuple[Floats, Floats]:
    """The least kh at which a circle's factor is 1 or less, and that circle, for each variant."""
    rows = _solve(batch, None, None, batch.model.method, _SLICES, threads)
    return rows[..., 0], rows[..., 1:4]


def _circles(circle: ArrayLike) -> Floats:
    circles = checks.numbers("circle", circle, at_least=-1e9, at_most=1e9)
    if circles.shape[-1:] != (3,):
        raise InputError(
            f"circle has shape {circles.shape}; expected (x, y, radius), or an (n, 3) array"
        )
    checks.require("the radius of circle", circles[..., 2], circles[..., 2] > 0, "a number above 0")
    return circles


def _solve(
    batch: Variants[Section],
    kh: Floats | None,
    circles: Floats | None,
    method: str,
    slices: int,
    threads: int | None,
) -> Floats:
    """The value, the circle and its two ends, on the last axis. No `kh` asks for the critical."""
    section, layout, slots = batch.model, list[float](), dict[str, int]()

    def add(table: object, prefix: str, names: tuple[str, ...]) -> None:
        for name in names:
            slots[prefix + name] = len(layout)
            value = getattr(table, name)
            layout.append(math.nan if value is None else value)

    add(section, "", ("bottom", "water_unit_weight"))
    for index, layer in enumerate(section.layers):
        add(layer, f"layers.{index}.", _SOIL_KEYS)
        layout += [value for point in layer.top for value in point]
    water = section.water_table or ()
    layout += [value for point in water for value in point]
    for index, load in enumerate(section.loads):
        add(load, f"loads.{index}.", _LOAD_KEYS)
    for index, line_load in enumerate(section.line_loads):
        add(line_load, f"line_loads.{index}.", _LINE_LOAD_KEYS)
    limits = section.search
    layout += (limits.left_end or _UNSET) + (limits.right_end or _UNSET)
    add(limits, "search.", ("min_depth",))
    layout += [value for point in limits.below for value in point]

    # Listing every point by its dotted key, as Variants.native does, takes as long as a search.
    columns = batch.table()
    count = batch.count if columns else 1
    native = (np.array(layout), [slots[key] for key in columns], list(columns.values()), count)
    tops = [len(layer.top) for layer in section.layers]
    counts = (tops, len(water), len(section.loads), len(section.line_loads), len(limits.below))
    if circles is None and section.line_loads:
        _require_size(batch)
    run = native_run(threads, "slip circles")
    rows = _core.slip_circles(native, counts, kh, circles, slices, method != "bishop", run)
    limited = limits.model_fields_set or "search.min_depth" in columns
    if circles is None and limited and (none := np.isinf(rows[:, 0]).sum()):
        share = f" in {none} of {len(rows)} cases" if len(rows) > 1 else ""
        warn(
            f"no circle within the limits of search can slide{share}, so the result for "
            f"{section.name or 'the section'} is infinite",
            InputWarning,
        )
    return rows.reshape(*batch.shape, 6)


def _require_size(batch: Variants[Section]) -> None:
    """A force at a point moves any mass that is small enough, so the least factor would be 0."""
    limits = batch.model.search
    apart = limits.left_end and limits.right_end and limits.left_end[1] < limits.right_end[0]
    if not (apart or limits.below or np.all(batch.values("search.min_depth", 0.0) > 0)):
        raise InputError(
            "search.min_depth is missing or 0; expected a depth above 0, search.below, or separate "
            "ranges for the two ends, since a line load moves any mass that is small enough"
        )

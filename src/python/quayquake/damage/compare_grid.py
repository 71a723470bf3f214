"""Variants of a formula: every combination of some values of its keys."""

from __future__ import annotations

import itertools
import math
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, Final

import numpy as np

from quayquake._base import checks, limits
from quayquake._base.errors import InputError
from quayquake.acting.filters import filter_name
from quayquake.acting.formulas import Formula, as_formula

_RANGE_KEYS: Final = ("from", "to", "count")


def formula_list(variants: Any, grid: Mapping[str, Any] | None = None) -> list[Formula]:
    """The formulas that `variants` are or name, each at every point of `grid`."""
    if isinstance(variants, str) or not isinstance(variants, Iterable):
        variants = [variants]
    if isinstance(variants, Mapping):
        raise InputError("variants is a mapping; expected formulas. Values to try go in grid=")
    bases = [as_formula(each) for each in variants]
    if not bases:
        raise InputError("variants is empty; expected at least one formula")
    if grid is None:
        return bases
    points = grid_points(grid, len(bases))
    return [
        base.replace(**point, name=point_name(base.name, point))
        for base in bases
        for point in points
    ]


def grid_points(grid: Mapping[str, Any], repeats: int = 1) -> list[dict[str, Any]]:
    """Each combination of the keys' values, with the last key varying fastest."""
    if not isinstance(grid, Mapping) or not all(isinstance(key, str) for key in grid):
        raise InputError(f"grid is {reprlib.repr(grid)}; expected a mapping of keys to values")
    if "name" in grid:
        raise InputError("name cannot be varied; each variant is named after its values")
    axes = [_values(key, given) for key, given in grid.items()]
    if (count := repeats * math.prod(map(len, axes))) > limits.FORMULAS:
        raise InputError(f"the grid has {count:,} variants; expected at most {limits.FORMULAS:,}")
    return [dict(zip(grid, values, strict=True)) for values in itertools.product(*axes)]


def _values(key: str, given: Any) -> list[Any]:
    if isinstance(given, Mapping):
        if given.keys() != set(_RANGE_KEYS):
            raise InputError(f"{key} is {reprlib.repr(given)}; expected from, to and count")
        first, last = (checks.number(f"{key}.{end}", given[end]) for end in _RANGE_KEYS[:2])
        count = checks.integer(f"{key}.count", given["count"], at_least=2, at_most=limits.FORMULAS)
        # Rounded, so that the steps are the 0.3 and 1.7 that a user would have typed.
        return [float(f"{value:.14g}") for value in np.linspace(first, last, count)]
    if isinstance(given, range | np.ndarray):
        count = len(given) if isinstance(given, range) else given.size
        limits.at_most(key, count, "values", limits.FORMULAS)
    if isinstance(given, np.ndarray):
        given = given.tolist()
    values = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if not values:
        raise InputError(f"{key} is empty; expected at least one value")
    return values


def point_name(stem: str, point: Mapping[str, Any]) -> str:
    """Such as "gravity c=9 k1=1.6"."""

    def text(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:g}"
        return filter_name(value) if callable(value) else str(value)

    return " ".join([stem, *(f"{key}={text(value)}" for key, value in point.items())])

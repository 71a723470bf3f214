"""Checks of arguments. Each returns the clean value, or raises an InputError that names it."""

import math
import operator
import reprlib
from collections.abc import Collection, Iterable, Mapping
from typing import Any, Final, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from quayquake._base import limits
from quayquake._base.errors import InputError, suggestion

Floats: TypeAlias = NDArray[np.float64]
Bools: TypeAlias = NDArray[np.bool_]
Ints: TypeAlias = NDArray[np.int64]

_Thing = TypeVar("_Thing")

#: NumPy broadcasts 32, and a result adds a few of its own.
_MOST_AXES: Final = 24


def real_array(name: str, value: object) -> Floats:
    """`value` as an array of doubles, copied only if it is not one. It may hold NaN."""
    if type(value) is np.ndarray and value.dtype == np.float64:
        return value
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked values; fill or remove them")
    try:
        if isinstance(value, range):
            limits.at_most(name, len(value), "numbers", limits.BATCH)
        elif isinstance(value, np.ndarray):
            limits.at_most(name, value.size, "numbers", limits.RESULT_NUMBERS)
        array = np.asarray(value)
        if value is not None and array.dtype.kind in "fiuO":
            return array.astype(np.float64, copy=False)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} is {reprlib.repr(value)}; expected real numbers")


def require(name: str, values: Floats, holds: Bools | np.bool_, expected: str) -> None:
    """Refuse the first of `values` for which `holds` is false."""
    if not holds.all():
        place = np.unravel_index(np.argmin(holds), holds.shape)
        index = f"[{', '.join(map(str, place))}]" if place else ""
        value = np.broadcast_to(values, holds.shape)[place]
        raise InputError(f"{name}{index} is {value:g}; expected {expected}")


def numbers(
    name: str,
    value: object,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> Floats:
    """Finite numbers within the given limits, in an array of any shape."""
    # A broadcast view takes no memory until it is looked at.
    if isinstance(value, np.ndarray):
        limits.at_most(name, value.size, "numbers", limits.RESULT_NUMBERS)
    array = real_array(name, value)
    require(name, array, np.isfinite(array), "a finite number")
    if above is not None:
        require(name, array, array > above, f"a number above {above:g}")
    if at_least is not None:
        require(name, array, array >= at_least, f"at least {at_least:g}")
    if below is not None:
        require(name, array, array < below, f"a number below {below:g}")
    if at_most is not None:
        require(name, array, array <= at_most, f"at most {at_most:g}")
    return array


def number(
    name: str,
    value: object,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> float:
    """One finite number within the given limits."""
    # A plain float that passes needs no array, which costs more than some whole calculations.
    if (
        type(value) is float
        and (-math.inf if above is None else above) < value < (math.inf if below is None else below)
        and (at_least is None or value >= at_least)
        and (at_most is None or value <= at_most)
    ):
        return value
    array = numbers(name, value, above=above, at_least=at_least, below=below, at_most=at_most)
    if array.ndim:
        raise InputError(f"{name} has shape {array.shape}; expected one number")
    return float(array)


def integer(name: str, value: Any, *, at_least: int, at_most: int | None = None) -> int:
    """A whole number within limits. A float such as 1e6 counts as one."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise InputError(f"{name} is {reprlib.repr(value)}; expected a whole number")
    if value < at_least:
        raise InputError(f"{name} is {value}; expected at least {at_least}")
    if at_most is not None and value > at_most:
        raise InputError(f"{name} is {value}; expected at most {at_most}")
    return operator.index(value)


def choice(name: str, value: object, options: Collection[str]) -> str:
    """One of the words in `options`."""
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} is {reprlib.repr(value)}; {suggestion(value, options)}")
    return value


def one_or_many(
    name: str, value: object, kinds: tuple[type[_Thing], ...], expected: str
) -> tuple[list[_Thing], tuple[int, ...]]:
    """One object or a list of them as a list, and the axis that it adds to a result."""
    if isinstance(value, kinds):
        return [value], ()
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise InputError(f"{name} is {reprlib.repr(value)}; expected {expected}")
    items = list(value)
    if not items:
        raise InputError(f"{name} is empty; expected at least one {kinds[0].__name__}")
    for index, item in enumerate(items):
        if not isinstance(item, kinds):
            raise InputError(f"{name}[{index}] is {reprlib.repr(item)}; expected {expected}")
    return items, (len(items),)


def common_shape(arrays: Mapping[str, Floats]) -> tuple[int, ...]:
    """The shape that named arrays broadcast to. It holds at most `limits.BATCH` items."""

    def listed() -> str:
        return ", ".join(f"{name} {array.shape}" for name, array in arrays.items())

    # By hand, as NumPy refuses a shape that is too large with the error of one that does not fit.
    shape: list[int] = []
    for array in arrays.values():
        shape[:0] = [1] * (array.ndim - len(shape))
        for axis, size in enumerate(array.shape, len(shape) - array.ndim):
            if shape[axis] == 1:
                shape[axis] = size
            elif size not in (1, shape[axis]):
                raise InputError(f"these shapes do not broadcast together: {listed()}")
    if (count := math.prod(max(size, 1) for size in shape)) > limits.BATCH:
        place = f"the batch of {listed()}"
        limits.at_most(place, count, "items", limits.BATCH, "take fewer at a time")
    if len(shape) > _MOST_AXES:
        limits.at_most(f"the batch of {', '.join(arrays)}", len(shape), "axes", _MOST_AXES)
    return tuple(shape)

"""Filter shapes: the gain at each frequency."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quayquake import _core
from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError

Gains: TypeAlias = NDArray[np.complex128]
#: Any function from an array of frequencies in Hz to the complex gain at each.
Shape: TypeAlias = Callable[[Floats], ArrayLike]
#: A shape, or the name of a built-in one.
FilterLike: TypeAlias = str | Shape

_SHORTEST_STEP: Final = 1e-300


@dataclass(frozen=True)
class Filter:
    """The standard's family of filters, at the level b = 1 (Fukunaga et al. 2016, equation 4.3).

    The gain is 1 up to `corner_hz` and 1 / (1 - g² + j·c·g) above it, with g = s·(f - corner_hz).
    Call a filter with frequencies in Hz for its gains.

    >>> abs(Filter(1.0, 0.34, 6.8)([0.5, 2.0])).round(3)
    array([1.   , 0.404])
    """

    corner_hz: float
    s: float
    c: float

    def __post_init__(self) -> None:
        vars(self).update(
            corner_hz=checks.number("corner_hz", self.corner_hz, at_least=0),
            s=checks.number("s", self.s, at_least=0),
            c=checks.number("c", self.c, above=0),
        )

    def __call__(self, frequency_hz: ArrayLike) -> Gains:
        frequency = np.asarray(frequency_hz, np.float64)
        return _core.standard_gains((self.corner_hz, self.s, self.c), frequency)


NAMED_FILTERS: Final[Mapping[str, Filter]] = {
    "gravity": Filter(1.0, 0.34, 6.8),
    "sheet_pile": Filter(1.0, 0.34, 11.0),
    "fisheries": Filter(1.2, 0.099, 18.5),
    # The SMAC-B2 accelerograph: a critically damped pendulum of 7.14 Hz.
    "smac": Filter(0.0, 1 / 7.14, 2.0),
}


def filter_shape(place: str, value: object) -> Shape:
    """The shape that `value` is or names."""
    if isinstance(value, str):
        return NAMED_FILTERS[checks.choice(place, value, NAMED_FILTERS)]
    if not callable(value) or isinstance(value, type):
        raise InputError(
            f"{place} is {reprlib.repr(value)}; expected a filter's name, a Filter, "
            "or a function of frequency"
        )
    return value


def filter_name(shape: Shape) -> str:
    """A label for tables and messages."""
    if isinstance(shape, Filter):
        named = (name for name, known in NAMED_FILTERS.items() if known == shape)
        return next(named, f"Filter({shape.corner_hz:g}, {shape.s:g}, {shape.c:g})")
    return str(getattr(shape, "__name__", type(shape).__name__))


def gains(shape: Shape, n_fft: int, dt: float) -> Gains:
    """A shape's gains at the bins of a real transform of `n_fft` samples."""
    if dt < _SHORTEST_STEP:
        raise InputError(f"dt is {dt:g}, whose frequencies overflow; expected a time step in s")
    frequency = np.fft.rfftfreq(n_fft, dt).astype(np.float64, copy=False)
    try:
        given = shape(frequency.copy())
    except (TypeError, ValueError):
        # A function written for one frequency at a time.
        given = [shape(each) for each in frequency]  # type: ignore[assignment]
    try:
        values = np.broadcast_to(np.asarray(given, np.complex128), frequency.shape)
    except (TypeError, ValueError):
        raise InputError(
            f"the filter {filter_name(shape)} gives {reprlib.repr(given)} for {frequency.size} "
            "frequencies; expected a number for each"
        ) from None
    if not (finite := np.isfinite(values)).all():
        raise InputError(
            f"the filter {filter_name(shape)} gives {values[~finite][0]} at "
            f"{frequency[~finite][0]:g} Hz; expected a finite gain"
        )
    return values

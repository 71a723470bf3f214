"""A column of level layers over an elastic half-space."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks, limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, at
from quayquake.site.curves import Curves
from quayquake.site.layer import OPTIONAL, Layer

if TYPE_CHECKING:
    import pandas as pd

#: What the port standard takes off a saturated unit weight, in kN/m3.
WATER_UNIT_WEIGHT: Final = 10.0
# Far from any real ground, in m and s. They keep stresses and periods finite.
_DEEPEST: Final = 1e7
_LONGEST_PERIOD: Final = 1e9
_LARGEST_K0: Final = 100.0


@dataclass(frozen=True, init=False, repr=False)
class Profile:
    """Layers from the top down. The last is the half-space: it is linear, and has no thickness.

    `water_table` is a depth in m; None is dry ground. With `k0`, the ratio of horizontal to
    vertical effective stress, it sets the stress at which named curves are worked out.
    `elevation` is that of the surface, if known. `origin` numbers, for each layer, the one that it
    was split from.

    >>> profile = Profile([Layer(5, 18, 200), Layer(0, 20, 400)], water_table=1)
    >>> print(profile.period(), profile.effective_stress(5))
    0.1 50.0
    """

    layers: tuple[Layer, ...]
    name: str = ""
    water_table: float | None = None
    k0: float = 0.5
    elevation: float | None = None
    origin: tuple[int, ...] = field(default=(), init=False)
    #: The table of each layer, or None for a linear one.
    curves: tuple[Curves | None, ...] = field(default=(), init=False, compare=False)

    def __init__(
        self,
        layers: Iterable[Layer],
        *,
        name: str = "",
        water_table: float | None = None,
        k0: float = 0.5,
        elevation: float | None = None,
        origin: Iterable[int] | None = None,
    ) -> None:
        stack = _checked(layers)
        if water_table is not None:
            water_table = checks.number("water_table", water_table, at_least=0)
        vars(self).update(
            layers=stack,
            name=str(name),
            water_table=water_table,
            k0=checks.number("k0", k0, above=0, at_most=_LARGEST_K0),
            elevation=None if elevation is None else checks.number("elevation", elevation),
            origin=_origin(origin, len(stack)),
        )
        curves = []
        for index, stress in enumerate(self.mean_stress(self.middles).tolist()):
            with at(f"layers[{self.origin[index]}]"):
                curves.append(stack[index]._curves_at(stress))
        vars(self)["curves"] = (*curves, None)

    @property
    def tops(self) -> Floats:
        """The depth of each layer's top, in m. The last is that of the half-space."""
        return np.cumsum([0.0, *(layer.thickness for layer in self.layers[:-1])])

    @property
    def middles(self) -> Floats:
        """The depth of the middle of each layer above the half-space, in m."""
        tops = self.tops
        return (tops[:-1] + tops[1:]) / 2

    def total_stress(self, depth: ArrayLike) -> Floats:
        """The total vertical stress in kPa at depths in m."""
        return self._integral([layer.unit_weight for layer in self.layers], depth)

    def effective_stress(self, depth: ArrayLike) -> Floats:
        """The effective vertical stress in kPa at depths in m."""
        total = self.total_stress(depth)
        if self.water_table is None:
            return total
        head = np.maximum(checks.real_array("depth", depth) - self.water_table, 0)
        return total - WATER_UNIT_WEIGHT * head

    def mean_stress(self, depth: ArrayLike) -> Floats:
        """The mean effective stress in kPa at depths in m."""
        return self.effective_stress(depth) * (1 + 2 * self.k0) / 3

    def period(self, depth: float = 0.0) -> float:
        """The natural period in s, the sum of 4h/Vs, from `depth` down to the half-space.

        With the surface at a wall's crown, Tb is `period()` and Tu is `period(crown - seabed)`.
        """
        start = checks.number("depth", depth, at_least=0)
        rates = [*(4 / layer.vs for layer in self.layers[:-1]), 0.0]
        return float(self._integral(rates, self.tops[-1]) - self._integral(rates, start))

    def split(self, frequency_hz: float = 20.0) -> Profile:
        """This profile with each layer cut into equal pieces, none over a quarter wavelength.

        >>> Profile([Layer(5, 18, 200), Layer(0, 20, 400)]).split().origin
        (0, 0, 1)
        """
        frequency = checks.number("frequency_hz", frequency_hz, above=0)
        if self.period() * frequency > limits.PROFILE_LAYERS:
            raise InputError(
                f"the profile's period is {self.period():.4g} s, which at {frequency:g} Hz makes "
                f"over {limits.PROFILE_LAYERS:,} layers; expected thickness in m and vs in m/s"
            )
        layers: list[Layer] = []
        origin: list[int] = []
        for layer, source in zip(self.layers[:-1], self.origin, strict=False):
            count = max(math.ceil(4 * layer.thickness / layer.vs * frequency - 1e-9), 1)
            layers += [replace(layer, thickness=layer.thickness / count)] * count
            origin += [source] * count
        return Profile(
            [*layers, self.layers[-1]],
            name=self.name,
            water_table=self.water_table,
            k0=self.k0,
            elevation=self.elevation,
            origin=[*origin, self.origin[-1]],
        )

    def to_frame(self) -> pd.DataFrame:
        """A row for each layer, with the depth of its top and the stress at its middle."""
        import pandas as pd

        columns = {f.name: [getattr(layer, f.name) for layer in self.layers] for f in fields(Layer)}
        columns["curves"] = [
            "table" if isinstance(layer.curves, Curves) else layer.curves or "linear"
            for layer in self.layers
        ]
        stress = self.effective_stress(np.append(self.middles, self.tops[-1]))
        frame = pd.DataFrame(
            {"origin": self.origin, "top_depth": self.tops, **columns, "effective_stress": stress}
        )
        frame["water_table"] = self.water_table
        return frame.astype(dict.fromkeys([*OPTIONAL, "water_table"], float))

    def _integral(self, rates: list[float], depth: ArrayLike) -> Floats:
        """The integral, from the surface to each depth, of what is constant in each layer."""
        depths = checks.numbers("depth", depth, at_least=0, at_most=_DEEPEST)
        tops, rate = self.tops, np.array(rates)
        above = np.cumsum([0.0, *(rate[:-1] * np.diff(tops))])
        index = np.searchsorted(tops, depths, side="right") - 1
        integral: Floats = above[index] + rate[index] * (depths - tops[index])
        return integral

    def __repr__(self) -> str:
        count = len(self.layers) - 1
        water = "dry" if self.water_table is None else f"water table at {self.water_table:g} m"
        return (
            f"Profile({self.name!r}, {count} layer{'s' * (count != 1)} over a half-space at "
            f"{self.tops[-1]:g} m, {water}, period={self.period():.3g} s)"
        )


def _checked(layers: Iterable[Layer]) -> tuple[Layer, ...]:
    listed = isinstance(layers, Iterable) and not isinstance(layers, str)
    stack = tuple(layers) if listed else ()
    if not stack:
        raise InputError(
            f"layers is {reprlib.repr(layers)}; expected a list of Layer, the half-space last"
        )
    limits.at_most("the profile", len(stack), "layers", limits.PROFILE_LAYERS)
    for index, layer in enumerate(stack):
        if not isinstance(layer, Layer):
            raise InputError(f"layers[{index}] is {reprlib.repr(layer)}; expected a Layer")
        if layer.thickness in (0, math.inf) and index < len(stack) - 1:
            raise InputError(
                f"layers[{index}].thickness is {layer.thickness:g}; expected a finite number above "
                "0, as only the last layer is the half-space"
            )
    if (depth := sum(layer.thickness for layer in stack[:-1])) > _DEEPEST:
        raise InputError(f"the layers are {depth:g} m thick in all; expected at most {_DEEPEST:g}")
    if (period := sum(4 / layer.vs * layer.thickness for layer in stack[:-1])) > _LONGEST_PERIOD:
        raise InputError(
            f"the profile's period is {period:.4g} s; expected thickness in m and vs in m/s"
        )
    # Tables and stored studies hold finite numbers.
    return (
        (*stack[:-1], replace(stack[-1], thickness=0)) if math.isinf(stack[-1].thickness) else stack
    )


def _origin(origin: Iterable[int] | None, count: int) -> tuple[int, ...]:
    if origin is None:
        return tuple(range(count))
    found = tuple(checks.integer("origin", value, at_least=0) for value in origin)
    if len(found) != count or found[0] or not set(np.diff(found).tolist()) <= {0, 1}:
        raise InputError(
            f"origin is {reprlib.repr(found)}; expected {count} numbers that count up from 0"
        )
    return found


def one_profile(name: str, value: object) -> Profile:
    """`value`, if it is a Profile."""
    if not isinstance(value, Profile):
        raise InputError(f"{name} is a {type(value).__name__}; expected a Profile")
    return value

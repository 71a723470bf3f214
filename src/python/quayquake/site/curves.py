"""How a soil softens, and damps more, as it is strained."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, Final

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

#: Beyond this the `dormieux` modulus is not real. It also catches damping given in per cent.
MOST_DAMPING: Final = 0.5

_ATMOSPHERE_KPA: Final = 101.325
_CURVATURE: Final = 0.919
# Strain over the reference strain. Thirty points a decade keep interpolation within 0.1 %.
_RELATIVE_STRAIN: Final = np.logspace(-5, 3, 241)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Curves:
    """G/G0 and damping against shear strain, all as ratios.

    Values are interpolated linearly in log strain, and held beyond the ends of the table.
    `modulus_ratio` or `damping` may be one number for all strains.

    >>> modulus_ratio, damping = Curves([1e-5, 1e-3], [1.0, 0.5], [0.01, 0.11]).at(1e-4)
    >>> print(f"{modulus_ratio:.2f} {damping:.2f}")
    0.75 0.06
    """

    strain: Floats
    modulus_ratio: Floats
    damping: Floats

    def __init__(self, strain: ArrayLike, modulus_ratio: ArrayLike, damping: ArrayLike) -> None:
        points = checks.numbers("strain", strain, above=0)
        if points.ndim != 1 or not points.size:
            raise InputError(f"strain has shape {points.shape}; expected a list of numbers")
        rising = np.diff(np.log(points), prepend=-np.inf) > 0
        checks.require("strain", points, rising, "more than the strain before it")
        state = {
            "strain": points,
            # Measured ratios can pass 1 a little.
            "modulus_ratio": checks.numbers("modulus_ratio", modulus_ratio, above=0, at_most=1.5),
            "damping": damping_ratio(damping),
        }
        for name, values in state.items():
            if values.shape not in ((), points.shape):
                raise InputError(
                    f"{name} has shape {values.shape}; expected {points.size} values, as strain has"
                )
        self.__setstate__({name: np.full(points.shape, v) for name, v in state.items()})

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for values in state.values():
            values.flags.writeable = False

    @classmethod
    def darendeli(
        cls,
        mean_stress: float,
        *,
        plasticity_index: float = 0.0,
        ocr: float = 1.0,
        frequency_hz: float = 1.0,
        cycles: float = 10.0,
    ) -> Curves:
        """The curves of Darendeli (2001) at a mean effective stress in kPa.

        Damping is held at its peak where the formula would let it fall again.

        >>> print(f"{Curves.darendeli(101.325).at(0.000352)[0]:.3f}")
        0.500
        """
        stress = checks.number("mean_stress", mean_stress, above=0) / _ATMOSPHERE_KPA
        index = checks.number("plasticity_index", plasticity_index, at_least=0)
        ocr = checks.number("ocr", ocr, at_least=1)
        # At lower frequencies the least damping would be negative.
        rate = 1 + 0.2919 * math.log(checks.number("frequency_hz", frequency_hz, at_least=0.05))
        scaling = 0.6329 - 0.00566 * math.log(checks.number("cycles", cycles, at_least=1))
        reference = (0.0352 + 0.0010 * index * ocr**0.3246) * stress**0.3483 / 100
        least = (0.8005 + 0.0129 * index * ocr**-0.1069) * stress**-0.2889 * rate / 100
        modulus_ratio, masing = _darendeli_shape()
        return cls(reference * _RELATIVE_STRAIN, modulus_ratio, least + scaling * masing)

    @classmethod
    def hardin_drnevich(cls, reference_strain: float, *, max_damping: float = 0.24) -> Curves:
        """The hyperbola of Hardin and Drnevich (1972), with the largest damping of TN 378.

        G/G0 = 1 / (1 + strain / reference_strain), and damping = max_damping (1 - G/G0).
        The reference strain is the shear strength over G0.

        >>> print(f"{Curves.hardin_drnevich(0.001).at(0.001)[1]:.3f}")
        0.120
        """
        reference = checks.number("reference_strain", reference_strain, above=0)
        most = checks.number("max_damping", max_damping, at_least=0, at_most=MOST_DAMPING)
        ratio = 1 / (1 + _RELATIVE_STRAIN)
        return cls(reference * _RELATIVE_STRAIN, ratio, most * (1 - ratio))

    def at(self, strain: ArrayLike) -> tuple[Floats, Floats]:
        """G/G0 and damping at these strains."""
        wanted = np.log(np.maximum(checks.numbers("strain", strain, at_least=0), self.strain[0]))
        known = np.log(self.strain)
        return np.interp(wanted, known, self.modulus_ratio), np.interp(wanted, known, self.damping)

    def to_frame(self) -> pd.DataFrame:
        """The table, under headers that `read_profile` understands in a file of curves."""
        import pandas as pd

        return pd.DataFrame(vars(self))

    def _key(self) -> tuple[bytes, ...]:
        return self.strain.tobytes(), self.modulus_ratio.tobytes(), self.damping.tobytes()

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Curves) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        spans = ", ".join(f"{name} {v[0]:.3g} to {v[-1]:.3g}" for name, v in vars(self).items())
        return f"Curves({self.strain.size} points, {spans})"


def damping_ratio(value: object) -> Floats:
    """`value` as damping, which users often give in per cent by mistake."""
    values = checks.numbers("damping", value, at_least=0)
    expected = f"a ratio of at most {MOST_DAMPING:g} (5 % is 0.05)"
    checks.require("damping", values, values <= MOST_DAMPING, expected)
    return values


@cache
def _darendeli_shape() -> tuple[Floats, Floats]:
    """G/G0 and the reduced Masing damping, which depend on the relative strain alone."""
    x, a = _RELATIVE_STRAIN, _CURVATURE
    ratio = 1 / (1 + x**a)
    # In per cent, for a true hyperbola; the cubic adjusts it to the curvature.
    masing = 100 / np.pi * (4 * (x - np.log1p(x)) * (1 + x) / x**2 - 2)
    c1 = -1.1143 * a**2 + 1.8618 * a + 0.2523
    c2 = 0.0805 * a**2 - 0.0710 * a - 0.0095
    c3 = -0.0005 * a**2 + 0.0002 * a + 0.0003
    adjusted = masing * (c1 + masing * (c2 + masing * c3)) / 100
    return ratio, np.maximum.accumulate(adjusted * ratio**0.1)

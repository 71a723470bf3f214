"""One layer of level ground."""

import math
import reprlib
from dataclasses import KW_ONLY, MISSING, dataclass, fields
from numbers import Real
from typing import Final

from quayquake._base import checks
from quayquake._base.errors import InputError
from quayquake._base.units import GRAVITY
from quayquake.site.curves import Curves, damping_ratio

CURVE_NAMES: Final = ("darendeli", "hardin_drnevich", "linear")
SOIL_CLASSES: Final = ("sand", "clay", "gravel", "rubble", "backfill", "caisson", "bedrock")

# The outer limits are far from any real ground. They catch kg/m3 and keep stresses finite.
_REQUIRED: Final[dict[str, dict[str, float]]] = {
    "thickness": {"at_least": 0},
    "unit_weight": {"above": 0, "below": 1000},
    "vs": {"above": 0},
    "ocr": {"at_least": 1},
}
#: The limits of the numbers that may be None.
OPTIONAL: Final[dict[str, dict[str, float]]] = {
    "spt_n": {"at_least": 0},
    "fines_pct": {"at_least": 0, "at_most": 100},
    "plasticity_index": {"at_least": 0},
    "friction_angle": {"at_least": 0, "below": 90},
    "cohesion": {"at_least": 0},
}
# That of most of the soils in table 2 of TN 378.
_FRICTION_ANGLE: Final = 38.0


@dataclass(frozen=True, repr=False)
class Layer:
    """A layer: thickness in m, total unit weight in kN/m3, and small-strain Vs in m/s.

    Without `curves` it is linear, with the ratio `damping`. Curves replace that damping. They are
    a `Curves`, or a name that the profile works out at the layer's mean effective stress:

    - "darendeli", from `plasticity_index` (0 if not given) and `ocr`;
    - "hardin_drnevich", from the strength: `friction_angle` in degrees and `cohesion` in kPa,
      or 38 degrees if neither is given;
    - "linear", the same as None.

    The other keywords only describe the soil. A half-space may be 0 or infinitely thick.

    >>> Layer(5, 18, 200, curves="darendeli")
    Layer(5, 18, 200, curves='darendeli')
    """

    thickness: float
    unit_weight: float
    vs: float
    _: KW_ONLY
    damping: float = 0.03
    curves: Curves | str | None = None
    name: str = ""
    soil_class: str | None = None
    spt_n: float | None = None
    fines_pct: float | None = None
    plasticity_index: float | None = None
    ocr: float = 1.0
    friction_angle: float | None = None
    cohesion: float | None = None

    def __post_init__(self) -> None:
        state = vars(self)
        for key, limits in (_REQUIRED | OPTIONAL).items():
            if key == "thickness" and isinstance(state[key], Real) and state[key] == math.inf:
                state[key] = math.inf
            elif key in _REQUIRED or state[key] is not None:
                state[key] = checks.number(key, state[key], **limits)
        state["damping"] = checks.number("damping", damping_ratio(self.damping))
        state["name"] = str(self.name)
        if self.soil_class is not None:
            checks.choice("soil_class", self.soil_class, SOIL_CLASSES)
        if isinstance(self.curves, str):
            name = checks.choice("curves", curve_name(self.curves) or self.curves, CURVE_NAMES)
            state["curves"] = None if name == "linear" else name
        elif not isinstance(self.curves, Curves | None):
            raise InputError(
                f"curves is {reprlib.repr(self.curves)}; expected a Curves or one of "
                + ", ".join(CURVE_NAMES)
            )

    @property
    def shear_modulus(self) -> float:
        """G0 in kPa (Standard 1.2.3)."""
        return density(self.unit_weight) * self.vs * self.vs

    def _curves_at(self, mean_stress: float) -> Curves | None:
        """The table of this layer's curves under a mean effective stress in kPa."""
        if not isinstance(self.curves, str):
            return self.curves
        if mean_stress <= 0:
            raise InputError(
                f"the mean effective stress is {mean_stress:.3g} kPa; {self.curves!r} curves need "
                "more than 0 (unit weights are total, not submerged)"
            )
        if self.curves == "darendeli":
            index = self.plasticity_index or 0.0
            return Curves.darendeli(mean_stress, plasticity_index=index, ocr=self.ocr)
        known = self.friction_angle is not None or self.cohesion
        angle = math.radians(self.friction_angle or 0.0 if known else _FRICTION_ANGLE)
        strength = mean_stress * math.sin(angle) + (self.cohesion or 0.0) * math.cos(angle)
        if strength <= 0:
            raise InputError(
                "friction_angle and cohesion are 0; 'hardin_drnevich' needs a strength"
            )
        return Curves.hardin_drnevich(strength / self.shear_modulus)

    def __repr__(self) -> str:
        parts = (
            f"{value:g}" if field.default is MISSING else f"{field.name}={value!r}"
            for field in fields(self)
            if (value := getattr(self, field.name)) != field.default
        )
        return f"Layer({', '.join(parts)})"


def density(unit_weight: float) -> float:
    """The density in t/m3 of a unit weight in kN/m3."""
    return unit_weight / (GRAVITY / 100)


def curve_name(text: str) -> str | None:
    """The built-in name that `text` spells, in any case and with a hyphen or a blank."""
    name = text.strip().lower().replace("-", "_").replace(" ", "_")
    return name if name in CURVE_NAMES else None

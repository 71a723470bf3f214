"""What the port standard (2018, chapter 6, 1.2.3) takes for soil that was not measured."""

import math
from typing import Final

from quayquake._base.errors import InputError
from quayquake.site.layer import density

#: Vs in m/s of what a large quay is built of.
VELOCITIES: Final = {"rubble": 300.0, "backfill": 225.0, "caisson": 2000.0}

# Table 1.2.1, in t/m3 above and below the water. The standard classes stone as gravel.
_DENSITIES: Final = {
    "sand": (1.8, 2.0),
    "clay": (1.7, 1.7),
    "gravel": (2.0, 2.0),
    "rubble": (2.0, 2.0),
    "backfill": (2.0, 2.0),
}
# In kN/m3, as in every profile of TN 920 appendix B.
_BEDROCK: Final = 20.0


def unit_weights(soil_class: str | None, water_content_pct: float | None) -> tuple[float, float]:
    """The unit weights in kN/m3, above and below the water table, of a class of soil."""
    if soil_class == "bedrock":
        return _BEDROCK, _BEDROCK
    if soil_class not in _DENSITIES:
        raise InputError(
            "unit_weight is missing; expected it, or a soil_class that has a standard one: "
            f"{', '.join(_DENSITIES)} or bedrock"
        )
    soft = soil_class == "clay" and (water_content_pct or 0) >= 60
    wet, saturated = (1.5, 1.5) if soft else _DENSITIES[soil_class]
    return wet / density(1), saturated / density(1)


def vs_from_blows(spt_n: float, unit_weight: float) -> float:
    """Vs in m/s of sand (1.2.3 and 1.2.4)."""
    return math.sqrt(14100 * spt_n**0.68 / density(unit_weight))


def vs_from_strength(qu: float, unit_weight: float) -> float:
    """Vs in m/s of clay whose unconfined strength is `qu` kPa (1.2.3 and 1.2.5)."""
    return math.sqrt(170 * qu / density(unit_weight))


def blows_after(spt_n: float, before: float, after: float) -> float:
    """N after the effective overburden has changed, in kPa (1.2.6)."""
    changed = (0.0041 * after + 0.7355) * spt_n + 0.019 * (after - before)
    return max(changed / (0.0041 * before + 0.7355), 0.0)


def vs_after(vs: float, before: float, after: float, *, plastic: bool) -> float:
    """Vs after the effective overburden has changed (1.2.7).

    G0 grows as the stress in clay whose plasticity index is 30 or more, and else as its root.
    """
    return vs * math.pow(after / before, 0.5 if plastic else 0.25)

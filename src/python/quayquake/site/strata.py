"""A boring log, with its gaps, made into a profile."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Final, Literal, TypeAlias

from pydantic import Field

from quayquake._base.errors import InputError, InputWarning, at, warn
from quayquake._base.schema import Schema
from quayquake.site import estimates
from quayquake.site.curves import Curves
from quayquake.site.layer import OPTIONAL, Layer, density
from quayquake.site.profile import Profile

_Positive: TypeAlias = Annotated[float, Field(gt=0)] | None
_NotNegative: TypeAlias = Annotated[float, Field(ge=0)] | None

# Thicknesses and levels are each rounded to a centimetre.
_SLACK: Final = 0.0151
# In kN/m3. Outside it a density was taken for a unit weight, or the unit is another.
_WEIGHTS: Final = (3.0, 50.0)
#: Softer ground is not engineering bedrock, in m/s.
BEDROCK_VS: Final = 300.0


class Stratum(Schema):
    """One row of a log. `Layer` checks the limits that are not declared here."""

    name: str = ""
    soil_class: str | None = None
    thickness: _NotNegative = None
    top_depth: _NotNegative = None
    bottom_depth: _NotNegative = None
    top_elevation: float | None = None
    bottom_elevation: float | None = None
    water: Literal["above", "below"] | None = None
    unit_weight: _Positive = None
    saturated_unit_weight: _Positive = None
    density: _Positive = None
    water_content_pct: _NotNegative = None
    vs: _Positive = None
    shear_modulus: _Positive = None
    spt_n: _NotNegative = None
    qu: _Positive = None
    stress_before: _Positive = None
    damping: float = Layer.damping
    curves: Curves | str | None = None
    fines_pct: float | None = None
    plasticity_index: float | None = None
    ocr: float = Layer.ocr
    friction_angle: float | None = None
    cohesion: float | None = None


class Ground(Schema):
    """What holds for a whole log."""

    name: str = ""
    elevation: float | None = None
    water_table: _NotNegative = None
    water_table_elevation: float | None = None
    k0: float = Field(default=Profile.k0, gt=0)

    def _check(self) -> None:
        if self.water_table is not None and self.water_table_elevation is not None:
            raise InputError("water_table and water_table_elevation are both given; expected one")


#: A stratum, and how messages name its place.
Row: TypeAlias = tuple[str, Stratum]


def build(place: str, ground: Ground, rows: Sequence[Row], curves: Curves | str) -> Profile:
    """The profile of a log whose last row is the half-space. `curves` serve rows with none.

    A stratum is cut at the water table if its unit weight changes there.
    """
    elevation = _elevation(ground, rows[0])
    thicknesses = _thicknesses(rows, elevation)
    tops = [sum(thicknesses[:index]) for index in range(len(rows))]
    with at(place):
        water = _water_table(ground, elevation, rows, tops)
    weights = [_unit_weights(*row) for row in rows]
    if water is None and any(wet != saturated for wet, saturated in weights):
        warn(f"{place}: no water table is given, so the ground is taken as dry", InputWarning)

    # Vs can depend on the stresses, so they come first, from a column that has only its weights.
    pieces = [
        (index, Layer(thickness, weight, 1.0))
        for index, stratum in enumerate(zip(tops, thicknesses, weights, strict=True))
        for thickness, weight in _cut(*stratum, water)
    ]
    column = Profile([piece for _, piece in pieces], water_table=water, k0=ground.k0)
    layers = []
    for (index, piece), middle in zip(pieces, [*column.middles, None], strict=True):
        where, stratum = rows[index]
        stress = float(column.effective_stress(tops[index] + thicknesses[index] / 2))
        with at(where):
            layer = _layer(where, stratum, piece, stress, "linear" if middle is None else curves)
            if middle is not None:
                layer._curves_at(float(column.mean_stress(middle)))  # So that a fault has its line.
        layers.append(layer)

    where, last = rows[-1]
    if last.thickness and last.soil_class != "bedrock" and layers[-1].vs < BEDROCK_VS:
        warn(
            f"{where}: the last layer is the half-space, so its thickness of {last.thickness:g} m "
            f"is ignored; at {layers[-1].vs:.0f} m/s it is soft for bedrock. Is a row missing?",
            InputWarning,
        )
    return Profile(
        layers,
        name=ground.name,
        water_table=water,
        k0=ground.k0,
        elevation=elevation,
        origin=[index for index, _ in pieces],
    )


def _elevation(ground: Ground, first: Row) -> float | None:
    return first[1].top_elevation if ground.elevation is None else ground.elevation


def _thicknesses(rows: Sequence[Row], elevation: float | None) -> list[float]:
    """The thickness of each stratum, as given or between its levels; 0 for the half-space."""
    levels: list[float | None] = [0.0, *[None] * len(rows)]
    for index, (where, stratum) in enumerate(rows):
        for key in ("top_depth", "top_elevation", "bottom_depth", "bottom_elevation"):
            if (value := getattr(stratum, key)) is None:
                continue
            depth = value
            if key.endswith("elevation"):
                if elevation is None:
                    raise InputError(f"{where}: {key} needs the elevation of the surface too")
                depth = elevation - value
            boundary = index + key.startswith("bottom")
            if (known := levels[boundary]) is None:
                levels[boundary] = depth
            elif abs(depth - known) > _SLACK:
                expected = known if key.endswith("depth") else value + depth - known
                raise InputError(
                    f"{where}: {key} is {value:g}; expected {expected:g}, as the layers follow "
                    "each other from the surface down with no gap"
                )

    thicknesses: list[float] = []
    top = 0.0
    for (where, stratum), bottom in zip(rows[:-1], levels[1:], strict=False):
        between = None if bottom is None else round(bottom - top, 9)
        thickness = between if stratum.thickness is None else stratum.thickness
        if thickness is None:
            raise InputError(
                f"{where}: thickness is missing; expected it, or the depth or elevation of each "
                "boundary (only the last layer, the half-space, needs none)"
            )
        if thickness <= 0 or (between or 0) < 0:
            raise InputError(
                f"{where}: the thickness is {min(thickness, between or thickness):g} m; expected "
                "more than 0, with the layers from the top down and the half-space last"
            )
        if between is not None and abs(between - thickness) > _SLACK:
            warn(
                f"{where}: thickness is {thickness:g} m, which is used, but the levels above and "
                f"below are {between:g} m apart",
                InputWarning,
            )
        thicknesses.append(thickness)
        top = top + thickness if bottom is None else bottom
    return [*thicknesses, 0.0]


def _water_table(
    ground: Ground, elevation: float | None, rows: Sequence[Row], tops: Sequence[float]
) -> float | None:
    """The depth of the water. Water that stands above the ground adds no effective stress."""
    if ground.water_table is not None:
        return ground.water_table
    if ground.water_table_elevation is not None:
        if elevation is None:
            raise InputError("water_table_elevation needs the elevation of the surface too")
        return max(round(elevation - ground.water_table_elevation, 9), 0.0)
    above, below = (
        [index for index, (_, stratum) in enumerate(rows) if stratum.water == side]
        for side in ("above", "below")
    )
    if above and below and below[0] < above[-1]:
        raise InputError(
            f"layer {above[-1] + 1} is above the water, but layer {below[0] + 1} is below it; "
            "expected one water table"
        )
    if above:
        return tops[below[0] if below else min(above[-1] + 1, len(tops) - 1)]
    return tops[below[0]] if below else None


def _unit_weights(where: str, stratum: Stratum) -> tuple[float, float]:
    """Above and below the water table."""
    wet, saturated = stratum.unit_weight, stratum.saturated_unit_weight
    with at(where):
        for key, per_unit, unit in (
            ("unit_weight", 1.0, "kN/m3"),
            ("saturated_unit_weight", 1.0, "kN/m3"),
            ("density", density(1), "t/m3"),
        ):
            least, most = (limit * per_unit for limit in _WEIGHTS)
            if (value := getattr(stratum, key)) is not None and not least <= value <= most:
                raise InputError(f"{key} is {value:g}; expected {least:.2g} to {most:.2g} {unit}")
        if wet is None and stratum.density is not None:
            wet = stratum.density / density(1)
        if given := wet or saturated:
            return given, saturated or given
        if stratum.soil_class == "clay" and stratum.water_content_pct is None:
            warn(
                f"{where}: the clay has no unit weight or water content; 1.7 t/m3 is used, which "
                "is for a water content under 60 %",
                InputWarning,
            )
        return estimates.unit_weights(stratum.soil_class, stratum.water_content_pct)


def _cut(
    top: float, thickness: float, weights: tuple[float, float], water: float | None
) -> list[tuple[float, float]]:
    """The thickness and unit weight of each part of a stratum."""
    wet, saturated = weights
    if water is not None and water < top + _SLACK:
        return [(thickness, saturated)]
    if water is None or wet == saturated or water > top + thickness - _SLACK:
        return [(thickness, wet)]
    return [(water - top, wet), (top + thickness - water, saturated)]


def _layer(
    where: str, stratum: Stratum, piece: Layer, stress: float, curves: Curves | str
) -> Layer:
    """`piece` with the stratum's soil, under the effective overburden at the stratum's middle."""
    soil = {
        key: getattr(stratum, key) for key in (*OPTIONAL, "name", "soil_class", "damping", "ocr")
    }
    if before := stratum.stress_before:
        if stress <= 0:
            raise InputError(f"the effective stress is {stress:g} kPa; expected more than 0")
        if stratum.spt_n is not None:
            soil["spt_n"] = estimates.blows_after(stratum.spt_n, before, stress)
    if stratum.qu and stratum.friction_angle is None and stratum.cohesion is None:
        soil["cohesion"] = stratum.qu / 2
    vs = _velocity(where, stratum, piece.unit_weight, soil["spt_n"], stress)
    default = "linear" if stratum.soil_class == "caisson" else curves
    return replace(piece, vs=vs, curves=stratum.curves or default, **soil)


def _velocity(
    where: str, stratum: Stratum, unit_weight: float, spt_n: float | None, stress: float
) -> float:
    """The measured Vs, or else the standard's estimate."""
    clay, vs = stratum.soil_class == "clay", stratum.vs
    if vs is None and stratum.shear_modulus:
        vs = (stratum.shear_modulus / density(unit_weight)) ** 0.5
    if vs is not None:
        if not stratum.stress_before:
            return vs
        if clay and stratum.plasticity_index is None:
            raise InputError("plasticity_index is missing; stress_before needs it for clay")
        plastic = stratum.soil_class in ("clay", None) and (stratum.plasticity_index or 0) >= 30
        return estimates.vs_after(vs, stratum.stress_before, stress, plastic=plastic)
    if stratum.qu and not (spt_n and stratum.soil_class in ("sand", "gravel")):
        if stratum.stress_before:
            warn(f"{where}: stress_before corrects vs and spt_n, but not qu", InputWarning)
        return estimates.vs_from_strength(stratum.qu, unit_weight)
    if spt_n:
        if clay:
            warn(f"{where}: vs of clay is taken from N by the formula for sand", InputWarning)
        return estimates.vs_from_blows(spt_n, unit_weight)
    if stratum.soil_class in estimates.VELOCITIES:
        return estimates.VELOCITIES[stratum.soil_class]
    raise InputError("vs is missing; expected it, or spt_n above 0 (sand), or qu (clay)")

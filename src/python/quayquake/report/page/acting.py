"""From one record to the acting coefficient on one wall, step by step."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from quayquake._base.variants import Variants
from quayquake.acting import Filter, Formula, apply_filter
from quayquake.acting.coefficient import coefficients
from quayquake.acting.filters import filter_name, filter_shape
from quayquake.damage.ground import Ground
from quayquake.damage.setting import wall_sites
from quayquake.damage.surface import surface_motions
from quayquake.motion import Record
from quayquake.motion.batch import record_batch
from quayquake.report.page import pictures
from quayquake.report.page.blocks import Block, Cell, Table, cut, number, table
from quayquake.site import Profile, site_response
from quayquake.site.engine import Settings
from quayquake.wall import Facility

STEPS = {"Quantity": "", "Equation": "=", "Value": "z.4g", "Unit": "="}


def acting_steps(
    record: Record,
    wall: Facility,
    formula: Formula,
    response: Mapping[str, Any] | None,
    clamp: bool,
) -> Iterator[Block]:
    """`response` is None for a record at the surface. The figures come as those of `verify` do."""
    ground, shape = Ground(wall.profile), filter_shape("filter", formula.filter)
    settings = None if response is None else Settings.of("bedrock", response)
    motion = surface_motions(record_batch(record), ground, (), settings, shape, 1)
    peak, total, runs = motion(np.zeros(1, np.int64), {})
    site = wall_sites(wall.name, Variants(wall), formula, ground, {})
    found = coefficients(formula, peak, total, site, clamp=clamp, threads=1, details=True)
    kh, b, alpha_f, srss, p, alpha_c = map(float, found[:, 0])

    stages, surface, layers = [], record, []
    if response is not None and wall.profile is not None:
        stages.append((f"At the bedrock: {record.name}", record))
        result: Any = site_response(record, wall.profile, **response)
        surface, layers = result.surface, [_layers(wall.profile, result)]
    stages.append((f"Before the filter: {'at the surface' if stages else record.name}", surface))
    filtered = Record(b * apply_filter(surface, shape).acc, surface.dt)
    stages.append((f"After the filter, b = {b:.3f}", filtered))
    yield pictures.motions(stages, "The motion before and after the filter.")
    yield from layers

    def period(given: float | None, start: str) -> str:
        return f"Σ 4h/V_s from the {start} to bedrock" if given is None else "given"

    length = f"{record.acc.size:,} samples, Δt = {record.dt:g} s"
    rows: list[tuple[str, str | Cell, float | str | None, str]] = [
        ("Peak of the record", length, record.pga, "Gal")
    ]
    if runs and settings:
        how = f"site response, {settings.method}: {'' if runs.converged[0] else 'not '}converged"
        rows.append(("Peak at the surface", how, runs.pga[0], "Gal"))
        rows.append(("Largest shear strain", "of all layers", 100 * runs.max_strain[0], "%"))
    # What the formula does not use is left out.
    if formula.b_height or formula.b_min_slope or formula.b_max_slope:
        rows.append(("Height", "H = crown − seabed", site.height[0], "m"))
    if formula.b_back:
        rule = f"T_b, {period(wall.site.t_back, 'crown')}"
        rows.append(("Period behind", rule, site.t_back[0], "s"))
    if formula.b_under:
        rule = f"T_u, {period(wall.site.t_under, 'seabed')}"
        rows.append(("Period beneath", rule, site.t_under[0], "s"))
    rows += [
        ("Level of the filter", _level(formula), b, ""),
        ("Gain of the filter", _gain(shape), None, ""),
        ("Filtered peak", "α_f = max |a|, after the filter", alpha_f, "Gal"),
    ]
    if formula.p1:
        rule = f"SRSS = √(Σ a² · Δt / {formula.srss_dt:g} s), after the filter"
        rows.append(("Root of the sum of squares", rule, srss, "Gal"))
    rule = f"p = {_sum((formula.p1, ' ln(SRSS/α_f)'), (formula.p0, ''))}"
    rows += [
        ("Reduction", rule + ", kept within 0 to 1" * bool(formula.p1), p, ""),
        ("Corrected peak", "α_c = p · α_f", alpha_c, "Gal"),
    ]
    if formula.exponent:
        rows.append(("Allowable displacement", "D_a", site.allowable_cm[0], "cm"))
    rows.append(("Acting coefficient", _kh(formula, clamp), f"{kh:.4f}", ""))
    source = "NILIM Technical Note 920, sections 3 to 5"
    if formula.cube_root_above_gal is not None:
        source = "Noda and Uwabe (1975)"
    note = f"The form of the equations is that of {source}."
    yield table(f"Acting coefficient, by the formula {cut(formula.name)}", STEPS, rows, note=note)


def _layers(profile: Profile, result: Any) -> Table:
    return table(
        "Site response under this record",
        {"Layer": "", "Middle (m deep)": ".2f", "Peak shear strain (%)": ".4f", "G/G_0": ".3f"}
        | {"Damping (%)": ".1f"},
        list(enumerate(profile.middles)),
        lambda item: (
            f"{item[0] + 1} {profile.layers[item[0]].name}",
            item[1],
            100 * result.max_strain[item[0]],
            result.modulus_ratio[item[0]],
            100 * result.damping[item[0]],
        ),
        rest="quayquake site --layers gives them all.",
    )


def _sum(*terms: tuple[float, str]) -> str:
    """Each factor before its symbol, without the terms that are 0."""
    text = " + ".join(number(factor, "g") + symbol for factor, symbol in terms if factor)
    return text.replace("+ −", "− ") or "0"


def _level(f: Formula) -> str:
    terms = (f.b_height, " H/15"), (f.b_back, " T_b/0.8"), (f.b_under, " T_u/0.4"), (f.b0, "")
    text = f"b = {_sum(*terms)}"
    if f.b_max0 is not None:
        text += f"; at most {_sum((f.b_max_slope, ' H'), (f.b_max0, ''))}"
    floors = dict.fromkeys([_sum((f.b_min_slope, " H"), (f.b_min0, "")), f"{f.b_floor:g}"])
    floors.pop("0", None)
    return f"{text}; at least {' and '.join(floors)}" if floors else text


def _gain(shape: Any) -> str | Cell:
    if not isinstance(shape, Filter):
        return Cell(f"b times the function {cut(filter_name(shape))}")
    fall = f"b / (1 − g² + {shape.c:g} i g) with g = {shape.s:.4g}"
    if not shape.corner_hz:
        return f"{fall} f, and f in Hz"
    return f"b up to f = {shape.corner_hz:g} Hz; above, {fall} (f − {shape.corner_hz:g})"


def _kh(f: Formula, clamp: bool) -> str:
    power = f" (D_a/10)^({number(f.exponent, 'g')})" if f.exponent else ""
    text = f"k_h = {_sum((f.k1, f'{power} · α_c/980'), (f.k0, ''))}".replace("= 1 · ", "= ")
    if f.cube_root_above_gal is not None:
        text += f"; above {f.cube_root_above_gal:g} Gal, (α_c/980)^(1/3) / 3 stands for α_c/980"
    return f"{text}, kept within {f.kh_min:g} to {f.kh_max:g}" if clamp else text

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
from quayquake.report.page.blocks import Block, number, table
from quayquake.site import site_response
from quayquake.site.engine import Settings
from quayquake.wall import Facility

STEPS = {"Quantity": "", "Equation": "", "Value": "z.4g", "Unit": ""}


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

    stages, surface = [], record
    if response is not None and wall.profile is not None:
        stages.append((f"At the bedrock: {record.name}", record))
        result: Any = site_response(record, wall.profile, **response)
        surface = result.surface
    stages.append((f"Before the filter: {'at the surface' if stages else record.name}", surface))
    filtered = Record(b * apply_filter(surface, shape).acc, surface.dt)
    stages.append((f"After the filter, b = {b:.3f}", filtered))
    yield pictures.motions(stages, "The motion before and after the filter.")

    def period(given: float | None, start: str) -> str:
        if given is None and wall.profile is None:
            return "not used by this formula"
        return f"Σ 4h/Vs from the {start} to bedrock" if given is None else "given"

    rows: list[tuple[str, str, float | str | None, str]] = [
        (
            "Peak of the record",
            f"{record.acc.size:,} samples, Δt = {record.dt:g} s",
            record.pga,
            "Gal",
        )
    ]
    if runs and settings:
        how = f"site response, {settings.method}: {'' if runs.converged[0] else 'not '}converged"
        rows.append(("Peak at the surface", how, runs.pga[0], "Gal"))
        rows.append(("Largest shear strain", "of any layer", 100 * runs.max_strain[0], "%"))
    srss_rule = f"S = √(Σ a² · Δt / {formula.srss_dt:g} s), after the filter"
    rows += [
        ("Height", "H = crown − seabed", site.height[0], "m"),
        ("Period behind, Tb", period(wall.site.t_back, "crown"), site.t_back[0], "s"),
        ("Period beneath, Tu", period(wall.site.t_under, "seabed"), site.t_under[0], "s"),
        ("Level of the filter", _level(formula), b, ""),
        ("Gain of the filter", _gain(shape), None, ""),
        ("Filtered peak", "αf = max |a|, after the filter", alpha_f, "Gal"),
        ("Root of the sum of squares", srss_rule, srss, "Gal"),
        ("Reduction", f"p = {_sum((formula.p1, ' ln(S/αf)'), (formula.p0, ''))}, in 0 to 1", p, ""),
        ("Corrected peak", "αc = p · αf", alpha_c, "Gal"),
        ("Allowable displacement", "Da", site.allowable_cm[0], "cm"),
        ("Acting coefficient", _kh(formula, clamp), f"{kh:.4f}", ""),
    ]
    note = "The form of the equations is that of NILIM Technical Note 920, sections 3 to 5."
    yield table(f"Acting coefficient, by the formula {formula.name}", STEPS, rows, note=note)


def _sum(*terms: tuple[float, str]) -> str:
    """Each factor before its symbol, without the terms that are 0."""
    text = " + ".join(number(factor, "g") + symbol for factor, symbol in terms if factor)
    return text.replace("+ −", "− ") or "0"


def _level(f: Formula) -> str:
    terms = (f.b_height, " H/15"), (f.b_back, " Tb/0.8"), (f.b_under, " Tu/0.4"), (f.b0, "")
    text = f"b = {_sum(*terms)}"
    if f.b_max0 is not None:
        text += f", at most {_sum((f.b_max_slope, ' H'), (f.b_max0, ''))}"
    floors = dict.fromkeys([_sum((f.b_min_slope, " H"), (f.b_min0, "")), f"{f.b_floor:g}"])
    floors.pop("0", None)
    return f"{text}, at least {' and '.join(floors)}" if floors else text


def _gain(shape: Any) -> str:
    if not isinstance(shape, Filter):
        return f"b times the function {filter_name(shape)}"
    return (
        f"b up to {shape.corner_hz:g} Hz; above, b / (1 − g² + {shape.c:g} i g) "
        f"with g = {shape.s:.4g} (f − {shape.corner_hz:g})"
    )


def _kh(f: Formula, clamp: bool) -> str:
    power = f" (Da/10)^({number(f.exponent, 'g')})" if f.exponent else ""
    text = f"kh = {_sum((f.k1, f'{power} · αc/980'), (f.k0, ''))}"
    if f.cube_root_above_gal is not None:
        text += f"; above {f.cube_root_above_gal:g} Gal, ∛(αc/980) / 3 stands for αc/980"
    return f"{text}, in {f.kh_min:g} to {f.kh_max:g}" if clamp else text

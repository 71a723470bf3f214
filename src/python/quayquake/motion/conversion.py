"""ObsPy traces and pandas series as samples, a step and a unit. Neither library is imported."""

import re
import sys
import unicodedata
from dataclasses import dataclass
from typing import Any

import numpy as np

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.headings import Heading, unit_key

_UNITS = {"gal": "gal", "cm/s2": "gal", "m/s2": "m/s2", "g": "g"}
_OTHER_UNITS = ("cm/s", "m/s", "mm/s", "kine", "cm", "m", "mm", "mg", "%g", "count", "counts")
_OTHER_NAME = re.compile(r"(?i)\b(?:vel(?:ocity)?|disp(?:lacement)?)\b|(?<!加)速度|変位")
_LONGEST_STEP = 1.0  # s


@dataclass(frozen=True, eq=False)
class Converted:
    """What a trace or a series holds. A series with no times has no `dt`."""

    values: Floats
    dt: float | None
    unit: str
    name: str


def _is_a(value: object, module: str, name: str) -> bool:
    # Whoever holds such an object has imported its library.
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def has_own_step(value: Any) -> bool:
    """Whether `value` is a trace, or a series of numbers whose index is time."""
    return _is_a(value, "obspy", "Trace") or (
        _is_a(value, "pandas", "Series")
        and value.dtype.kind in "fiu"
        and value.index.dtype.kind in "fmM"
    )


def is_stream(value: object) -> bool:
    """Whether `value` is an ObsPy stream."""
    return _is_a(value, "obspy", "Stream")


def is_series(value: Any) -> bool:
    """Whether `value` is a pandas series of numbers."""
    return _is_a(value, "pandas", "Series") and value.dtype.kind in "fiu"


def converted(value: Any, unit: str | None) -> Converted | None:
    """The content of a trace, a stream of one, or a series. `unit` is the caller's, if any."""
    if is_stream(value):
        if len(value) != 1:
            raise InputError(
                f"the stream has {len(value)} traces; expected one, such as "
                "stream.select(channel='NS')"
            )
        value = value[0]
    if _is_a(value, "obspy", "Trace"):
        return _of_trace(value, unit)
    return _of_series(value, unit) if is_series(value) else None


def _agreed(place: str, stated: str, given: str | None) -> str | None:
    if stated and stated not in _UNITS:
        raise InputError(f"{place} is in {stated}; expected acceleration in gal, m/s2 or g")
    if stated and given and _UNITS[stated] != given:
        raise InputError(f"unit={given!r} contradicts the unit of {place}, {stated}")
    return _UNITS.get(stated, given)


def _of_trace(trace: Any, given: str | None) -> Converted:
    stats, place = trace.stats, f"trace {trace.id!r}"
    data = checks.numbers(f"{place}: data", trace.data)
    if not data.size:
        raise InputError(f"{place} is empty; expected at least one sample")
    calib = checks.number(f"{place}: calib", stats.calib)
    history = "\n".join(stats.get("processing", ()))
    outputs = re.findall(r"(?i)remove_response\(.*output='(ACC|VEL|DISP)", history)
    # How often the acceleration has been integrated, as far as ObsPy's own log tells.
    order = history.count(": integrate(") - history.count(": differentiate(")
    order += ("ACC", "VEL", "DISP").index(outputs[-1].upper()) if outputs else 0
    knet = "knet" in stats and calib != 1
    if order > 0 or (order < 0 and (knet or outputs)):
        raise InputError(f"{place} is no acceleration, by its stats.processing; expected one")
    # ObsPy's K-NET reader puts m/s² per count in calib, and a removed response leaves SI units.
    stated = "m/s2" if knet or outputs else unit_key(str(stats.get("units", "")))
    unit = _agreed(place, stated, given)
    whole = trace.data.dtype.kind in "iu"
    if unit is None and (whole or calib != 1):
        raise InputError(
            f"{place} states no unit; use Record(trace, unit=...), with the unit of "
            "data × stats.calib: gal, m/s2 or g"
        )
    if unit is None:
        warn(f"{place} states no unit, so Gal is assumed; give Record a unit=", InputWarning)
    # A recorder's zero is not the ground's.
    values = calib * (data - data.mean() if knet or (whole and calib != 1) else data)
    if knet and np.any(data % 1) and 100 * np.abs(values).max() < stats.knet.get("accmax", 0) / 300:
        raise InputError(
            f"{place}: data × stats.calib is far below the header's peak, as if the data were "
            "scaled already; if so, set stats.calib = 1 and give unit="
        )
    return Converted(values, float(stats.delta), unit or "gal", trace.id.strip("."))


def _of_series(series: Any, given: str | None) -> Converted:
    name = "" if series.name is None else str(series.name)
    place = f"series {name!r}" if name else "the series"
    stated = Heading(unicodedata.normalize("NFKC", name)).parts([*_UNITS, *_OTHER_UNITS])[1]
    if stated not in _UNITS and _OTHER_NAME.search(name.replace("_", " ")):
        raise InputError(f"{place} is velocity or displacement by its name; expected acceleration")
    # A last letter such as the "m" of "site_m" is too little to go by.
    known = (
        stated in _UNITS or "/" in stated or (stated in _OTHER_UNITS and name.endswith((")", "]")))
    )
    unit = _agreed(place, stated if known else "", given)
    values = checks.numbers(place, series.to_numpy(dtype=np.float64, na_value=np.nan))
    timed = has_own_step(series) and values.size > 1
    return Converted(values, _step(series.index, place) if timed else None, unit or "gal", name)


def _step(index: Any, place: str) -> float:
    if index.dtype.kind == "f":
        in_ms = Heading(str(index.name)).parts(("s", "ms"))[1] == "ms"
        times = index.to_numpy(dtype=np.float64, na_value=np.nan) / (1000 if in_ms else 1)
    else:
        times = np.asarray((index - index[0]) / np.timedelta64(1, "s"), np.float64)
    steps = np.diff(checks.numbers(f"{place}: index", times))
    usual = float(np.median(steps))
    for at in np.flatnonzero((np.abs(steps - usual) > 0.01 * usual) | (steps <= 0))[:1]:
        raise InputError(
            f"{place}: the index goes from {index[at]} to {index[at + 1]}; expected times that "
            "rise in equal steps"
        )
    mean = float(times[-1] - times[0]) / steps.size
    if mean >= _LONGEST_STEP:
        raise InputError(
            f"{place}: the index has a step of {mean:g} s; expected times in s, or else "
            "series.to_numpy() with dt="
        )
    rate = round(1 / mean)
    return 1 / rate if abs(rate * mean - 1) < 1e-6 else float(f"{mean:.10g}")

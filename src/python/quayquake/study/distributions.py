"""Uncertain inputs: SciPy distributions, and their description by mean and scatter."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Protocol

import numpy as np
from pydantic import Field

from quayquake._base import limits
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.schema import Schema, parse
from quayquake.damage.samples import nominal_value
from quayquake.wall.quay import Facility


class Distribution(Protocol):
    """A frozen distribution of `scipy.stats`, such as `scipy.stats.norm(0.6, 0.1)`."""

    def ppf(self, q: Any, /) -> Any: ...


class Spec(Schema):
    """An entry of an `[uncertain]` table. Mean and scatter are those of the variable itself."""

    distribution: Literal["normal", "lognormal", "uniform", "gumbel"]
    mean: float | None = None
    #: The mean over the facility's own value.
    bias: float | None = None
    sd: Annotated[float, Field(gt=0)] | None = None
    cov: Annotated[float, Field(gt=0)] | None = None

    def _check(self) -> None:
        if self.mean is not None and self.bias is not None:
            raise InputError("bias is given beside mean; expected one of them")
        if (self.sd is None) == (self.cov is None):
            state = "missing, and so is" if self.sd is None else "given beside"
            raise InputError(f"sd is {state} cov; expected one of them")


def from_specs(table: Mapping[str, object], facility: Facility) -> dict[str, Distribution]:
    """The distributions that an `[uncertain]` table describes for one facility."""
    found = {}
    for key, entry in dotted("uncertain", table).items():
        own = nominal_value(facility, key)
        try:
            found[key] = _distribution(parse(Spec, entry), own)
        except InputError as error:
            raise InputError(f"uncertain {key!r}: {error}") from None
    return found


def dotted(name: str, table: object, prefix: str = "", depth: int = 1) -> dict[str, Any]:
    """TOML reads an unquoted `motion.scale` as a table within a table. This undoes that."""
    if not isinstance(table, Mapping):
        raise InputError(f"{name} is {reprlib.repr(table)}; expected a table of keys")
    limits.at_most(name, depth, "levels of tables", limits.NESTING)
    flat: dict[str, Any] = {}
    for key, entry in table.items():
        found = {f"{prefix}{key}": entry}
        if isinstance(entry, Mapping) and entry:
            plain = any(isinstance(each, str | int | float) for each in entry.values())
            found = found if plain else dotted(name, entry, f"{prefix}{key}.", depth + 1)
        for twice in found.keys() & flat.keys():
            raise InputError(f"{name} has {twice} twice; expected it once")
        flat |= found
    return flat


def laws_of(table: object) -> dict[str, Any]:
    """An `[uncertain]` table by dotted key, with a `Spec` for each entry that is a table."""
    found = dotted("uncertain", table)
    for key, entry in found.items():
        try:
            found[key] = parse(Spec, entry) if isinstance(entry, Mapping) else entry
        except InputError as error:
            raise InputError(f"uncertain {key!r}: {error}") from None
    return found


def _distribution(spec: Spec, own: float | None) -> Distribution:
    from scipy import stats

    if spec.mean is not None:
        mean = spec.mean
    elif own is not None:
        mean = own * (1.0 if spec.bias is None else spec.bias)
    else:
        raise InputError("mean is missing, and the facility has no value of its own")
    sd = spec.sd if spec.cov is None else spec.cov * abs(mean)
    if not sd:
        raise InputError("the mean is 0, so cov gives no scatter; expected sd")
    match spec.distribution:
        case "normal":
            return stats.norm(mean, sd)
        case "uniform":
            return stats.uniform(mean - math.sqrt(3) * sd, math.sqrt(12) * sd)
        case "gumbel":
            scale = sd * math.sqrt(6) / math.pi
            return stats.gumbel_r(mean - np.euler_gamma * scale, scale)
        case "lognormal":
            if mean <= 0:
                raise InputError(f"the mean is {mean:g}; a lognormal one must be above 0")
            variance = math.log1p((sd / mean) ** 2)
            return stats.lognorm(math.sqrt(variance), scale=mean * math.exp(-variance / 2))


def check_distribution(key: str, distribution: object) -> None:
    """Refuse anything but the distribution of one number, with its parameters."""
    if _inverse(distribution) is None or hasattr(distribution, "freeze"):
        raise InputError(
            f"the distribution of {key} is {reprlib.repr(distribution)}; expected one of "
            "scipy.stats with its parameters, such as scipy.stats.norm(0.6, 0.1)"
        )
    quantiles(key, distribution, np.array(0.5))


def _inverse(distribution: object) -> Any:
    # SciPy's newer random variables call it icdf.
    return getattr(distribution, "ppf", None) or getattr(distribution, "icdf", None)


def quantiles(key: str, distribution: object, probability: Floats) -> Floats:
    """The values of a checked distribution that are not exceeded with these probabilities."""
    with np.errstate(over="ignore", invalid="ignore"):
        values = np.asarray(_inverse(distribution)(probability), np.float64)
    if values.shape != probability.shape or not np.isfinite(values).all():
        raise InputError(
            f"the distribution of {key} does not give one finite number; check its parameters"
        )
    return values


def normal_quantiles(key: str, distribution: object, z: Floats) -> Floats:
    """The values of an uncertain input that are as likely to be exceeded as standard normal `z`."""
    from scipy.special import ndtr

    # Probabilities near 1 have lost their digits, so the upper half is taken from its own end.
    tail, upper = ndtr(-np.minimum(abs(z), 37.0)), z > 0
    values = np.empty(z.shape)
    values[~upper] = quantiles(key, distribution, tail[~upper])
    if inverse := getattr(distribution, "isf", None) or getattr(distribution, "iccdf", None):
        values[upper] = inverse(tail[upper])
        upper &= ~np.isfinite(values)
    if upper.any():
        values[upper] = quantiles(key, distribution, 1 - np.maximum(tail[upper], 2.0**-53))
    return values


def mean_of(distribution: object) -> float:
    """The mean of an uncertain input, or NaN if it has none."""
    return float(getattr(distribution, "mean", lambda: math.nan)())


def moments(key: str, distribution: object) -> tuple[float, float]:
    """The mean and standard deviation of an uncertain input."""
    scatter = getattr(distribution, "std", None) or getattr(
        distribution, "standard_deviation", None
    )
    mean, sd = mean_of(distribution), float(scatter()) if scatter else math.nan
    if not math.isfinite(mean + sd):
        raise InputError(
            f"the distribution of {key} has mean {mean:g} and sd {sd:g}; expected both finite"
        )
    return mean, sd

"""Probabilities of damage, and the uncertain inputs behind them."""

from collections.abc import Mapping
from typing import Any, Final

import numpy as np

from quayquake.report.page.blocks import Table, interval, table
from quayquake.study.distributions import Distribution, quantiles

COLUMNS: Final = {"Probability": ".3g", "95 % interval": "s", "β": "z.2f"}
COUNTS: Final = {"Damaged samples": ",", "Samples": ","}
MEANING: Final = (
    "Probability = damaged samples / samples, given that one of the records occurs, each as likely "
    "as another. β = −Φ⁻¹(probability). The interval covers the error of sampling alone."
)
_FAMILIES: Final = {"norm": "normal", "lognorm": "lognormal", "gumbel_r": "gumbel"}


def stated(probability: float, ends: tuple[float, float]) -> str:
    return f"{probability:.3g} (95 % interval {interval(ends)})"


def laws(variables: Mapping[str, Distribution]) -> Table:
    def row(key: str) -> tuple[Any, ...]:
        family = getattr(getattr(variables[key], "dist", None), "name", "the user's own")
        points = quantiles(key, variables[key], np.array([0.05, 0.5, 0.95]))
        return key, _FAMILIES.get(family, family), *points

    columns = {"Key": "", "Distribution": ""} | dict.fromkeys(("5 %", "Median", "95 %"), "z.4g")
    return table("Uncertain inputs", columns, list(variables), row)

"""Probabilities of damage, and the uncertain inputs behind them."""

from collections.abc import Mapping
from typing import Any, Final

import numpy as np

from quayquake.report.page.blocks import Table, counted, interval, probability, table
from quayquake.study.distributions import Distribution, quantiles

COLUMNS: Final = {"Probability": "s", "95 % interval": "s", "β": "z.2f"}
COUNTS: Final = {"Damaged samples": ",", "Samples": ","}
MEANING: Final = (
    "Probability = damaged samples / samples, given that one of the records occurs, each as likely "
    "as another. β = −Φ⁻¹(probability). The interval covers the error of sampling alone."
)
_FAMILIES: Final = {
    "norm": "normal",
    "lognorm": "lognormal",
    "gumbel_r": "gumbel",
    "uniform": "uniform",
}


def stated(chance: float, ends: tuple[float, float]) -> str:
    return f"{probability(chance)} (95 % interval {interval(ends)})"


def liquefying(samples: int) -> list[str]:
    """The verdict's line on samples whose ground liquefies, if there are any."""
    return [
        f"In {counted(samples, 'sample')} the ground would liquefy. They count by their verdict "
        "alone, so the probability may be too low."
    ] * bool(samples)


def cells(chance: float, ends: tuple[float, float], beta: float) -> tuple[str, str, float]:
    """Those of `COLUMNS`."""
    return probability(chance), interval(ends), beta


def laws(variables: Mapping[str, Distribution]) -> Table:
    def row(key: str) -> tuple[Any, ...]:
        family = getattr(getattr(variables[key], "dist", None), "name", "the user's own")
        points = quantiles(key, variables[key], np.array([0.05, 0.5, 0.95]))
        law: Any = variables[key]
        # Another family may have no moments, or take long to integrate them.
        moments = (law.mean(), law.std()) if family in _FAMILIES else (None, None)
        return key, _FAMILIES.get(family, family), *moments, *points

    figures = "Mean", "Standard deviation", "5 %", "Median", "95 %"
    columns = {"Key": "", "Distribution": ""} | dict.fromkeys(figures, "z.4g")
    return table("Uncertain inputs", columns, list(variables), row)

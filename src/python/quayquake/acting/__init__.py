"""Filters and formulas: the acting coefficient."""

from quayquake.acting.coefficient import SeismicCoefficient, seismic_coefficient
from quayquake.acting.filters import Filter
from quayquake.acting.formulas import Formula
from quayquake.acting.peaks import FilterPeaks, apply_filter, filter_peaks

__all__ = [
    "Filter",
    "FilterPeaks",
    "Formula",
    "SeismicCoefficient",
    "apply_filter",
    "filter_peaks",
    "seismic_coefficient",
]

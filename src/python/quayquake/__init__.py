"""Does this earthquake damage this quay wall?

Each name is loaded from its package on first use, which keeps `import quayquake` quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from quayquake._base.errors import InputError, InputWarning, RangeWarning
from quayquake._base.reading import reading
from quayquake._base.version import __version__

if TYPE_CHECKING:
    from quayquake.acting import Filter, Formula, apply_filter, filter_peaks, seismic_coefficient
    from quayquake.damage import case_histories, score, verify
    from quayquake.files import (
        read_facility,
        read_profile,
        read_record,
        read_records,
        read_section,
        read_study,
    )
    from quayquake.motion import Record, response_spectrum, sliding_displacement, synthetic_record
    from quayquake.report import plot
    from quayquake.site import Curves, Layer, Profile, site_response
    from quayquake.study import Model, failure_probability, monte_carlo, open_study, run_study
    from quayquake.wall import (
        critical_coefficient,
        design_check,
        facility,
        required_width,
        section,
        slip_circle,
        stability,
    )

_PACKAGES = {
    "motion": ("Record", "response_spectrum", "sliding_displacement", "synthetic_record"),
    "site": ("Curves", "Layer", "Profile", "site_response"),
    "acting": ("Filter", "Formula", "apply_filter", "filter_peaks", "seismic_coefficient"),
    "wall": (
        "critical_coefficient",
        "design_check",
        "facility",
        "required_width",
        "section",
        "slip_circle",
        "stability",
    ),
    "damage": ("case_histories", "score", "verify"),
    "study": ("Model", "failure_probability", "monte_carlo", "open_study", "run_study"),
    "files": (
        "read_facility",
        "read_profile",
        "read_record",
        "read_records",
        "read_section",
        "read_study",
    ),
    "report": ("plot",),
}
_HOME = {name: package for package, names in _PACKAGES.items() for name in names}

__all__ = [
    "Curves",
    "Filter",
    "Formula",
    "InputError",
    "InputWarning",
    "Layer",
    "Model",
    "Profile",
    "RangeWarning",
    "Record",
    "__version__",
    "apply_filter",
    "case_histories",
    "critical_coefficient",
    "design_check",
    "facility",
    "failure_probability",
    "filter_peaks",
    "monte_carlo",
    "open_study",
    "plot",
    "read_facility",
    "read_profile",
    "read_record",
    "read_records",
    "read_section",
    "read_study",
    "reading",
    "required_width",
    "response_spectrum",
    "run_study",
    "score",
    "section",
    "seismic_coefficient",
    "site_response",
    "sliding_displacement",
    "slip_circle",
    "stability",
    "synthetic_record",
    "verify",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _PACKAGES:
            return import_module(f"{__name__}.{name}")
        if name not in _HOME:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"{__name__}.{_HOME[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*__all__, *_PACKAGES})

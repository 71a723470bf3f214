"""The readers of users' files."""

from quayquake.files.amplifications import read_amplification, write_amplification
from quayquake.files.borings import read_boring, read_borings, read_chart, read_cyclic_strength
from quayquake.files.cases import case_profile, read_cases
from quayquake.files.facilities import read_facility, read_section
from quayquake.files.facility_table import read_facilities
from quayquake.files.factors import read_design_factors
from quayquake.files.formulas import read_formula, write_formula
from quayquake.files.movement import read_dislocations, read_dispersion
from quayquake.files.profiles import read_profile
from quayquake.files.records.batch import read_records
from quayquake.files.records.single import read_record
from quayquake.files.scenarios import read_scenario
from quayquake.files.studies import read_study
from quayquake.files.variants import read_variants

__all__ = [
    "case_profile",
    "read_amplification",
    "read_boring",
    "read_borings",
    "read_cases",
    "read_chart",
    "read_cyclic_strength",
    "read_design_factors",
    "read_dislocations",
    "read_dispersion",
    "read_facilities",
    "read_facility",
    "read_formula",
    "read_profile",
    "read_record",
    "read_records",
    "read_scenario",
    "read_section",
    "read_study",
    "read_variants",
    "write_amplification",
    "write_formula",
]

"""Verdicts: whether a motion damages a facility, and whether that agrees with what was observed."""

from quayquake.damage.bracket import Bracket, bracket_coefficient
from quayquake.damage.cases import Cases
from quayquake.damage.compare_results import CaseComparison, RecordComparison
from quayquake.damage.comparing import compare
from quayquake.damage.fitting import FormulaFit, fit_formula
from quayquake.damage.histories import case_histories
from quayquake.damage.pairs import Verification, verify
from quayquake.damage.recompute import Recomputation, recompute_tables
from quayquake.damage.scoring import Score, observed_damage, score

__all__ = [
    "Bracket",
    "CaseComparison",
    "Cases",
    "FormulaFit",
    "Recomputation",
    "RecordComparison",
    "Score",
    "Verification",
    "bracket_coefficient",
    "case_histories",
    "compare",
    "fit_formula",
    "observed_damage",
    "recompute_tables",
    "score",
    "verify",
]

"""Uncertain inputs, sampling, reliability, and studies that are run and stored."""

from quayquake.study import tn378
from quayquake.study.displacement import DisplacementDistribution, displacement_distribution
from quayquake.study.fragility import Fragility, fragility_curve
from quayquake.study.model import Model
from quayquake.study.reliability import Reliability, failure_probability
from quayquake.study.run import run_study
from quayquake.study.sensitivity import SobolIndices, sobol_indices
from quayquake.study.simulation import MonteCarlo, monte_carlo
from quayquake.study.spec import Study
from quayquake.study.stored import StudyResult, open_study

__all__ = [
    "DisplacementDistribution",
    "Fragility",
    "Model",
    "MonteCarlo",
    "Reliability",
    "SobolIndices",
    "Study",
    "StudyResult",
    "displacement_distribution",
    "failure_probability",
    "fragility_curve",
    "monte_carlo",
    "open_study",
    "run_study",
    "sobol_indices",
    "tn378",
]

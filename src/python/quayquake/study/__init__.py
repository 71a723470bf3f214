"""Uncertain inputs, sampling and reliability."""

from quayquake.study.model import Model
from quayquake.study.reliability import Reliability, failure_probability
from quayquake.study.simulation import MonteCarlo, monte_carlo

__all__ = ["Model", "MonteCarlo", "Reliability", "failure_probability", "monte_carlo"]

"""Uncertain inputs, sampling and reliability."""

from quayquake.study.simulation import MonteCarlo, monte_carlo

__all__ = ["MonteCarlo", "monte_carlo"]

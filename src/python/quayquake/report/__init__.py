"""Pictures of inputs and results."""

from quayquake.report.figures import plot

__all__ = ["plot"]

"""Verdicts: whether a motion damages a facility."""

from quayquake.damage.pairs import Verification, verify

__all__ = ["Verification", "verify"]

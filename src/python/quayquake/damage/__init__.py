"""Verdicts: whether a motion damages a facility, and whether that agrees with what was observed."""

from quayquake.damage.cases import Cases
from quayquake.damage.pairs import Verification, verify
from quayquake.damage.scoring import Score, observed_damage, score

__all__ = ["Cases", "Score", "Verification", "observed_damage", "score", "verify"]

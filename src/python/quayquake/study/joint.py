"""The joint distribution of uncertain inputs, by the model of Nataf."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Mapping
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError, suggestion
from quayquake.study.distributions import (
    Distribution,
    check_distribution,
    normal_quantiles,
    quantiles,
)

#: Coefficients by pair of names, or the whole matrix in the order of the variables.
Correlation: TypeAlias = Mapping[tuple[str, str], float] | ArrayLike

_NODES: Final = 48


class Joint:
    """Variables with given distributions and correlation, as a map from independent ones.

    `correlation` holds Pearson's coefficients of the variables themselves, as {(a, b): rho} or a
    matrix. The copula is the Gaussian one that gives them (Nataf; Liu and Der Kiureghian 1986).

    >>> from scipy import stats
    >>> joint = Joint({"r": stats.norm(5, 1), "s": stats.norm(2, 1)}, {("r", "s"): 0.5})
    >>> joint.from_normal(np.zeros((1, 2)))
    array([[5., 2.]])
    """

    def __init__(
        self, variables: Mapping[str, Distribution], correlation: Correlation | None = None
    ) -> None:
        if not isinstance(variables, Mapping):
            raise InputError(
                f"variables is {reprlib.repr(variables)}; expected names and distributions"
            )
        self.variables = dict(variables)
        self.names = tuple(variables)
        for name, distribution in self.variables.items():
            check_distribution(name, distribution)
        #: Pearson's coefficients of the variables.
        self.correlation = _matrix(self.names, correlation)
        normal = np.eye(len(self.names))
        for i, j in np.argwhere(np.triu(self.correlation, 1)):
            normal[i, j] = normal[j, i] = self._normal_coefficient(i, j)
        self._linked = np.flatnonzero(np.count_nonzero(normal, axis=0) > 1)
        # The symmetric root, unlike Cholesky's, makes nothing depend on the order of the variables.
        values, vectors = np.linalg.eigh(normal[np.ix_(self._linked, self._linked)])
        if (values < 1e-10).any():
            raise InputError(
                "correlation is not positive definite for these distributions; "
                "expected coefficients that can all hold at once"
            )
        # Rounded, so that machines with different linear algebra draw the same samples.
        self._root = ((vectors * np.sqrt(values)) @ vectors.T).round(10)

    def from_unit(self, u: Floats) -> Floats:
        """The variables, a column each, at (n, d) points of the open unit cube."""
        from scipy.special import ndtri

        x = np.empty(u.shape, order="F")
        scores = self._scores(ndtri(u[:, self._linked]))
        for i, (name, each) in enumerate(self.variables.items()):
            if i in scores:
                x[:, i] = normal_quantiles(name, each, scores[i])
            else:
                x[:, i] = quantiles(name, each, u[:, i])
        return x

    def from_normal(self, z: Floats) -> Floats:
        """The variables, a column each, at (n, d) values of independent standard normal ones."""
        x = np.empty(z.shape, order="F")
        scores = self._scores(z[:, self._linked])
        for i, (name, each) in enumerate(self.variables.items()):
            x[:, i] = normal_quantiles(name, each, scores.get(i, z[:, i]))
        return x

    def _scores(self, z: Floats) -> dict[int, Floats]:
        # Not a matrix product, whose last bits may depend on the number of rows.
        return {
            int(i): np.sum([weight * column for weight, column in zip(row, z.T, strict=True)], 0)
            for i, row in zip(self._linked, self._root, strict=True)
        }

    def _normal_coefficient(self, i: int, j: int) -> float:
        """The correlation of two normal scores that gives their variables the one asked for."""
        from scipy.optimize import brentq

        a, b, wanted = self.names[i], self.names[j], self.correlation[i, j]
        nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES)
        weights /= weights.sum()

        def at(name: str, z: Floats) -> Floats:
            return normal_quantiles(name, self.variables[name], np.clip(z, -8, 8))

        first, second = (x - weights @ x for x in (at(a, nodes), at(b, nodes)))
        scale = math.sqrt((weights @ first**2) * (weights @ second**2))
        if not scale:
            raise InputError(f"the correlation of {a} and {b} is given; expected both to scatter")

        def pearson(rho: float) -> float:
            other = at(b, rho * nodes[:, None] + math.sqrt(1 - rho**2) * nodes)
            return float((weights * first) @ other @ weights) / scale

        least, most = pearson(-1.0), pearson(1.0)
        if not least + 1e-9 < wanted < most - 1e-9:
            raise InputError(
                f"the correlation of {a} and {b} is {wanted:g}; expected one between "
                f"{least:.3g} and {most:.3g}, which is what their distributions allow"
            )
        return round(brentq(lambda rho: pearson(rho) - wanted, -1.0, 1.0), 10)


def _matrix(names: tuple[str, ...], correlation: Correlation | None) -> Floats:
    matrix = np.eye(len(names))
    if correlation is None:
        return matrix
    if isinstance(correlation, Mapping):
        for pair, value in correlation.items():
            if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
                raise InputError(f"correlation has the key {pair!r}; expected two different names")
            for name in pair:
                if name not in names:
                    raise InputError(f"correlation names {name!r}; {suggestion(name, names)}")
            place = f"the correlation of {pair[0]} and {pair[1]}"
            rho = checks.number(place, value, above=-1, below=1)
            if correlation.get(pair[::-1], rho) != rho:
                raise InputError(f"{place} is given twice; expected one value")
            i, j = map(names.index, pair)
            matrix[i, j] = matrix[j, i] = rho
        return matrix
    given = checks.numbers("correlation", correlation)
    if given.shape != matrix.shape:
        raise InputError(
            f"correlation has shape {given.shape}; expected {matrix.shape}, or {{(a, b): rho}}"
        )
    labels = list(getattr(correlation, "columns", ()))
    if set(labels) == set(names):
        order = [labels.index(name) for name in names]
        given = given[np.ix_(order, order)]
    checks.require("correlation", given, abs(given - given.T) < 1e-9, "a symmetric matrix")
    checks.require("correlation", given, abs(given - 1) * matrix < 1e-9, "1 on the diagonal")
    return given.copy()

"""Batches of variants of one input, held as columns: there is no Python object for each."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Final, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Bools, Floats
from quayquake._base.errors import InputError, suggestion
from quayquake._base.schema import (
    COMPARE,
    WORDS,
    Relation,
    Rule,
    Schema,
    limits_of,
    numbers_of,
    tables_of,
)

#: The flat numbers, the slots that vary, a column for each, and the number of variants.
NativeVariants: TypeAlias = tuple[Floats, list[int], list[Floats], int]

_Model = TypeVar("_Model", bound=Schema, covariant=True)
_Given = TypeVar("_Given", bound=Schema)

#: How far inside a limit that is itself out of range a sample is put, in the key's own unit,
#: or as a share of the key's own value where that is below 1.
_MARGIN: Final = 1e-3
_FLIPPED: Final[Mapping[Relation, Relation]] = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


@dataclass(frozen=True, eq=False)
class Variants(Generic[_Model]):
    """Copies of `model` that differ in `columns`. Made by `variants` or `sampled_variants`."""

    model: _Model
    shape: tuple[int, ...] = ()
    #: The varied keys, each with an array that broadcasts to `shape`.
    columns: Mapping[str, Floats] = field(default_factory=dict)
    #: Of each key that had samples moved to a limit, which ones, in `shape`.
    moved: Mapping[str, Bools] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    def values(self, key: str, default: float | None = None) -> Floats:
        """A key's value in each variant, in `shape`. `default` stands in for an unset key."""
        value = self.columns[key] if key in self.columns else nominal(self.model, key)
        if value is None and default is None:
            raise InputError(f"{key} is missing")
        return np.broadcast_to(np.asarray(default if value is None else value, float), self.shape)

    def broadcast(self, name: str, array: Floats) -> Variants[_Model]:
        """The same variants, repeated so that they pair with the items of another array."""
        checks.common_shape({name: array, **self.columns})
        so_far = np.broadcast_to(0.0, self.shape)
        return replace(self, shape=checks.common_shape({name: array, "the others": so_far}))

    def flat(self, array: Floats) -> Floats:
        """One value for each variant, in the order that the core counts them."""
        return np.ascontiguousarray(np.broadcast_to(array, self.shape)).reshape(-1)

    def table(self) -> dict[str, Floats]:
        """The varied keys as flat columns."""
        return {key: self.flat(column) for key, column in self.columns.items()}

    def native(self, layout: Iterable[str | float]) -> NativeVariants:
        """The batch for the core, whose flat list holds the keys and plain numbers of `layout`.

        A key that is unset, or in a table that is absent, is NaN.
        """
        items = list(layout)
        known = numbers_of(
            self.model, points=any(k[-1].isdecimal() for k in items if type(k) is str)
        )
        base = np.array([known.get(i) if isinstance(i, str) else i for i in items], np.float64)
        slots = [s for s, item in enumerate(items) if item in self.columns] if self.columns else []
        return base, slots, [self.flat(self.columns[str(items[s])]) for s in slots], self.count


def nominal(model: Schema, key: str) -> float | None:
    """The value of a dotted key, or None if it is optional and unset."""
    known = numbers_of(model)
    if key not in known:
        raise InputError(_unknown(model, key, known))
    return known[key]


def variable_keys(model: Schema) -> list[str]:
    """The dotted keys that can be varied."""
    return [key for key in numbers_of(model) if model._why_fixed(key) is None]


def variants(model: _Given, vary: Mapping[str, ArrayLike] | None = None) -> Variants[_Given]:
    """The batch that `vary` describes. A variant that no file could describe is refused."""
    if vary is None:
        return Variants(model)
    columns = _columns(model, vary)
    batch = Variants(model, checks.common_shape(columns), columns)
    _refuse_faults(batch)
    return batch


def one_variant(model: _Given, values: Mapping[str, float]) -> _Given:
    """The variant that `vary` would make of these single values, as an object of its own."""
    columns = variants(model, values).columns
    return model._variant({key: checks.number(key, value) for key, value in columns.items()})


def sampled_variants(model: _Given, samples: Mapping[str, ArrayLike]) -> Variants[_Given]:
    """Like `variants`, but a sample out of range is moved to the limit and marked in `.moved`."""
    drawn = _columns(model, samples)
    shape = checks.common_shape(drawn)
    columns, known = dict(drawn), numbers_of(model)
    limits = {key: _limits(model, key) for key in columns}
    rules = _rules(model, columns, known)

    def move(key: str, relation: Relation, limit: Floats | float) -> None:
        margin = _MARGIN * min(abs(known[key] or 1.0), 1.0)
        inside = limit + {"<": -margin, ">": margin}.get(relation, 0.0)
        columns[key] = np.where(COMPARE[relation](columns[key], limit), columns[key], inside)

    def keep_in_range(keys: Iterable[str]) -> None:
        for key in keys:
            for relation, limit in limits[key].items():
                move(key, relation, limit)

    keep_in_range(columns)
    # Down a chain of rules each key yields to the one before it. Back up the chain, those that
    # were pushed against a fixed key push the earlier ones in turn.
    for order, backwards in ((rules, False), (rules[::-1], True)) * 2:
        for rule in order:
            terms = [rule.key, rule.other, rule.less]
            for key in terms[::-1] if backwards else terms:
                if key is None or key not in columns:
                    continue
                value, other, less = _terms(rule, columns, known)
                broken = ~COMPARE[rule.relation](value, other - less)
                if not broken.any():
                    break
                before = columns[key]
                if key == rule.key:
                    move(key, rule.relation, other - less)
                elif key == rule.other:
                    move(key, _FLIPPED[rule.relation], value + less)
                else:
                    move(key, rule.relation, other - value)
                columns[key] = np.where(broken, columns[key], before)
                keep_in_range([key])

    changed = {key: np.broadcast_to(columns[key] != drawn[key], shape) for key in columns}
    batch = Variants(model, shape, columns, {k: v for k, v in changed.items() if v.any()})
    _refuse_faults(batch)
    return batch


def _columns(model: Schema, vary: object) -> dict[str, Floats]:
    if not hasattr(vary, "items"):
        raise InputError(f"vary is {reprlib.repr(vary)}; expected a mapping of keys to arrays")
    known, columns = numbers_of(model), {}
    for key, value in vary.items():
        if key not in known:
            raise InputError(_unknown(model, key, known))
        if reason := model._why_fixed(key):
            raise InputError(f"{key} cannot be varied: {reason}")
        columns[key] = checks.numbers(key, value)
    checks.common_shape(columns)
    return {key: column.copy() for key, column in columns.items()}


def _unknown(model: Schema, key: object, known: Iterable[str]) -> str:
    head, _, rest = str(key).partition(".")
    value, index = vars(model).get(head, ""), rest.partition(".")[0]
    if rest and (value is None or value == ()):
        return f"{key} is not a key here: there is no {head} table"
    if isinstance(value, tuple) and index.isdecimal() and int(index) >= len(value):
        return f"{key} is not a key here: {head} counts from 0 to {len(value) - 1}"
    options = [name for name in known if model._why_fixed(name) is None]
    return f"{key} is not a numeric key; {suggestion(key, options)}"


def _limits(model: Schema, key: str) -> Mapping[Relation, float]:
    prefix, table = [pair for pair in tables_of(model) if key.startswith(pair[0])][-1]
    return limits_of(type(table))[key.removeprefix(prefix).partition(".")[0]]


def _rules(
    model: Schema, columns: Mapping[str, Floats], known: Mapping[str, float | None]
) -> list[Rule]:
    """The rules whose keys are all set, and not all fixed."""
    found = []
    for prefix, table in tables_of(model):
        for key, relation, other, less in table._rules():
            rule = Rule(prefix + key, relation, prefix + other, less and prefix + less)
            fixed = [k for k in (rule.key, rule.other, rule.less) if k and k not in columns]
            if len(fixed) < (3 if less else 2) and all(known.get(k) is not None for k in fixed):
                found.append(rule)
    return found


def _terms(
    rule: Rule, columns: Mapping[str, Floats], known: Mapping[str, float | None]
) -> list[Floats]:
    keys = (rule.key, rule.other, rule.less)
    return [np.asarray(0.0 if key is None else columns.get(key, known[key])) for key in keys]


def _refuse_faults(batch: Variants[Schema]) -> None:
    for key, column in batch.columns.items():
        for relation, limit in _limits(batch.model, key).items():
            holds = COMPARE[relation](column, limit)
            checks.require(key, column, holds, f"{WORDS[relation]} {limit:g}")
    known = numbers_of(batch.model)
    for rule in _rules(batch.model, batch.columns, known):
        value, other, less = (
            np.broadcast_to(term, batch.shape) for term in _terms(rule, batch.columns, known)
        )
        holds = COMPARE[rule.relation](value, other - less)
        if not holds.all():
            at = np.unravel_index(np.argmin(holds), batch.shape)
            index = ", ".join(map(str, at))
            if rule.key in batch.columns:
                place = f"{rule.key}[{index}]" if at else rule.key
            else:
                place = f"in variant [{index}], {rule.key}" if at else rule.key
            raise InputError(rule.fault(place, value[at], other[at] - less[at]))

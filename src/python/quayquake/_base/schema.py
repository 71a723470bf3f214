"""Descriptions that users write as tables of keys, and the errors that they get for bad ones."""

from __future__ import annotations

import operator
import reprlib
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from functools import cache
from typing import Any, Final, Literal, NamedTuple, Self, TypeAlias, TypeVar, get_args, get_origin

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic.fields import FieldInfo

from quayquake._base.errors import InputError, suggestion
from quayquake._base.limits import NESTING, VALUES, at_most

Relation: TypeAlias = Literal["<", "<=", ">", ">="]

COMPARE: Final[Mapping[Relation, Callable[[Any, Any], Any]]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
WORDS: Final[Mapping[Relation, str]] = {
    "<": "a number below",
    "<=": "at most",
    ">": "a number above",
    ">=": "at least",
}
_BOUNDS: Final[Mapping[str, Relation]] = {"gt": ">", "ge": ">=", "lt": "<", "le": "<="}
_EXPECTED: Final = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text",
    "tuple_type": "a list",
    "model_type": "a table of keys",
    "dict_type": "a table of keys",
}
_MOST_FAULTS: Final = 8


class Rule(NamedTuple):
    """`key relation other - less`, between dotted keys. It holds if one of them is unset."""

    key: str
    relation: Relation
    other: str
    less: str | None = None

    def fault(self, place: str, value: float, limit: float) -> str:
        """The message for a value of `key` that breaks the rule."""
        other = self.other if self.less is None else f"{self.other} - {self.less}"
        return f"{place} is {value:g}; expected {WORDS[self.relation]} {other}, which is {limit:g}"


class Schema(BaseModel):
    """Base of inputs: frozen, with known keys only, finite numbers, and tuples for lists.

    A number's range is declared on its field, `Field(gt=0)`, and its ties to other numbers in
    `_rules`. Both then hold for one object and for every variant of a batch.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        strict=True,
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
        defer_build=True,
    )

    def _check(self) -> None:
        """Raise InputError for a fault that no rule expresses. Start the message with the key."""

    def _rules(self) -> Iterable[Rule]:
        """The ties among the numbers of this table and those below it. List chains in order."""
        return ()

    def _why_fixed(self, key: str) -> str | None:
        """Why a dotted key cannot be varied, or None if it can. Asked of the outermost table."""
        return "the points of a shape are fixed" if key.rpartition(".")[2].isdecimal() else None

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with other values for some keys, which is checked as a file would be."""
        copy = super().model_copy(deep=deep)
        return parse(type(self), {**_given(copy), **update}) if update else copy

    @classmethod
    def model_construct(cls, _fields_set: set[str] | None = None, **values: Any) -> Self:
        """Unlike pydantic's, it checks: the core would take a bad value for an unset one."""
        return parse(cls, values)

    def copy(self, **options: Any) -> Self:
        """Pydantic's old name for `model_copy`."""
        return self.model_copy(**options)

    def _variant(self, values: Mapping[str, Any]) -> Self:
        """A copy with these dotted keys changed. Only `one_variant` checks them."""
        copy = self
        for key, value in values.items():
            copy = _replaced(copy, key.split("."), value)
        return copy

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check()
        if rules := tuple(self._rules()):
            known = numbers_of(self)
            for rule in rules:
                value, limit = known.get(rule.key), known.get(rule.other)
                less = 0.0 if rule.less is None else known.get(rule.less)
                if value is None or limit is None or less is None:
                    continue
                if not COMPARE[rule.relation](value, limit - less):
                    raise InputError(rule.fault(rule.key, value, limit - less))
        return self


_Model = TypeVar("_Model", bound=Schema)


def parse(model: type[_Model], mapping: object) -> _Model:
    """`mapping` as a `model`, or one InputError with a line for each key at fault."""
    if isinstance(mapping, model):
        return mapping
    if not isinstance(mapping, Mapping):
        raise InputError(f"the description is {reprlib.repr(mapping)}; expected a table of keys")
    try:
        return model.model_validate(_plain(mapping))
    except ValidationError as error:
        faults = list(dict.fromkeys(_faults(model, error.errors(include_url=False))))
    if len(faults) > _MOST_FAULTS:
        faults[_MOST_FAULTS:] = [f"and {len(faults) - _MOST_FAULTS} more"]
    raise InputError("\n".join(faults))


def unchecked(model: type[_Model], **values: object) -> _Model:
    """A `model` of values that are known to be sound, with a float for each real number."""
    return super(Schema, model).model_construct(None, **values)


def _given(model: Schema) -> dict[str, object]:
    """The keys that were given, as some checks tell a default from the same value stated."""
    return {key: value for key, value in vars(model).items() if key in model.model_fields_set}


def _replaced(owner: Any, path: list[str], value: object) -> Any:
    if not path:
        return value
    head, *rest = path
    if isinstance(owner, tuple):
        at = int(head)
        return (*owner[:at], _replaced(owner[at], rest, value), *owner[at + 1 :])
    return BaseModel.model_copy(owner, update={head: _replaced(getattr(owner, head), rest, value)})


def tables_of(model: Schema, prefix: str = "") -> Iterator[tuple[str, Schema]]:
    """`model` and every table below it, each with the start of its dotted keys."""
    yield prefix, model
    for name, value in vars(model).items():
        if isinstance(value, Schema):
            yield from tables_of(value, f"{prefix}{name}.")
        elif isinstance(value, tuple):
            for index, item in enumerate(value):
                if isinstance(item, Schema):
                    yield from tables_of(item, f"{prefix}{name}.{index}.")


def numbers_of(model: Schema, *, points: bool = True) -> dict[str, float | None]:
    """Every real number of `model` by dotted key. An optional one that is unset is None.

    `points=False` skips the lists of points, which are slow to name.
    """
    found: dict[str, float | None] = {}

    def add(
        prefix: str, items: Iterable[tuple[object, object]], numeric: Container[object]
    ) -> None:
        for name, value in items:
            if isinstance(value, float) or (value is None and name in numeric):
                found[f"{prefix}{name}"] = value
            elif type(value) is tuple and (points or name not in numeric):
                add(f"{prefix}{name}.", enumerate(value), ())
            elif value is not None and not isinstance(value, str) and isinstance(value, Schema):
                add(f"{prefix}{name}.", vars(value).items(), limits_of(type(value)))

    add("", vars(model).items(), limits_of(type(model)))
    return found


@cache
def limits_of(model: type[Schema]) -> dict[str, dict[Relation, float]]:
    """The declared limits of each field that holds real numbers."""
    limits: dict[str, dict[Relation, float]] = {}
    for name, field in model.model_fields.items():
        parts = list(_parts(field))
        if any(part is float for part in parts):
            limits[name] = {
                relation: float(bound)
                for part in parts
                for attribute, relation in _BOUNDS.items()
                if (bound := getattr(part, attribute, None)) is not None
            }
    return limits


def _parts(hint: object) -> Iterator[object]:
    """All the types and constraints that a type hint is made of."""
    yield hint
    inner = (hint.annotation, *hint.metadata) if isinstance(hint, FieldInfo) else get_args(hint)
    for item in inner:
        yield from _parts(item)


def _plain(mapping: Mapping[Any, object]) -> object:
    """Containers and NumPy values as the dicts, tuples and numbers that strict fields take."""
    seen = 0

    def plain(value: object, depth: int, key: object) -> object:
        nonlocal seen
        if type(value) is float or type(value) is str:
            return value
        if isinstance(value, np.ndarray | np.generic):
            at_most(key, value.size, "values", VALUES)
            value = value.tolist()
        if not isinstance(value, Mapping | list | tuple):
            return value
        if depth > NESTING:
            raise InputError(
                f"{key} is nested too deeply; expected at most {NESTING} levels of tables and lists"
            )
        if (seen := seen + len(value)) > VALUES:
            raise InputError(f"{key} has too many values; expected at most {VALUES:,} in all")
        if isinstance(value, Mapping):
            top = depth == 1
            return {str(k): plain(v, depth + 1, k if top else key) for k, v in value.items()}
        return tuple([plain(item, depth + 1, key) for item in value])

    return plain(mapping, 1, "the description")


def _table_at(model: type[Schema], place: Iterable[int | str]) -> type[Schema]:
    for step in place:
        if step in model.model_fields:
            for part in _parts(model.model_fields[str(step)]):
                if get_origin(part) is None and isinstance(part, type) and issubclass(part, Schema):
                    model = part
                    break
    return model


def _faults(model: type[Schema], errors: list[Any]) -> Iterator[str]:
    """A line for each error. A misspelt key comes first, and stands for the key that it misses."""
    explained = set()
    # A suggestion is slow to find, and only the first few lines are shown.
    advised = 0
    for error in errors:
        if error["type"] == "extra_forbidden":
            *table, word = error["loc"]
            known = _table_at(model, table).model_fields
            advised += 1
            advice = suggestion(word, known) if advised <= _MOST_FAULTS else ""
            explained |= {(*table, name) for name in known if repr(name) in advice}
            if table and word in model.model_fields:
                advice += f" (if it is the top-level {word!r}, put it above the first table)"
            yield f"{'.'.join(map(str, error['loc']))} is not a known key; {advice}"
    # Pydantic counts only the valid items of a list, so one with a bad item also seems too short.
    parents = {error["loc"][:depth] for error in errors for depth in range(len(error["loc"]))}
    for error in errors:
        misspelt = error["type"] == "missing" and error["loc"] in explained
        if not (misspelt or error["type"] == "extra_forbidden" or error["loc"] in parents):
            yield _fault(error)


def _fault(error: Mapping[str, Any]) -> str:
    key, kind, context = ".".join(map(str, error["loc"])), error["type"], error.get("ctx", {})
    if kind == "missing":
        return f"{key} is missing"
    if isinstance(cause := context.get("error"), InputError):
        # From a table's own check, whose keys start at that table, or from a field's validator.
        own = isinstance(error["input"], dict) and key and not str(cause).startswith(f"{key} ")
        return f"{key}.{cause}" if own else str(cause)
    value = error["input"]
    if bound := next((name for name in _BOUNDS if name in context), None):
        advice = f"expected {WORDS[_BOUNDS[bound]]} {float(context[bound]):g}"
    elif kind == "literal_error":
        advice = suggestion(value, context["expected"].split("'")[1::2])
    elif kind == "too_short":
        advice = f"expected a list of at least {context['min_length']}"
    elif kind == "too_long" and len(value) > reprlib.aRepr.maxlist:
        return f"{key} has {len(value):,} items; expected at most {context['max_length']:,}"
    elif kind == "too_long":
        advice = f"expected a list of at most {context['max_length']}"
    elif kind == "tuple_type" and isinstance(value, dict):
        return f"{key} is one table; expected a list of tables, written [[{key}]] in TOML"
    elif kind in _EXPECTED:
        advice = f"expected {_EXPECTED[kind]}"
    else:
        advice = str(cause or error["msg"]).replace("Input should be", "expected")
    shown = list(value) if isinstance(value, tuple) else value
    return f"{key} is {f'{value:g}' if isinstance(value, float) else reprlib.repr(shown)}; {advice}"

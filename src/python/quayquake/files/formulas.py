"""Formula files, in TOML or JSON, and the other ways in which a file may give a formula."""

import dataclasses
import os
import re
import reprlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Final

from quayquake._base.atomic import replacing
from quayquake._base.errors import InputError, at, suggestion
from quayquake._base.text import PathLike, as_path, stem_of
from quayquake.acting.filters import Filter, filter_name
from quayquake.acting.formulas import FORMULA_NAMES, SHAPE_KEYS, Formula, as_formula
from quayquake.files.keys import read_keys

_VERSION_KEY, _VERSION = "formula_format", 1
#: TOML has no null, so this word lifts a limit.
_NONE: Final = "none"


def read_formula(path: PathLike) -> Formula:
    """The formula in a TOML or JSON file. Without a `name` it takes that of the file.

    The keys are the fields of `Formula`, with the filter given by name or by `corner_hz`, `s` and
    `c`. With `base`, the name of a built-in formula, they are changes to that one.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "soft.toml").write_text('base = "gravity"\\nk1 = 1.6')
    ...     soft = read_formula(f"{folder}/soft.toml")
    >>> soft.name, soft.k1, soft.k0
    ('soft', 1.6, 0.04)
    """
    keys = {"name": stem_of(path)} | read_keys(path)
    with at(str(path)):
        return formula_from_keys(keys)


def write_formula(formula: str | Formula, path: PathLike) -> None:
    """Save a formula as TOML, which `read_formula` gives back exactly.

    Its filter must be a `Filter`: a function cannot be saved.

    >>> import tempfile
    >>> mine = Formula.named("gravity").replace(name="mine", c=8.0)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_formula(mine, f"{folder}/mine.toml")
    ...     read_formula(f"{folder}/mine.toml") == mine
    True
    """
    chosen, file = as_formula(formula), formula_path(path)
    if type(chosen.filter) is not Filter:
        shape = chosen.filter if isinstance(chosen.filter, str) else filter_name(chosen.filter)
        raise InputError(
            f"cannot write {path}: the filter of {chosen.name} is the function {shape}; "
            "expected a Filter(corner_hz, s, c), since a file holds numbers only"
        )
    numbers = vars(chosen.filter) | vars(chosen)
    lines = [
        "# A formula for the acting coefficient. help(quayquake.Formula) explains the keys.",
        f"{_VERSION_KEY} = {_VERSION}",
        f"name = {_quoted(numbers.pop('name'))}",
        *(f"{key} = {value!r}" for key, value in numbers.items() if isinstance(value, float)),
    ]
    with replacing(file) as temporary:
        temporary.write_text("\n".join(lines) + "\n", encoding="utf-8", errors="replace")


def is_formula(keys: Mapping[str, Any]) -> bool:
    """Whether a file's keys are a formula's. A wall has a `base` too, but that is a number."""
    marked = not keys.keys().isdisjoint((_VERSION_KEY, "filter", "corner_hz"))
    return "crown" not in keys and (marked or isinstance(keys.get("base"), str))


def formula_path(path: PathLike) -> Path:
    """`path`, if a formula may be written to it."""
    if (file := as_path(path)).suffix.lower() != ".toml":
        raise InputError(f"cannot write {path}: expected a name that ends in .toml")
    return file


def _quoted(text: str) -> str:
    return '"' + re.sub(r'[\x00-\x1f\x7f-\x9f"\\]', lambda m: f"\\u{ord(m[0]):04x}", text) + '"'


def formula_from_keys(keys: Mapping[str, Any], base: str | Formula | None = None) -> Formula:
    """The formula that keys describe: changes to the one that `base` names, or else all of it.

    The argument `base` serves keys that name none.
    """
    if not isinstance(keys, Mapping):
        raise InputError(f"the formula is {reprlib.repr(keys)}; expected a table of keys")
    changes = {str(key): value for key, value in keys.items()}
    if (version := changes.pop(_VERSION_KEY, _VERSION)) != _VERSION:
        raise InputError(
            f"{_VERSION_KEY} is {reprlib.repr(version)}; expected {_VERSION}. "
            "A newer quayquake may read this file"
        )
    base = changes.pop("base", base)
    if isinstance(table := changes.get("filter"), Mapping):
        del changes["filter"]
        for key in table:
            if key not in SHAPE_KEYS:
                raise InputError(f"filter.{key} is not a known key; {suggestion(key, SHAPE_KEYS)}")
            if key in changes:
                raise InputError(f"{key} is given both alone and in filter; expected it once")
        changes |= table
    known = ["base", *SHAPE_KEYS, *(field.name for field in dataclasses.fields(Formula))]
    for key, value in changes.items():
        if key not in known:
            raise InputError(f"{key} is not a key of a formula; {suggestion(key, known)}")
        if key == "name" and not isinstance(value, str):
            raise InputError(f"name is {reprlib.repr(value)}; expected text")
        if key != "name" and isinstance(value, str) and value.lower() == _NONE:
            changes[key] = None
    if base is not None:
        if not isinstance(base, Formula) and base not in FORMULA_NAMES:
            raise InputError(f"base is {reprlib.repr(base)}; {suggestion(base, FORMULA_NAMES)}")
        return as_formula(base).replace(**changes)
    if "filter" not in changes and (missing := [key for key in SHAPE_KEYS if key not in changes]):
        raise InputError(
            f"{missing[0]} is missing; expected corner_hz, s and c, or the name of a filter, "
            'or a formula to start from, such as base = "gravity"'
        )
    return Formula(filter="gravity").replace(**changes)


def formula_file(text: object, beside: PathLike | None = None) -> Path | None:
    """The file that `text` names, if it is a path and not the name of a formula.

    It is relative to the file `beside`. A built-in name wins over a file of that name.
    """
    if not isinstance(text, str) or text in FORMULA_NAMES or not text.strip() or "\0" in text:
        return None
    if beside is None:
        path = as_path(text)
    else:
        # A file written on Windows must also work elsewhere.
        path = as_path(beside).parent / as_path(text.replace("\\", "/"))
    return path if re.search(r"[./\\]", text) or os.path.isfile(path) else None  # noqa: PTH113


def named_or_file(text: str, beside: PathLike | None = None) -> Formula:
    """The built-in formula or the formula file that `text` names, relative to the file `beside`."""
    file = formula_file(text, beside)
    return Formula.named(text) if file is None else read_formula(file)

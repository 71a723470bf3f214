"""Facility and section files, in TOML or JSON."""

import reprlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from quayquake._base.errors import InputError, at
from quayquake._base.text import PathLike, stem_of
from quayquake.files.formulas import formula_file, read_formula
from quayquake.files.keys import read_keys
from quayquake.files.paths import named_file
from quayquake.files.profiles import read_profile
from quayquake.wall import Facility, Section, facility, section

_Made = TypeVar("_Made")


def read_facility(path: PathLike) -> Facility:
    """The quay wall in a TOML or JSON file. Without a `name` it takes that of the file.

    The path of a `profile`, and of a `formula` that is a file, is relative to the file.

    >>> from importlib.resources import files
    >>> read_facility(files("quayquake") / "examples" / "caisson.toml").width
    12.0
    """
    return _read(path, partial(_facility, path))


def read_section(path: PathLike) -> Section:
    """The cross-section in a TOML or JSON file. Without a `name` it takes that of the file.

    >>> from importlib.resources import files
    >>> read_section(files("quayquake") / "examples" / "slopes" / "acads_1a.toml").bottom
    20.0
    """
    return _read(path, section)


def read_facility_or_section(path: PathLike) -> Facility | Section:
    """Whichever the file holds. Only a section has `layers`."""
    return _read(path, lambda keys: section(keys) if "layers" in keys else _facility(path, keys))


def _read(path: PathLike, make: Callable[[dict[str, Any]], _Made]) -> _Made:
    keys = {"name": stem_of(path)} | read_keys(path)
    with at(str(path)):
        return make(keys)


def profile_paths(path: PathLike) -> list[Path]:
    """The file, if any, that a facility file names as its profile."""
    return [file for _, _, file in _profiles(path, read_keys(path))]


def named_paths(path: PathLike) -> list[Path]:
    """The files that a facility file names: its profile and its formula."""
    formula = formula_file(read_keys(path).get("formula"), path)
    return [*profile_paths(path), *([formula] if formula else [])]


def _facility(path: PathLike, keys: dict[str, Any]) -> Facility:
    if file := formula_file(keys.get("formula"), path):
        try:
            keys["formula"] = read_formula(file)
        except InputError as error:
            raise InputError(f"formula: {error}") from None
    for place, table, file in _profiles(path, keys):
        with at(place):
            table["profile"] = read_profile(file)
    return facility(keys)


def _profiles(path: PathLike, keys: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any], Path]]:
    """Each `profile` key, the table that it stands in, and the file that it names."""
    for place, table in (("profile", keys), ("site.profile", keys.get("site"))):
        if not isinstance(table, dict) or (name := table.get("profile")) is None:
            continue
        if not isinstance(name, str) or not name.strip() or "\0" in name:
            raise InputError(f"{place} is {reprlib.repr(name)}; expected the path of a file")
        yield place, table, named_file(path, name)

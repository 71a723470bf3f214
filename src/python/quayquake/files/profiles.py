"""Profile files, in CSV, TOML or JSON."""

import math
import re
import reprlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from quayquake._base import cells
from quayquake._base.errors import InputError, at, suggestion
from quayquake._base.schema import Schema, parse
from quayquake._base.text import PathLike, as_path, read_text, stem_of
from quayquake.files.keys import read_keys
from quayquake.files.logs import plain_words, with_water_table
from quayquake.files.paths import named_file
from quayquake.files.profile_tables import read_curves, read_log
from quayquake.site import Curves, Layer, Profile
from quayquake.site.layer import CURVE_NAMES, curve_name
from quayquake.site.strata import Ground, Stratum, build


class _CurveTable(Schema):
    strain: tuple[float, ...]
    modulus_ratio: tuple[float, ...]
    damping: tuple[float, ...]


def read_profile(
    path: PathLike,
    *,
    select: str | int | None = None,
    water_table: float | None = None,
    curves: Curves | str = "darendeli",
    split: bool = True,
) -> Profile:
    """The profile in a CSV, TOML or JSON file: layers from the top down, the half-space last.

    A missing Vs or unit weight is estimated as the port standard (2018, 1.2.3) does.

    - `select` picks one of several profiles in a table, by its facility, profile or boring column.
    - `water_table`, a depth in m, replaces that of the file.
    - `curves` serve each layer that names none. With "linear" it keeps the file's damping.
    - `split` cuts layers to a quarter wavelength at 20 Hz, so that strain can vary within them.

    >>> from importlib.resources import files
    >>> profile = read_profile(files("quayquake") / "examples" / "caisson-profile.csv")
    >>> print(f"Tb {profile.period():.2f} s, Tu {profile.period(15):.2f} s")
    Tb 0.80 s, Tu 0.40 s
    """
    file = as_path(path)
    Layer(1, 1, 1, curves=curves)  # Checked here, even if every layer names its own.
    text = "" if file.suffix.lower().startswith(".xls") else read_text(path)
    named: dict[str, Curves] = {}
    if file.suffix.lower() in (".toml", ".json") or re.search(
        r"\A\s*\{|^\[\[layers?]]", text, re.M
    ):
        if select is not None:
            raise InputError(f"{path}: select is {select!r}, but only a table has several profiles")
        keys = read_keys(path)
        with at(str(path)):
            named = _named_curves(keys.pop("curves", {}))
            layers = _layer_tables(keys)
        rows = [(f"{path}, layer {number}", layer) for number, layer in enumerate(layers, 1)]
    else:
        keys, rows = read_log(path, select)
        if label := keys.pop("select", ""):
            keys["name"] = f"{stem_of(file)}:{label}"
    keys = with_water_table(keys, water_table)
    with at(str(path)):
        ground = parse(Ground, {"name": stem_of(file)} | keys)

    strata = []
    table_in = cache(read_curves)
    for where, row in rows:
        with at(where):
            found = _curves(row.get("curves"), named, file)
            given = {"curves": table_in(found) if isinstance(found, Path) else found}
            strata.append((where, parse(Stratum, plain_words(row) | given)))
    profile = build(str(path), ground, strata, curves or "linear")
    with at(str(path)):
        return profile.split() if split else profile


def _layer_tables(keys: dict[str, Any]) -> list[dict[str, Any]]:
    """Take the layers out of `keys`."""
    layers = keys.pop("layer" if "layer" in keys else "layers", None)
    if not (layers and isinstance(layers, list) and all(isinstance(x, dict) for x in layers)):
        found = "missing" if layers is None else reprlib.repr(layers)
        raise InputError(f"layer is {found}; expected a list of tables, written [[layer]] in TOML")
    if layers[-1].get("thickness") in (math.inf, "inf", "∞", "-", ""):
        del layers[-1]["thickness"]  # That of the half-space is ignored.
    return layers


def _named_curves(tables: object) -> dict[str, Curves]:
    if not isinstance(tables, Mapping):
        raise InputError(
            f"curves is {reprlib.repr(tables)}; expected tables written [curves.NAME], or the key "
            "inside a layer"
        )
    return {name: _curve_table(f"curves.{name}", keys) for name, keys in tables.items()}


def _curve_table(place: str, keys: object) -> Curves:
    with at(place):
        return Curves(**vars(parse(_CurveTable, keys)))


def _curves(value: object, named: Mapping[str, Curves], file: Path) -> Curves | Path | str | None:
    """What a layer's `curves` stands for: a table, a file of one, or a built-in name."""
    if value is None:
        return None
    if not isinstance(value, str):
        return _curve_table("curves", value)
    if known := named.get(value) or curve_name(value):
        return known
    if re.search(r"\.[A-Za-z]{3,4}$", cells.plain(value)):
        return named_file(file, value)
    advice = suggestion(value, [*named, *CURVE_NAMES])
    files = "" if advice.endswith("?") else ", or the name of a CSV file"
    raise InputError(f"curves is {reprlib.repr(value)}; {advice}{files}")

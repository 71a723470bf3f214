"""Scenario files of Level 2 earthquakes, in TOML or JSON."""

import reprlib
from pathlib import Path
from typing import Any, Final

from quayquake._base.errors import InputError, at
from quayquake._base.text import PathLike, as_path, stem_of
from quayquake.files.amplifications import read_amplification
from quayquake.files.keys import read_keys
from quayquake.files.paths import beside
from quayquake.files.records.single import read_record
from quayquake.motion.scenarios import Scenario, scenario

_RECORD_OPTIONS: Final = ("component", "dt", "unit", "scale")


def read_scenario(path: PathLike) -> Scenario:
    """The scenario in a TOML or JSON file. Without a `name` it takes that of the file.

    `green.record` and `green.amplification` are paths relative to the file. Beside them,
    `component`, `dt`, `unit` and `scale` are those of `read_record`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "bay.toml").write_text("fault.length_km = 40")
    ...     read_scenario(f"{folder}/bay.toml").rupture().fault_width_km
    20.0
    """
    keys = {"name": stem_of(path)} | read_keys(path)
    with at(str(path)):
        if isinstance(green := keys.get("green"), dict):
            options = {key: green.pop(key) for key in _RECORD_OPTIONS if key in green}
            for key, file in _files(path, green).items():
                green[key] = _read(key, file, options)
        return scenario(keys)


def scenario_inputs(path: PathLike) -> list[Path]:
    """The files that `read_scenario` has read."""
    return [as_path(path), *_files(path, read_keys(path).get("green", {}) or {}).values()]


def _files(path: PathLike, green: dict[str, Any]) -> dict[str, Path]:
    files = {}
    for key in ("record", "amplification"):
        if (name := green.get(key)) is not None:
            if not isinstance(name, str) or not name.strip():
                raise InputError(f"green.{key} is {reprlib.repr(name)}; expected a file's path")
            files[key] = beside(path, name)
    return files


def _read(key: str, file: Path, options: dict[str, Any]) -> object:
    try:
        return read_record(file, **options) if key == "record" else read_amplification(file)
    except InputError as error:
        message = str(error)
    for option in _RECORD_OPTIONS:
        message = message.replace(f"{option}= (--{option})", f"green.{option}")
    raise InputError(f"green.{key}: {message.replace('component=', 'green.component')}")

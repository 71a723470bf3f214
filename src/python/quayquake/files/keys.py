"""The keys of a TOML or JSON file."""

import json
import re
import tomllib
from typing import Any

from quayquake._base.errors import InputError
from quayquake._base.text import PathLike, as_path, read_text


def read_keys(path: PathLike) -> dict[str, Any]:
    """The keys of a file, which is JSON if it opens with a brace or is so named, and else TOML."""
    text = read_text(path)
    is_json = text.lstrip().startswith("{") or as_path(path).suffix.lower() == ".json"
    try:
        keys = json.loads(text, object_pairs_hook=_once_each) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        language = "JSON" if is_json else "TOML"
        raise InputError(f"{path}: not valid {language}: {error}{_quoted(text, error)}") from None
    if not isinstance(keys, dict) or not keys:
        raise InputError(f"{path}: the file holds no table of keys")
    return keys


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON would keep the last of a repeated key in silence."""
    keys: dict[str, Any] = {}
    for key, value in pairs:
        if key in keys:
            raise ValueError(f"the key {key!r} is given twice")
        keys[key] = value
    return keys


def _quoted(text: str, error: Exception) -> str:
    """The line that a parser's error names."""
    number = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(number[1]) - 1 :][:1] if number else []
    return f"; the line reads {line[0].strip()[:80]!r}" if line else ""

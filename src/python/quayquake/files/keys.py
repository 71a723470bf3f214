"""The keys of a TOML or JSON file."""

import json
import re
import tomllib
from typing import Any, Final

from quayquake._base import cells, limits
from quayquake._base.errors import InputError
from quayquake._base.text import PathLike, as_path, decode, read_bytes
from quayquake._base.workbook import is_workbook

# An open string runs to the end of its line or of the file, so no text is scanned twice.
_STRING_OR_COMMENT: Final = re.compile(
    r'''("""(?:[^"\\]|\\.?|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.?)*+"?'''
    r"""|'''(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?"""
    r"""|[＂“”][^＂“”"\n]*+[＂“”"]?|[＇‘’][^＇‘’'\n]*+[＇‘’']?|[#＃][^\n]*+)""",
    re.DOTALL,
)
_DEEP_KEY: Final = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{limits.NESTING}}}")
#: The keys whose text is the user's own. Any other word is one of ours.
_OWN_WORDS: Final = re.compile(r"name|file|paths?|profiles?|records?|facilit(?:y|ies)|curves|chart")
_HINTS: Final = {
    r"=\s*[-+]?\d+,\d": "a number takes a decimal point and no grouping",
    r'=\s*\[?\s*"[^"]*\\': "write a path with / or between single quotes",
}


def read_keys(path: PathLike) -> dict[str, Any]:
    """The keys of a file, which is JSON if it opens with a brace or is so named, and else TOML.

    Full-width characters count as plain ones, except in names and paths.
    """
    data = read_bytes(path, limits.KEY_FILE_BYTES)
    if is_workbook(data):
        raise InputError(f"{path}: the file is an Excel workbook; expected TOML or JSON")
    text = decode(data, str(path))
    parts = _STRING_OR_COMMENT.split(text)
    if not text.isascii():
        parts[::2] = (cells.plain(part).replace("、", ",") for part in parts[::2])
        parts[1::2] = map(_in_plain_quotes, parts[1::2])
        text = "".join(parts)
    # The parser's time and memory grow with the square of a key's length.
    if _DEEP_KEY.search("s".join(parts[::2])):
        raise _too_deep(path)
    is_json = text.lstrip().startswith("{") or as_path(path).suffix.lower() == ".json"
    try:
        keys = json.loads(text, object_pairs_hook=_once_each) if is_json else tomllib.loads(text)
    except RecursionError:
        raise _too_deep(path) from None
    except ValueError as error:
        language = "JSON" if is_json else "TOML"
        raise InputError(f"{path}: not valid {language}: {error}{_quoted(text, error)}") from None
    if not isinstance(keys, dict) or not keys:
        raise InputError(f"{path}: the file holds no table of keys")
    return {key: _plain_words(value, key, path, 1) for key, value in keys.items()}


def _in_plain_quotes(part: str) -> str:
    """A string or a comment, begun as a Japanese keyboard or a word processor begins it."""
    if part[0] == "＃":
        return f"#{part[1:]}"
    closed = len(part) > 1 and part[-1] in "＂“”\"＇‘’'"
    return json.dumps(part[1:-1], ensure_ascii=False) if part[0] > "'" and closed else part


def _plain_words(value: Any, key: str, path: PathLike, depth: int) -> Any:
    if isinstance(value, str) and not (value.isascii() or _OWN_WORDS.fullmatch(key)):
        return word if re.fullmatch(r"[A-Za-z]\w*", word := cells.plain(value), re.ASCII) else value
    if not isinstance(value, dict | list):
        return value
    if depth >= limits.NESTING:
        raise _too_deep(path)
    if isinstance(value, list):
        return [_plain_words(item, key, path, depth + 1) for item in value]
    return {name: _plain_words(item, name, path, depth + 1) for name, item in value.items()}


def _too_deep(path: PathLike) -> InputError:
    return InputError(
        f"{path}: tables and lists are nested too deeply; expected at most {limits.NESTING} levels"
    )


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON would keep the last of a repeated key in silence."""
    keys: dict[str, Any] = {}
    for key, value in pairs:
        if key in keys:
            raise ValueError(f"the key {key!r} is given twice")
        keys[key] = value
    return keys


def _quoted(text: str, error: Exception) -> str:
    """The line that a parser's error names, and the cure of a common slip in it."""
    number = re.search(r"line (\d+)", str(error))
    for line in text.split("\n")[int(number[1]) - 1 :][:1] if number else []:
        shown = line.strip()[:80]
        hints = "".join(f"; {hint}" for slip, hint in _HINTS.items() if re.search(slip, shown))
        return f"; the line reads {shown!r}{hints}"
    return ""

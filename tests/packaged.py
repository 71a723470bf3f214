"""The packaged examples, for tests."""

import tomllib
from importlib.resources import files

import quayquake as qq

FOLDER = files("quayquake") / "examples"


def wall(example="caisson", **changes):
    """An example wall with top-level keys changed. None removes a key."""
    table = tomllib.loads((FOLDER / f"{example}.toml").read_text("utf-8")) | changes
    return qq.facility({key: value for key, value in table.items() if value is not None})

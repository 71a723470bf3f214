"""The sections that end every page: unchecked values, versions and hashes."""

import hashlib
import inspect
import platform
import re
from collections.abc import Iterable, Mapping, Sequence
from importlib import metadata, resources
from typing import Final

from quayquake._base import runtime
from quayquake._base.errors import InputError
from quayquake._base.text import PathLike, as_path
from quayquake._base.version import __version__
from quayquake.report.page.blocks import Block, Cell, Section, Table, table
from quayquake.site import site_response
from quayquake.study.digest import digest
from quayquake.wall import Facility, GravityWall

_LIBRARIES: Final = ("numpy", "scipy", "pandas", "matplotlib")
#: Topics of the table of unchecked values on which no report has anything.
_NEVER_RUN: Final = (
    "Design checks",
    "Making motions",
    "Comparing formulas",
    "Residual deformation",
)


def unchecked_rows() -> list[list[str]]:
    """The table of the manual's page, of which the package holds a copy, as plain text."""
    text = resources.files(__package__).joinpath("unchecked.md").read_text("utf-8")
    text = re.sub(r"\[([^]]+)]\([^)]*\)", r"\1 in the manual", text).replace("`", "")
    lines = [line for line in text.splitlines() if line.startswith("| ")]
    return [
        [cell.strip().replace(r"\|", "|") for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
        for line in lines
        if not line.startswith("| Topic |")
    ]


def unchecked(
    walls: Sequence[Facility],
    formulas: Iterable[str],
    *,
    bedrock: bool,
    liquefaction: bool,
    sampled: bool,
) -> Section:
    """The rows that bear on a job. `formulas` are names. No `walls` stands for any type."""
    gravity = {isinstance(wall, GravityWall) for wall in walls} or {True, False}
    used = {
        "Gravity walls": True in gravity,
        # Any wall can be given a formula for sheet piles, or one that is made from it.
        "Sheet piles": False in gravity or not set(formulas) <= {"gravity", "fisheries", "noda"},
        "Uncertainty": sampled,
        # A profile also gives the periods of the formula.
        "Ground": bedrock or any(wall.profile for wall in walls),
        "Liquefaction": liquefaction,
    } | dict.fromkeys(_NEVER_RUN, False)
    every = unchecked_rows()
    rows = [list(map(Cell, row)) for row in every if used.get(row[0], True)]
    others = dict.fromkeys(row[0].lower() for row in every if not used.get(row[0], True))
    return Section(
        "Values not checked against the standard's text",
        [
            "These follow usual practice but were not compared with the standard's printed text.",
            table(
                "",
                dict.fromkeys(("Topic", "Value", "Default", "Replace with"), ""),
                rows,
                most=len(rows),
                note=f"The manual's page “Values to check” has {len(every) - len(rows)} more, on "
                f"what this job does not run: {', '.join(others)}.",
            ),
        ],
    )


def file_hashes(files: Iterable[PathLike]) -> list[tuple[str, str]]:
    """The SHA-256 of the bytes of each file."""
    found = []
    for path in dict.fromkeys(map(as_path, files)):
        try:
            with path.open("rb") as source:
                found.append((str(path), hashlib.file_digest(source, "sha256").hexdigest()))
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
    return found


def _hashes(caption: str, named: Sequence[tuple[str, str]]) -> Table:
    return table(
        caption,
        {"Name": "", "SHA-256": ""},
        named,
        lambda item: (item[0], Cell(item[1], "hash")),
        rest=f"The hash of the whole list is {digest([value for _, value in named])}.",
    )


def provenance(
    settings: Mapping[str, object],
    contents: Mapping[str, Sequence[tuple[str, str]]],
    files: Sequence[tuple[str, str]],
) -> Section:
    """`contents` has, under each caption, names with the hashes of what they hold."""
    versions = [f"quayquake {__version__}", f"Python {platform.python_version()}"]
    versions += [f"{name} {metadata.version(name)}" for name in _LIBRARIES]
    versions.append(f"instruction set {runtime.instruction_set()}")
    facts = [*settings.items(), ("This page was made with", ", ".join(versions))]
    blocks: list[Block] = [table("", {"Setting": "", "Value": ""}, facts)]
    if files:
        blocks.append(_hashes("Files, byte for byte", files))
    blocks += [_hashes(f"{name}, by content as read", named) for name, named in contents.items()]
    return Section("Settings, versions and input hashes", blocks)


def response_settings(response: Mapping[str, object]) -> str:
    """The keywords of a site response, with the defaults of those that every run uses."""
    known = inspect.signature(site_response).parameters
    usual = ("method", "modulus", "strain_ratio", "tolerance", "max_iterations")
    chosen = {key: known[key].default for key in usual} | dict(response)
    return ", ".join(f"{key} = {value}" for key, value in chosen.items())

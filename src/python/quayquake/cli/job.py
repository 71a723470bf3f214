"""The files of a verification, which `verify` and `report` read alike."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import quayquake as qq
from quayquake.cli.inputs import Inputs


class Job(NamedTuple):
    """What the files of a verification hold."""

    motions: "list[qq.Record]"
    walls: "list[qq.wall.Facility]"
    #: The distributions of each wall; empty with no --uncertain.
    variables: list[Mapping[str, Any]]
    #: The keywords of `verify` that come from files.
    keywords: dict[str, Any]
    #: Lists the files that were read, and the folders and patterns of records. It parses the
    #: facilities again, so it is called only where the list is needed.
    inputs: Callable[[], list[Path]]


def read_job(
    facilities: list[Path],
    records: list[Path],
    *,
    motion_at: str | None,
    formula: str | None,
    chart: Path | None,
    uncertain: Path | None,
    sampled: bool,
    **reading: Any,
) -> Job:
    """Refuse options that do not go together, then read every file and name each bad one."""
    from quayquake.files.facility_table import input_files
    from quayquake.files.formulas import formula_file, named_or_file
    from quayquake.files.motions import motion_inputs, read_motions
    from quayquake.files.uncertain import read_uncertain

    if sampled and uncertain is None:
        raise qq.InputError("--samples and --seed need --uncertain FILE, which says what to sample")
    if chart and motion_at != "bedrock":
        raise qq.InputError(
            "--chart serves only verdicts from bedrock; expected --motion-at bedrock"
        )
    keywords: dict[str, Any] = {}
    variables: list[Mapping[str, Any]] = []
    with Inputs() as inputs:
        walls = inputs.facilities(facilities)
        for found in inputs.each(named_or_file, [] if formula is None else [formula]):
            keywords["formula"] = found
        for line in inputs.each(qq.files.read_chart, filter(None, [chart])):
            keywords["liquefaction"] = line
        if uncertain:
            variables += inputs.each(lambda wall: read_uncertain(uncertain, wall), walls)
        batches = inputs.each(lambda paths: read_motions(paths, **reading), [records])
    if motion_at is None and (sited := [wall.name for wall in walls if wall.profile]):
        raise qq.InputError(
            f"{sited[0]} has a profile, so motion_at must say where the records were taken; "
            "expected --motion-at bedrock or --motion-at surface"
        )

    def read() -> list[Path]:
        others = filter(None, [uncertain, chart, formula_file(formula, "here")])
        return [*input_files(facilities), *others, *motion_inputs(records)]

    return Job(batches[0], walls, variables, keywords, read)

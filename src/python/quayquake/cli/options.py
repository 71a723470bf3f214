"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any, TypeAlias

from typer import Argument, Option

Facilities: TypeAlias = Annotated[
    list[Path],
    Argument(metavar="FACILITY...", help="TOML or JSON files, tables of walls, or folders."),
]
Records: TypeAlias = Annotated[
    list[Path], Option("--records", metavar="PATH...", help="Record files, folders or patterns.")
]

Dt: TypeAlias = Annotated[
    float | None, Option("--dt", help="Time step, in s, of records that state none.")
]
Unit: TypeAlias = Annotated[
    str | None, Option("--unit", help="Unit of records that state none: gal, m/s2 or g.")
]
Scale: TypeAlias = Annotated[
    float | None, Option("--scale", help="Gal per count, for records of bare counts.")
]
Component: TypeAlias = Annotated[
    str | None, Option("--component", help="Take this component alone, such as NS.")
]
SkipBad: TypeAlias = Annotated[
    bool, Option("--skip-bad", help="List the bad record files and go on without them.")
]

FORMULAS = "gravity, sheet_pile_vertical, sheet_pile_coupled, fisheries, noda or a formula file"
METHODS = "linear, eql (equivalent-linear) or fdel (frequency-dependent)"

Clamp: TypeAlias = Annotated[
    bool, Option(help="Keep acting within 0.05 to 0.25, and critical at most 0.25.")
]
Criterion: TypeAlias = Annotated[
    str | None,
    Option(
        help="Observed damage of cases: da (default), a displacement above the allowable one; or "
        "fixed, 5 cm of displacement or 10 cm of settlement."
    ),
]
CaseMotionAt: TypeAlias = Annotated[
    str | None, Option(help="For cases whose rows do not say: surface or bedrock.")
]
SkipBadRows: TypeAlias = Annotated[
    bool, Option("--skip-bad", help="List the rows with a missing or bad value and go on.")
]

Response: TypeAlias = Annotated[
    str | None, Option(help=f"Site response from bedrock: {METHODS}. By default eql.")
]
Modulus: TypeAlias = Annotated[
    str | None, Option("--modulus", help="Complex modulus: shake (default), shake91 or dormieux.")
]
StrainRatio: TypeAlias = Annotated[
    float | None, Option("--strain-ratio", help="Effective over peak strain. By default 0.65.")
]
Tolerance: TypeAlias = Annotated[
    float | None, Option("--tolerance", help="Of G and damping, as a ratio. By default 0.01.")
]
MaxIterations: TypeAlias = Annotated[
    int | None, Option("--max-iterations", min=1, help="Of the site response. By default 30.")
]

Json: TypeAlias = Annotated[bool, Option("--json", help="Print a JSON list of rows.")]
Out: TypeAlias = Annotated[
    Path | None, Option("--out", metavar="FILE", help="Write the rows to .csv, .xlsx or .parquet.")
]
Plot: TypeAlias = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Draw to a .png, .svg or .pdf file.")
]
Threads: TypeAlias = Annotated[
    int | None,
    Option("--threads", min=1, help="By default QUAYQUAKE_THREADS, or else every core."),
]


def given(**keywords: Any) -> dict[str, Any]:
    """The options that the user gave, so that the library's defaults hold for the rest."""
    return {name: value for name, value in keywords.items() if value is not None}

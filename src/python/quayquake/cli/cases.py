"""`quayquake cases`."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import quayquake as qq
from quayquake.cli import layout, options
from quayquake.cli.layout import Line
from quayquake.cli.output import Output, Table, print_lines

if TYPE_CHECKING:
    import pandas as pd

_WIDTH = 100
#: A column with more exceptions than this has them counted, not listed.
_MOST_LISTED = 5


def cases(
    file: Annotated[
        Path | None,
        Argument(metavar="[FILE]", help="A table of your own cases; `init` writes an example."),
    ] = None,
    table: Annotated[
        str | None,
        Option(help="Without FILE: list every number of this table, such as 4.2, A, B or all."),
    ] = None,
    formula: Annotated[
        str | None, Option(help=f"In place of each case's own: {options.FORMULAS}.")
    ] = None,
    criterion: options.Criterion = None,
    allowable_cm: Annotated[
        float | None, Option(help="Da, for both the formula and the criterion da.")
    ] = None,
    clamp: options.Clamp = False,
    motion_at: options.CaseMotionAt = None,
    response: options.Response = None,
    dt: options.Dt = None,
    unit: options.Unit = None,
    scale: options.Scale = None,
    component: options.Component = None,
    skip_bad: options.SkipBadRows = False,
    as_json: options.Json = False,
    out: options.Out = None,
    plot: options.Plot = None,
    threads: options.Threads = None,
) -> None:
    """Recompute the tables of NILIM Technical Note 920, or score your own cases."""
    from quayquake.files.cases import case_files
    from quayquake.files.formulas import named_or_file

    scoring = options.given(
        formula=formula, criterion=criterion, allowable_cm=allowable_cm, clamp=clamp or None
    )
    reading = options.given(
        motion_at=motion_at,
        response=response and {"method": response},
        dt=dt,
        unit=unit,
        scale=scale,
        component=component,
        skip_bad=skip_bad or None,
    )
    if file is None:
        for name in scoring | reading:
            raise qq.InputError(
                f"--{name.replace('_', '-')} needs FILE, a table of your own cases; the paper's "
                "waveforms are not published as numbers"
            )
        _published(table, as_json, Output(as_json, out, plot))
        return
    if table is not None:
        raise qq.InputError("--table picks one of the paper's tables; expected no FILE with it")
    output = Output(as_json, out, plot, inputs=case_files(file))
    if formula is not None:
        chosen = scoring["formula"] = named_or_file(formula)
    own = qq.files.read_cases(file, threads=threads, **reading)
    result = own.score(threads=threads, **scoring)
    frame = own.to_frame().assign(
        acting=result.acting,
        critical=result.critical,
        observed=result.observed,
        verdict=result.verdict,
    )
    if formula is not None:
        frame = frame.assign(formula=chosen.name, allowable_cm=chosen.allowable_cm)
    if allowable_cm is not None:
        frame = frame.assign(allowable_cm=allowable_cm)
    shown = ("case", "record", "acting", "critical", "displacement", "observed", "verdict")
    rows = Table(frame, shown)
    counts = (
        f"{getattr(result, name)} {name} ({100 * getattr(result, f'{name}_rate'):.1f} %)"
        for name in ("match", "unsafe", "conservative")
    )
    total = Line(
        f"Of {result.cases}, by criterion {criterion or 'da'}: {', '.join(counts)}", "bold"
    )
    output.emit(rows, result, [*rows.lines(), Line(""), total])


def _published(table: str | None, as_json: bool, output: Output) -> None:
    from quayquake._base.checks import choice

    result = qq.damage.recompute_tables()
    frame = result.to_frame()
    if table not in (None, "all"):
        frame = frame[frame["table"] == choice("--table", table.upper(), frame["table"].unique())]
    output.emit(Table(frame, ()), result, () if table is None else _listing(frame))
    # The summary is short, so it is printed even when the rows go to a file.
    if table is None and not as_json:
        print_lines(_summary(frame))


def _listing(frame: pd.DataFrame) -> Iterator[Line]:
    """Every number. A column holds counts or lengths, so none has a fixed number of decimals."""
    texts = {
        name: frame[name].round(4).map("{:g}".format).replace("nan", "-")
        for name in ("printed", "recomputed")
    }
    shown, heading = ("item", *texts, "status", "note"), "Table {table}: {column}"
    return Table(frame.assign(**texts), shown, ("table", "column"), heading).lines()


def _prose(text: str, indent: str = "") -> Iterator[Line]:
    return map(Line, textwrap.wrap(text, _WIDTH, subsequent_indent=indent))


def _section(title: str, rows: list[dict[str, str]]) -> Iterator[Line]:
    yield from (Line(""), Line(title, "bold"))
    yield from layout.table({name: [row[name] for row in rows] for name in rows[0]})


def _summary(frame: pd.DataFrame) -> Iterator[Line]:
    """Each column in a line, then the exceptions, then the reasons."""
    from quayquake.damage.histories import CREDIT
    from quayquake.damage.recompute import AGREES, DIFFERS, NOT_RECOMPUTABLE
    from quayquake.damage.scoring import VERDICTS

    counts, others, exceptions = [], [], []
    reasons: dict[str, list[str]] = {}
    for _, rows in frame.groupby(["table", "column"], sort=False):
        place = {name: rows[name].iloc[0] for name in ("table", "column")}
        agree, differ, cannot = (
            rows[rows["status"] == status] for status in (AGREES, DIFFERS, NOT_RECOMPUTABLE)
        )
        if tuple(rows["item"]) == VERDICTS:
            both = {
                name: "-" if rows[name].isna().any() else "/".join(f"{x:g}" for x in rows[name])
                for name in ("printed", "recomputed")
            }
            status = NOT_RECOMPUTABLE if len(cannot) else DIFFERS if len(differ) else AGREES
            counts.append(place | both | {"status": status.replace("_", " ")})
            noted = rows
        else:
            others.append(
                place
                | {
                    "agree": str(len(agree)),
                    "differ": str(len(differ)),
                    "not recomputable": str(len(cannot)),
                    "within": f"{rows['tolerance'].iloc[0]:g}" if len(agree) else "-",
                }
            )
            noted = rows[(rows["status"] != AGREES) | rows["note"].str.contains("heading")]
            if len(differ) <= _MOST_LISTED:
                exceptions += [
                    place | {"wall": item, "printed": f"{theirs:.3f}", "recomputed": f"{ours:.3f}"}
                    for item, theirs, ours in differ[["item", "printed", "recomputed"]].to_numpy()
                ]
        for note in {part: None for each in noted["note"] for part in each.split("; ") if part}:
            reasons.setdefault(note, []).append("{table} ({column})".format(**place))

    walls = qq.damage.case_histories()
    moved, sunk = (walls[f"{name}_max_m"].isna().sum() for name in ("displacement", "settlement"))
    yield Line(CREDIT, "bold")
    yield from _prose(
        "Recomputed from the printed numbers alone: no motion stands in for the paper's. Of its "
        f"{len(walls)} walls, {moved} have no displacement and {sunk} no settlement on record. A "
        "blank counts as no movement, which is what gives the paper's counts."
    )
    yield from _section("Verdicts: match/unsafe/conservative", counts)
    yield from _section("Other columns (A and B are the appendices)", others)
    yield from _section("Exceptions, but for the periods of Appendix A", exceptions)
    yield from (Line(""), Line("Why", "bold"))
    for note, places in reasons.items():
        yield from _prose(f"- {', '.join(places)}: {note}.", "  ")
    yield from (Line(""), Line("Every number beside the printed one: quayquake cases --table all"))

"""`quayquake fit`."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import quayquake as qq
from quayquake.cli import layout, messages, options
from quayquake.cli.layout import Line
from quayquake.cli.output import Output, Table, writable

if TYPE_CHECKING:
    from quayquake.damage.fitting import FormulaFit

_SHOWN = ("score", "cases", "match", "unsafe", "conservative", "match_rate", "unsafe_rate")


def fit(
    cases: Annotated[
        Path, Argument(metavar="CASES.csv", help="A table of walls, records and movements.")
    ],
    vary: Annotated[
        list[str] | None,
        Option(
            metavar="KEY[=LOW:HIGH]...",
            help="The coefficients to fit, such as k1 k0=0:0.1 corner_hz. By default k1 and k0.",
        ),
    ] = None,
    formula: Annotated[str, Option(help=f"Start from {options.FORMULAS}.")] = "gravity",
    save: Annotated[
        Path | None, Option(metavar="FILE", help="Write the fitted formula to a .toml file.")
    ] = None,
    unsafe_weight: Annotated[
        float, Option(help="An unsafe verdict counts as this many conservative ones.")
    ] = 2.0,
    criterion: options.Criterion = None,
    allowable_cm: Annotated[
        float | None, Option(help="Allowable displacement, in cm. By default the formula's.")
    ] = None,
    clamp: options.Clamp = False,
    cross_validate: Annotated[
        bool, Option(help="Fit again without each earthquake, and judge its cases by that.")
    ] = True,
    seed: Annotated[int, Option(min=0, help="Of the search.")] = 0,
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
    """Fit a formula's coefficients to observed damage, and cross-validate the fit."""
    from quayquake.damage.fitting import fit_formula
    from quayquake.files.cases import case_files
    from quayquake.files.formulas import formula_path, is_formula, named_or_file, write_formula
    from quayquake.files.keys import read_keys

    output = Output(as_json, out, plot, inputs=case_files(cases))
    if save:
        save = writable(formula_path(save), [cases, Path(formula)])
        if save.is_file() and save.stat().st_size and not is_formula(read_keys(save)):
            raise qq.InputError(
                f"cannot write {save}: it holds something other than a formula; expected a new name"
            )
    start, bounds = named_or_file(formula), _bounds(vary or ("k1", "k0"))
    reading = options.given(dt=dt, unit=unit, scale=scale, component=component, threads=threads)
    reading["response"] = options.given(method=response)
    result = fit_formula(
        qq.files.read_cases(cases, motion_at=motion_at, skip_bad=skip_bad, **reading),
        bounds,
        formula=start,
        unsafe_weight=unsafe_weight,
        criterion=criterion or "da",
        allowable_cm=allowable_cm,
        clamp=clamp,
        cross_validate=cross_validate,
        seed=seed,
        name=save.stem if save else None,
        threads=threads,
    )
    if save:
        write_formula(result.formula, save)
        messages.say(f"wrote {save}")
    table = Table(result.to_frame(), _SHOWN)
    output.emit(table, result, [*_coefficients(result), Line(""), *table.lines()])


def _bounds(words: Iterable[str]) -> dict[str, tuple[float, float] | None]:
    found: dict[str, tuple[float, float] | None] = {}
    for word in (part for each in words for part in each.split(",") if part):
        key, given, ends = word.partition("=")
        if key in found:
            raise qq.InputError(f"--vary has {key} twice; expected it once")
        low, _, high = ends.partition(":")
        try:
            found[key] = (float(low), float(high)) if given else None
        except ValueError:
            raise qq.InputError(
                f"--vary is {word!r}; expected a name, or a name and bounds such as k1=1:2.5"
            ) from None
    return found


def _coefficients(result: "FormulaFit") -> Iterator[Line]:
    from quayquake.damage.fitting import coefficient_of

    keys = list(result.coefficients)
    columns: dict[str, list[str] | list[float]] = {
        "coefficient": keys,
        "start": [coefficient_of(result.start, key) for key in keys],
        "fitted": list(result.coefficients.values()),
    }
    if result.folds:
        of_folds = [[coefficient_of(each, key) for each in result.folds.values()] for key in keys]
        columns["least_in_folds"] = [min(each) for each in of_folds]
        columns["most_in_folds"] = [max(each) for each in of_folds]
    return layout.table(columns)

"""Study files, in TOML or JSON."""

import glob
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BeforeValidator, Field

from quayquake._base.errors import InputError, at
from quayquake._base.schema import Schema, parse
from quayquake._base.text import PathLike, as_path
from quayquake.files.borings import read_chart
from quayquake.files.facility_table import input_files, read_facilities
from quayquake.files.formulas import formula_file, read_formula
from quayquake.files.keys import read_keys
from quayquake.files.motions import motion_inputs, read_motions
from quayquake.files.paths import beside
from quayquake.study.spec import Study

_Read = TypeVar("_Read")


def _one_or_many(value: object) -> object:
    return (value,) if isinstance(value, str) else value


def _whole(value: object) -> object:
    """TOML takes 1e6 for a real number."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


_Paths = Annotated[tuple[str, ...], Field(min_length=1), BeforeValidator(_one_or_many)]
_Whole = Annotated[int, BeforeValidator(_whole)]


class _Pair(Schema):
    between: tuple[str, str]
    coefficient: float


class _StudyFile(Schema):
    """The keys of a study file. `Study` checks what they hold."""

    facilities: _Paths
    records: _Paths
    motion_at: Literal["surface", "bedrock"] | None = None
    samples: _Whole
    seed: _Whole
    method: str = "lhs"
    formula: str | None = None
    clamp: bool = False
    chart: str | None = None

    component: str | None = None
    dt: float | None = None
    unit: str | None = None
    scale: float | None = None
    skip_bad: bool = False

    uncertain: dict[str, Any] = Field(default_factory=dict)
    sweep: dict[str, Any] = Field(default_factory=dict)
    correlation: tuple[_Pair, ...] = ()
    response: dict[str, Any] = Field(default_factory=dict)


def read_study(path: PathLike, *, skip_bad: bool = False) -> Study:
    """The study in a TOML or JSON file, with the facilities and records that it names.

    Paths are relative to the file. One InputError names every bad file. `skip_bad` does what that
    key of the file does: a warning names the bad records, and the others are taken. A TOML or JSON
    file among the records is a scenario, and stands for its Level 2 motions.

    >>> import pathlib, tempfile
    >>> from importlib.resources import files
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "port.csv").write_text("time,acc_gal\\n0,0\\n0.01,90\\n0.02,0")
    ...     _ = pathlib.Path(folder, "study.toml").write_text(f'''
    ...         facilities = '{files("quayquake") / "examples" / "caisson.toml"}'
    ...         records = "*.csv"
    ...         samples = 1e4
    ...         seed = 1
    ...         uncertain.friction = {{ distribution = "normal", cov = 0.15 }}''')
    ...     read_study(f"{folder}/study.toml").samples
    10000
    """
    keys = read_keys(path)
    with at(str(path)):
        file = parse(_StudyFile, _not_misplaced(keys))
    if file.chart is not None and file.motion_at != "bedrock":
        raise InputError(
            f'{path}: chart serves only verdicts from bedrock; expected motion_at = "bedrock"'
        )
    faults = []

    def attempt(read: Callable[..., list[_Read]], names: Iterable[str], **more: Any) -> list[_Read]:
        try:
            return read([beside(path, name) for name in names], **more)
        except InputError as error:
            faults.append(str(error))
            return []

    walls = attempt(read_facilities, file.facilities)
    options = file.model_dump(include={"component", "dt", "unit", "scale"})
    records = attempt(read_motions, file.records, skip_bad=skip_bad or file.skip_bad, **options)
    charts = attempt(lambda paths: list(map(read_chart, paths)), _chart_names(file))
    formulas = {}
    for name, formula in _formula_files(path, file).items():
        try:
            formulas[name] = read_formula(formula)
        except InputError as error:
            faults.append(f"formula: {error}")
    if faults:
        raise InputError(f"{path}: " + _as_keys("\n".join(faults)))
    sweep = dict(file.sweep)
    if swept := _swept_formulas(file):
        sweep["formula"] = [formulas.get(x, x) if isinstance(x, str) else x for x in swept]
    with at(str(path)):
        return Study(
            records,
            walls,
            file.uncertain,
            samples=file.samples,
            seed=file.seed,
            method=file.method,
            sweep=sweep,
            correlation=_pairs(file.correlation) or None,
            motion_at=file.motion_at,
            response=file.response,
            formula=formulas.get(file.formula or "", file.formula),
            clamp=file.clamp,
            liquefaction=charts[0] if charts else True,
        )


def study_inputs(path: PathLike) -> list[Path]:
    """The files, and the folders of records, that `read_study` has read."""
    file = parse(_StudyFile, read_keys(path))
    walls = input_files(beside(path, name) for name in file.facilities)
    records = motion_inputs([beside(path, name) for name in file.records])
    matched = (Path(name) for each in records for name in glob.glob(str(each), recursive=True))  # noqa: PTH207
    charts = (beside(path, name) for name in _chart_names(file))
    formulas = _formula_files(path, file).values()
    return [as_path(path), *walls, *records, *matched, *charts, *formulas]


def _chart_names(file: _StudyFile) -> list[str]:
    return [] if file.chart is None else [file.chart]


def _swept_formulas(file: _StudyFile) -> tuple[Any, ...]:
    swept = file.sweep.get("formula")
    return swept if isinstance(swept, tuple) else ()


def _formula_files(path: PathLike, file: _StudyFile) -> dict[str, Path]:
    """The formulas that are files, by the text that names them."""
    names = (file.formula, *_swept_formulas(file))
    return {str(name): found for name in names if (found := formula_file(name, path))}


def _as_keys(message: str) -> str:
    """The advice of `read_records`, in the words of a study file."""
    message = message.replace("skip_bad=True", "skip_bad = true")
    for key in ("dt", "unit", "scale", "component"):
        message = message.replace(f"{key}= (--{key})", f"{key} in the study file")
    return message


def _not_misplaced(keys: dict[str, Any]) -> dict[str, Any]:
    """TOML puts a key that is written below a table into that table."""
    for table in ("uncertain", "sweep"):
        entries = keys.get(table)
        for key in entries if isinstance(entries, dict) else ():
            if key in _StudyFile.model_fields and (table, key) != ("sweep", "formula"):
                raise InputError(
                    f"{key} stands in [{table}], and cannot vary; put it above the first table"
                )
    return keys


def _pairs(tables: Iterable[_Pair]) -> dict[tuple[str, str], float]:
    pairs: dict[tuple[str, str], float] = {}
    for table in tables:
        if pairs.setdefault(table.between, table.coefficient) != table.coefficient:
            names = " and ".join(table.between)
            raise InputError(f"the correlation of {names} is given twice; expected one value")
    return pairs

"""`quayquake report`."""

import glob
import os
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import quayquake as qq
from quayquake.cli import messages, options
from quayquake.cli.job import read_job
from quayquake.cli.liquefaction import Chart
from quayquake.cli.output import writable

if TYPE_CHECKING:
    from quayquake.study.spec import Study


def report(
    sources: Annotated[
        list[Path],
        Argument(
            metavar="SOURCE...",
            help="Facilities, with --records. Without: a study's folder, its file, or both.",
        ),
    ],
    out: Annotated[Path, Option(metavar="FILE", help="The .html file to write.")] = Path(
        "report.html"
    ),
    records: Annotated[
        list[Path] | None,
        Option(metavar="PATH...", help="Record or scenario files, folders or patterns."),
    ] = None,
    title: Annotated[str | None, Option(help="The heading of the page.")] = None,
    details: Annotated[
        int, Option(min=0, help="How many walls to work out in full, the worst first.")
    ] = 6,
    motion_at: Annotated[str | None, Option(help="As in verify: surface or bedrock.")] = None,
    formula: Annotated[str | None, Option(help=f"As in verify: {options.FORMULAS}.")] = None,
    clamp: Annotated[bool, Option(help="As in verify: limit both coefficients.")] = False,
    uncertain: Annotated[
        Path | None,
        Option(metavar="FILE", help="A TOML file with an [uncertain] table. Adds probabilities."),
    ] = None,
    samples: Annotated[int | None, Option(min=1, help="For each wall. By default 10000.")] = None,
    seed: Annotated[int | None, Option(min=0, help="Of the samples. By default 1.")] = None,
    response: Annotated[str | None, Option(help=f"As in verify: {options.METHODS}.")] = None,
    chart: Chart = None,
    modulus: options.Modulus = None,
    strain_ratio: options.StrainRatio = None,
    tolerance: options.Tolerance = None,
    max_iterations: options.MaxIterations = None,
    component: options.Component = None,
    dt: options.Dt = None,
    unit: options.Unit = None,
    scale: options.Scale = None,
    skip_bad: options.SkipBad = False,
    threads: options.Threads = None,
) -> None:
    """One HTML page to hand in, for a verification or a study."""
    from quayquake.report.page.render import noting, page_path

    out = writable(page_path(out), ())
    page = options.given(title=title, details=details, notes=[])
    reading = options.given(component=component, dt=dt, unit=unit, scale=scale)
    sampling = options.given(samples=samples, seed=seed)
    chosen = options.given(motion_at=motion_at, formula=formula, clamp=clamp or None)
    site = options.given(
        modulus=modulus,
        strain_ratio=strain_ratio,
        tolerance=tolerance,
        max_iterations=max_iterations,
    )
    if not records:
        folder, file = _study_sources(sources)
        others = options.given(uncertain=uncertain, response=response, chart=chart)
        for name in reading | sampling | chosen | site | others:
            raise qq.InputError(
                f"--{name.replace('_', '-')} serves only a verification, with --records; a study "
                "has its settings in its file"
            )
        _study(folder, file, out, page, skip_bad, threads)
        messages.say(f"wrote {out}")
        return

    with noting(page["notes"]):
        job = read_job(
            sources,
            records,
            motion_at=motion_at,
            formula=formula,
            chart=chart,
            uncertain=uncertain,
            sampled=bool(sampling),
            skip_bad=skip_bad,
            **reading,
        )
    page["files"] = _files(job.inputs())
    chosen |= job.keywords | options.given(uncertain=job.variables or None)
    chosen["response"] = site | options.given(method=response)
    qq.report.verification_report(
        job.motions, job.walls, out, threads=threads, **page, **chosen, **sampling
    )
    messages.say(f"wrote {out}")


def _files(paths: Iterable[Path]) -> Iterator[Path]:
    """The files that paths, folders and patterns stand for, but for hidden ones and reports."""
    for path in paths:
        if path.is_file():
            found = [path]
        else:
            pattern = f"{glob.escape(str(path))}/*" if path.is_dir() else str(path)
            found = sorted(map(Path, glob.glob(pattern, recursive=True)))  # noqa: PTH207
        for file in found:
            if file.is_file() and os.access(file, os.R_OK) and file.suffix not in (".html", ".htm"):
                yield file


def _is_study(file: Path) -> bool:
    from quayquake.files.keys import read_keys

    return file.suffix.lower() in (".toml", ".json") and "facilities" in read_keys(file)


def _study_sources(sources: Sequence[Path]) -> tuple[Path | None, Path | None]:
    """The folder and the file of a study, of which one may be missing."""
    folders = [path for path in sources if path.is_dir()]
    files = [path for path in sources if not path.is_dir()]
    for path in files:
        if not path.exists():
            raise qq.InputError(f"{path}: no such file or folder")
    if len(folders) > 1 or len(files) > 1 or not all(map(_is_study, files)):
        raise qq.InputError(
            "--records is missing; expected facilities with --records PATH..., or else the folder "
            "of one study, its file, or both"
        )
    return next(iter(folders), None), next(iter(files), None)


def _study(
    folder: Path | None,
    file: Path | None,
    out: Path,
    page: dict[str, Any],
    skip_bad: bool,
    threads: int | None,
) -> None:
    from quayquake.files.studies import study_inputs
    from quayquake.report.page.render import noting

    if folder and out.resolve().is_relative_to(folder.resolve()) and out.name[0] not in "_.":
        messages.say(
            f"warning: pandas will take {out} for a part of the results; put it outside {folder}, "
            "or start its name with _",
            "yellow",
        )
    if folder and not file and (file := _file_of(folder, skip_bad)):
        messages.say(f"the walls and records are those of {file}, whose hash matches")
    study: Study | None = None
    if file:
        with noting(page["notes"]):
            study = qq.read_study(file, skip_bad=skip_bad)
        page["files"] = _files(study_inputs(file))
    with tempfile.TemporaryDirectory() as scratch:
        if study and not folder:
            qq.run_study(study, scratch, threads=threads)
        qq.report.study_report(folder or scratch, out, study=study, **page)


def _file_of(folder: Path, skip_bad: bool) -> Path | None:
    """The study file, here or beside `folder`, whose inputs have the hash of its results."""
    from quayquake.files.keys import read_keys
    from quayquake.report.page.study import is_source

    with warnings.catch_warnings():
        # Those of the file that is taken come when it is read for the page.
        warnings.simplefilter("ignore")
        result = qq.open_study(folder)
        own = result.manifest.samples, result.manifest.seed
        near = (sorted(place.glob("*.toml")) for place in (Path(), folder / ".."))
        for file in (file for files in near for file in files if file.is_file()):
            with suppress(qq.InputError):
                keys = read_keys(file)
                alike = (keys.get("samples"), keys.get("seed")) == own
                if alike and is_source(qq.read_study(file, skip_bad=skip_bad), result):
                    return file
    return None

"""The report of a stored study."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from quayquake._base import checks
from quayquake._base.errors import InputError, without_range_warnings
from quayquake._base.text import PathLike
from quayquake.damage.ground import MOTION_SCALE
from quayquake.damage.pairs import verify
from quayquake.damage.setting import formula_for
from quayquake.motion import Record
from quayquake.report.page import chances, closing, pictures
from quayquake.report.page.blocks import (
    Block,
    Heading,
    Section,
    Verdict,
    cut,
    probability,
    table,
    words,
)
from quayquake.report.page.render import noting, page_path, write_page
from quayquake.report.page.wall import wall_section
from quayquake.site.resistance import APPROXIMATION
from quayquake.study.digest import digest, input_hashes
from quayquake.study.run import warn_of_flags
from quayquake.study.spec import Study
from quayquake.study.stored import StudyResult, open_study

_Row = Mapping[Any, Any]


def study_report(
    results: StudyResult | PathLike,
    out: PathLike,
    *,
    study: Study | None = None,
    title: str = "Study of earthquake damage",
    details: int = 6,
    notes: Iterable[str] = (),
    files: Iterable[PathLike] = (),
) -> Path:
    """Write the report of a study's results, or their folder, as one HTML page. Returns its path.

    The folder holds no walls or records, so their drawings and steps need the `study` that was run.
    Its hash must be that of the folder. The other keywords are those of `verification_report`.

    >>> import quayquake as qq, tempfile
    >>> from importlib.resources import files
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> friction = {"distribution": "normal", "cov": 0.1}
    >>> weak = qq.synthetic_record(6.0, 100, seed=1)
    >>> study = Study(weak, wall, {"friction": friction}, samples=100, seed=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     results = qq.run_study(study, f"{folder}/results")
    ...     study_report(results, f"{folder}/page.html", study=study).name
    'page.html'
    """
    path, count = page_path(out), checks.integer("details", details, at_least=0)
    said, hashed = [notes] if isinstance(notes, str) else list(notes), closing.file_hashes(files)
    with noting(said):
        result = open_study(results.path if isinstance(results, StudyResult) else results)
        if not result.samples:
            raise InputError(f"{result.path} has no samples yet; run the study")
        if study is not None and not is_source(study, result):
            raise InputError(
                f"{result.path} holds the results of other inputs than this study's; expected the "
                "study that was run there"
            )
        warn_of_flags(result)
    said += [f"{APPROXIMATION}."] * bool(result.manifest.fl_approximate)
    ranked = result.summary.sort_values("probability", ascending=False, kind="stable")
    blocks = list(_overview(result, ranked.index.tolist()))
    sections = []
    if study is None:
        blocks.append(
            "Left out: the walls' drawings, the motions and the steps, as a study's folder holds "
            "no walls or records. Give the study file beside the folder to have them."
        )
    else:
        points = study.cases // len(study.facilities)
        worst = ranked.index[~(ranked.index // points).duplicated() & (ranked["samples"] > 0)]
        sections = [_case(study, result, int(case)) for case in worst[:count]]
        if left := study.cases - len(sections):
            blocks.append(
                f"Left out: the drawings and steps of {left:,} of {study.cases:,} cases. "
                "A wall is worked out only in its most likely case."
                + " --details N gives more walls."
                * (len(worst) > count)
            )
    doubts = closing.unchecked(
        () if study is None else study.facilities,
        () if study is None else _formulas(study),
        bedrock=study is None or study.motion_at == "bedrock",
        liquefaction=result.manifest.fl_approximate is not None,
        sampled=True,
    )
    sections += [doubts, _provenance(result, study, hashed)]
    top = _row(result, int(ranked.index[0]))
    chance = chances.stated(top["probability"], top["interval"])
    several = len(ranked) > 1
    among = f", the most likely of {len(ranked):,} cases" * several
    lines = [f"That is for {_name(result, top)}{among}."]
    lines += ["The study is not finished. These are the samples so far."] * (not result.complete)
    lines += chances.liquefying(int(ranked["liquefies"].sum()) if "liquefies" in ranked else 0)
    headline = f"probability of damage {'up to ' * several}{chance}"
    return write_page(path, str(title), Verdict(headline, "open", lines, blocks), said, sections)


def is_source(study: Study, result: StudyResult) -> bool:
    """Whether `result` comes of the inputs of `study`."""
    if not isinstance(study, Study):
        raise InputError(
            f"study is a {type(study).__name__}; expected a Study, as read_study gives"
        )
    return digest(input_hashes(study)) == result.manifest.hash


def _formulas(study: Study) -> set[str]:
    chosen = study.sweep.get("formula", [study.formula])
    return {formula_for(wall, each).name for wall in study.facilities for each in chosen}


def _row(result: StudyResult, case: int) -> _Row:
    return result.summary.iloc[[case]].to_dict("records")[0]


def _name(result: StudyResult, row: _Row) -> str:
    return cut(", ".join([row["facility"], *(f"{key} = {row[key]}" for key in result.swept)]))


def _overview(result: StudyResult, order: list[int]) -> Iterator[Block]:
    def row(case: int) -> tuple[Any, ...]:
        own = _row(result, case)
        figures = chances.cells(own["probability"], own["interval"], own["beta"])
        return _name(result, own), *figures, own["failures"], own["samples"]

    yield table(
        "Cases, the most likely first",
        {"Case": ""} | chances.COLUMNS | chances.COUNTS,
        order,
        row,
        rest="quayquake study --summary FILE writes them all.",
        note=chances.MEANING,
    )
    yield pictures.picture(result, "The probabilities, and their convergence.")


def _case(study: Study, result: StudyResult, index: int) -> Section:
    case, row = study.case(index), _row(result, index)
    scale = case.fixed.get(MOTION_SCALE, 1.0)
    records = [
        Record(scale * each.acc, each.dt, name=f"{each.name} × {scale:g}") if scale != 1 else each
        for each in study.records
    ]
    with without_range_warnings():
        found = verify(
            records, case.facility, motion_at=study.motion_at, response=study.response,
            formula=case.formula, clamp=study.clamp, liquefaction=False,
        )  # fmt: skip
    worst = int(np.argmax(found.acting))
    unapplied = ", ".join(key for key in case.fixed if key != MOTION_SCALE)
    unapplied = unapplied and f" and without the swept {unapplied}"
    lead = (
        f"{_name(result, row)}: the probability of damage is "
        f"{chances.stated(row['probability'], row['interval'])}. The drawing and steps take the "
        f"wall's own values with no scatter{unapplied}"
        f", under the worst record, {cut(found.records[worst])}: acting coefficient "
        f"{found.acting[worst]:.4f}, critical coefficient {found.critical:.4f}."
    )
    return wall_section(
        case.facility,
        records[worst],
        case.formula,
        found.acting[worst],
        response=study.response if study.motion_at == "bedrock" else None,
        clamp=study.clamp,
        lead=[lead],
        more=[
            Heading("Probability of damage"),
            chances.laws(case.variables()),
            table(
                "By mode, each by itself",
                {"Mode": "", "Probability": "s"} | chances.COUNTS,
                result.modes,
                lambda m: (
                    words(m),
                    probability(row[f"probability_{m}"]),
                    round(row[f"probability_{m}"] * row["samples"]),
                    row["samples"],
                ),
            ),
        ],
    )


def _provenance(result: StudyResult, study: Study | None, files: list[tuple[str, str]]) -> Section:
    manifest = result.manifest
    ran = {"quayquake": manifest.package_version, **manifest.libraries}
    ran["instruction set"] = manifest.instruction_set
    settings: dict[str, object] = {
        "Sampling": f"{manifest.samples:,} samples for each case, {manifest.method}, "
        f"seed {manifest.seed}",
        "Uncertain": ", ".join(manifest.uncertain) or "only the record",
    }
    if study is not None:
        settings["Records taken at"] = study.motion_at or "surface"
        settings["Limits on the coefficients (clamp)"] = "applied" if study.clamp else "not applied"
        if study.motion_at == "bedrock":
            settings["Site response"] = closing.response_settings(study.response)
        if study.correlation is not None:
            settings["Correlation, in the order above"] = study.correlation
    settings["The study was run with"] = ", ".join(map(" ".join, ran.items()))
    others = [(key, value) for key, value in manifest.inputs.items() if isinstance(value, str)]
    contents = {
        name.capitalize(): list(zip(getattr(manifest, name), manifest.inputs[name], strict=True))
        for name in ("facilities", "records")
    }
    contents["Other inputs"] = [*others, ("all inputs together", manifest.hash)]
    return closing.provenance(settings, contents, files)

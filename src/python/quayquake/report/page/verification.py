"""The report of a verification."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Final, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from quayquake._base import checks
from quayquake._base.checks import Floats
from quayquake._base.errors import InputError
from quayquake._base.text import PathLike
from quayquake.acting import Formula
from quayquake.damage.pairs import Verification, facility_list, verify
from quayquake.damage.setting import formula_for
from quayquake.motion import Record
from quayquake.motion.batch import Records, record_batch
from quayquake.report.damage import verdict_chart
from quayquake.report.page import chances, closing, pictures
from quayquake.report.page.blocks import (
    Block,
    Cell,
    Heading,
    Verdict,
    counted,
    cut,
    table,
    words,
)
from quayquake.report.page.render import noting, page_path, write_page
from quayquake.report.page.wall import wall_section
from quayquake.report.study import convergence_chart
from quayquake.site.resistance import APPROXIMATION, LiquefactionChart
from quayquake.study.digest import digest
from quayquake.study.distributions import Distribution
from quayquake.study.sampling import Estimate
from quayquake.study.simulation import MonteCarlo, monte_carlo
from quayquake.wall.quay import Facility, renamed

_Variables = Mapping[str, Distribution]
_FLAGS: Final = {
    "liquefies": "the ground would liquefy, so the method does not hold",
    "large_strain": "the strain passes 1 %, beyond which the site response is not to be trusted",
    "not_converged": "the site response did not converge",
}
_ALL_ROWS: Final = "quayquake verify --out FILE writes them all."


class Chance(NamedTuple):
    """What a page keeps of a simulation. The samples of many walls would fill the memory."""

    probability: float
    interval: tuple[float, float]
    beta: float
    failures: int
    samples: int
    by_mode: Mapping[str, Estimate]
    history: Mapping[str, Floats]
    flagged: Mapping[str, int]

    @classmethod
    def of(cls, result: MonteCarlo) -> Chance:
        return cls._make(getattr(result, name) for name in cls._fields)


class Job(NamedTuple):
    """A verification's inputs and results. With nothing uncertain, two of the lists are empty."""

    motions: Sequence[Record]
    walls: Sequence[Facility]
    #: The keywords of `verify`.
    options: Mapping[str, Any]
    result: Verification
    variables: Sequence[_Variables]
    found: Sequence[Chance]
    seed: int


def verification_report(
    records: Records,
    facilities: Facility | Iterable[Facility],
    out: PathLike,
    *,
    motion_at: str | None = None,
    response: Mapping[str, Any] | None = None,
    formula: str | Formula | None = None,
    clamp: bool = False,
    liquefaction: bool | LiquefactionChart | ArrayLike = True,
    uncertain: _Variables | Sequence[_Variables] | None = None,
    samples: int = 10_000,
    seed: int = 1,
    title: str = "Earthquake damage verification",
    details: int = 6,
    notes: Iterable[str] = (),
    files: Iterable[PathLike] = (),
    dt: float | None = None,
    threads: int | None = None,
) -> Path:
    """Run `verify`, write its report as one HTML page, and return the page's path.

    `uncertain` adds each wall's probability of damage by `monte_carlo`: one mapping for all walls,
    or a list with one for each. The `details` walls that fare worst are worked out in full. `notes`
    join the warnings, and `files` are listed with their SHA-256.

    >>> import quayquake as qq, tempfile
    >>> from importlib.resources import files
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     near = qq.synthetic_record(7.5, 10, seed=1)
    ...     page = verification_report(near, wall, f"{folder}/page.html")
    ...     "Verdict: damaged" in page.read_text("utf-8")
    True
    """
    path, count = page_path(out), checks.integer("details", details, at_least=0)
    said, hashed = [notes] if isinstance(notes, str) else list(notes), closing.file_hashes(files)
    batch, given = record_batch(records, dt), facility_list(facilities)[0]
    batch.check_finite()
    rows = zip(batch.samples, batch.dt, batch.names, strict=True)
    motions = [Record(acc, step, name=name) for acc, step, name in rows]
    walls = [w if w.name else renamed(w, f"facility {i}") for i, w in enumerate(given)]
    variables = _for_each_wall(uncertain, len(walls))
    options: dict[str, Any] = {"motion_at": motion_at, "response": response, "clamp": clamp}
    options |= {"formula": formula, "liquefaction": liquefaction, "threads": threads}
    with noting(said):
        result = verify(motions, walls, **options)
        found = [
            Chance.of(monte_carlo(motions, wall, own, samples=samples, seed=seed, **options))
            for wall, own in zip(walls, variables, strict=False)
        ]
    job = Job(motions, walls, options, result, variables, found, seed)
    return write_job(job, path, str(title), said, count, hashed)


def write_job(
    job: Job,
    path: Path,
    title: str,
    notes: Sequence[str],
    count: int,
    hashed: Sequence[tuple[str, str]] = (),
) -> Path:
    """The page of work that is done, with `count` walls in full."""
    motions, walls, options, result, variables, found, seed = job
    motion_at, response, formula = map(options.get, ("motion_at", "response", "formula"))
    clamp = bool(options.get("clamp"))
    said = [*notes, *[f"{APPROXIMATION}."] * bool(result.fl_approximate)]

    margin = result.critical - result.acting
    worst = margin.argmin(axis=0)
    likely = -np.array([each.probability for each in found] or [0.0] * len(walls))
    order = np.lexsort((margin.min(axis=0), likely)).tolist()
    site = dict(response or {}) if motion_at == "bedrock" else None
    sections = [
        wall_section(
            walls[j],
            motions[worst[j]],
            formula_for(walls[j], formula),
            result.acting[worst[j], j],
            response=site,
            clamp=clamp,
            lead=[_pair(result, worst[j], j)],
            more=list(_simulation(found[j], variables[j])) if found else (),
        )
        for j in order[:count]
    ]

    settings: dict[str, object] = {
        "Records taken at": motion_at or "surface",
        "Limits on the coefficients (clamp)": "applied" if clamp else "not applied",
    }
    if site is not None:
        settings["Site response"] = closing.response_settings(site)
        assessed = 0 if result.assessed is None else result.assessed.sum()
        settings["Liquefaction"] = f"assessed for {assessed:,} of {counted(len(walls), 'wall')}"
    if found:
        settings["Sampling"] = f"{found[0].samples:,} samples for each wall, lhs, seed {seed}"
    formulas = {id(f): f for f in (formula_for(wall, formula) for wall in walls)}.values()
    contents = {
        "Facilities": [(wall.name, digest(wall)) for wall in walls],
        "Records": [(motion.name, digest(motion)) for motion in motions],
        "Formulas": list(dict.fromkeys((each.name, digest(each)) for each in formulas)),
    }
    doubts = closing.unchecked(
        walls,
        result.formula,
        bedrock=site is not None,
        liquefaction=result.fl is not None,
        sampled=bool(found),
    )
    sections += [doubts, closing.provenance(settings, contents, hashed)]
    return write_page(path, title, _verdict(result, found, order, count), said, sections)


def _for_each_wall(uncertain: object, count: int) -> Sequence[_Variables]:
    if uncertain is None:
        return ()
    if isinstance(uncertain, Mapping):
        return [uncertain] * count
    if not isinstance(uncertain, list | tuple) or len(uncertain) != count:
        raise InputError(
            f"uncertain is {reprlib.repr(uncertain)}; expected keys and distributions, or a list "
            f"of {count} such mappings, one for each facility"
        )
    return uncertain


def _pair(result: Verification, i: int, j: int) -> str:
    outcome, relation = ("is", "reaches") if result.damaged[i, j] else ("is not", "is below")
    which = f", the worst of {len(result.records):,} records" * (len(result.records) > 1)
    return (
        f"{cut(result.facilities[j])} {outcome} damaged by {cut(result.records[i])}{which}: the "
        f"acting coefficient {result.acting[i, j]:.4f} {relation} the critical coefficient "
        f"{result.critical[j]:.4f} ({words(result.mode[j])})."
    )


def _word(damaged: bool) -> Cell:
    return Cell("damaged", "bad") if damaged else Cell("not damaged")


def _verdict(
    result: Verification, found: Sequence[Chance], order: Sequence[int], details: int
) -> Verdict:
    damaged, walls = result.damaged, len(result.facilities)
    headline = "damaged" if damaged.any() else "not damaged"
    if damaged.size > 1:
        headline += f" in {f'{damaged.sum():,} of' if damaged.any() else 'any of'} "
        headline += f"{damaged.size:,} pairs"
    pairs = np.argsort(result.critical - result.acting, axis=None, kind="stable")
    lines = [_pair(result, *divmod(int(pairs[0]), walls))]
    if walls > 1:
        lines.insert(
            0, f"Walls that some record damages: {damaged.any(axis=0).sum():,} of {walls:,}."
        )
    if found:
        top = found[order[0]]
        whose = f" is highest for {cut(result.facilities[order[0]])}" * (walls > 1)
        lines.append(
            f"With uncertain inputs, the probability of damage{whose}: "
            f"{chances.stated(top.probability, top.interval)}."
        )
    doubts = [
        f"In {counted(count, 'pair')} {_FLAGS.get(flag, words(flag))}."
        for flag, count in result.flagged.items()
        if count
    ]
    doubts += chances.liquefying(sum(each.flagged.get("liquefies", 0) for each in found))
    if outside := int(result.out_of_range.sum()):
        doubts.append(f"Outside the formula's range of water depths: {counted(outside, 'wall')}.")
    look = "bad" if damaged.any() else "open" if doubts or found else "good"
    blocks = list(_overview(result, found, order, pairs))
    if walls > details:
        blocks.append(
            f"Left out: the drawings and steps of {walls - details:,} of {walls:,} walls. Those "
            "that fare worst are worked out below; --details N gives more."
        )
    return Verdict(headline, look, lines + doubts, blocks)


def _overview(
    result: Verification, found: Sequence[Chance], order: Sequence[int], pairs: Any
) -> Iterator[Block]:
    names = result.facilities
    unassessed = len(names) - (0 if result.assessed is None else int(result.assessed.sum()))
    yield table(
        "Walls, the worst first",
        {"Facility": "", "Formula": "", "Mode": "", "Critical": ".4f", "Largest acting": ".4f"}
        | {"Records that damage it": "s"},
        order,
        lambda j: (
            *(names[j], result.formula[j], words(result.mode[j]), result.critical[j]),
            result.acting[:, j].max(),
            f"{result.damaged[:, j].sum():,} of {len(result.records):,}",
        ),
        rest=_ALL_ROWS,
        note="A wall is damaged if the acting coefficient reaches the critical one. The method "
        "holds only for ground that does not liquefy"
        + (f", which was not assessed for {counted(unassessed, 'wall')}." if unassessed else "."),
    )
    if found:
        yield table(
            "Probability of damage",
            {"Facility": ""} | chances.COLUMNS | chances.COUNTS,
            order,
            lambda j: (names[j], *chances.cells(*found[j][:3]), *found[j][3:5]),
            rest=_ALL_ROWS,
            note=chances.MEANING,
        )
    site = {"Surface peak (Gal)": (result.pga, ".1f"), "Least F_L": (result.fl, ".2f")}
    if result.max_strain is not None:
        site["Strain (%)"] = 100 * result.max_strain, ".3f"
    shown = {name: (values, spec) for name, (values, spec) in site.items() if values is not None}

    def row(pair: int) -> tuple[Any, ...]:
        at = i, j = divmod(pair, len(names))
        stuck = result.converged is not None and not result.converged[at]
        word = _word(result.damaged[at])
        return (
            *(names[j], result.records[i], result.acting[at], result.critical[j]),
            result.critical[j] - result.acting[at],
            Cell(word.text + " (not converged)" * stuck, word.look),
            *(values[at] for values, _ in shown.values()),
        )

    yield table(
        "Pairs, from the least margin (critical − acting) up",
        {"Facility": "", "Record": "", "Acting": ".4f", "Critical": ".4f"}
        | {"Margin": ".4f", "Verdict": ""}
        | {name: spec for name, (_, spec) in shown.items()},
        pairs,
        row,
        rest=_ALL_ROWS,
    )
    if len(pairs) > 1:
        yield pictures.chart(
            lambda f: verdict_chart(f.subplots(), result.acting, result.critical, result.damaged),
            (3.7, 3.85),
            "Every pair. In the grey half a wall is damaged.",
        )


def _simulation(found: Chance, variables: _Variables) -> Iterator[Block]:
    yield Heading("Probability of damage")
    yield chances.laws(variables)
    yield table(
        "By mode, each by itself",
        {"Mode": ""} | chances.COLUMNS,
        [("any mode", found), *found.by_mode.items()],
        lambda item: (
            words(item[0]),
            *chances.cells(item[1].probability, item[1].interval, item[1].beta),
        ),
    )
    yield pictures.chart(
        lambda figure: convergence_chart(figure.subplots(), found.history),
        (6, 2.5),
        "The estimate as the samples grow.",
    )

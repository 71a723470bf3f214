"""Running a study into a folder, from its start or from where it stopped."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Final

from quayquake._base.errors import InputError, InputWarning, warn
from quayquake._base.runtime import report_progress, thread_count
from quayquake.damage import flags
from quayquake.study import store
from quayquake.study.executors import Crew, process_crew, run_parts, thread_crew
from quayquake.study.plan import Plan, new_manifest, require_same_arithmetic
from quayquake.study.spec import Study
from quayquake.study.store import Manifest
from quayquake.study.stored import StudyResult, summarised

#: So many parts at once keep the cores busy while one is in Python. More only cost memory.
_MOST_LOCAL_PARTS: Final = 4


def run_study(
    study: Study,
    out: str | os.PathLike[str],
    *,
    executor: Executor | Any | None = None,
    scheduler: str | None = None,
    threads: int | None = None,
) -> StudyResult:
    """Run what is left to do of a study, store it in the folder `out`, and return its results.

    The work is done on this machine's `threads`, on an `executor` of `concurrent.futures` or a
    Dask client, or by the Dask `scheduler` at an address. With those, `threads` are for each task,
    and are 1 unless given. The results are the same to the last bit wherever the study runs and
    however often it is stopped. A folder that holds anything else is refused.

    >>> import quayquake as qq, tempfile
    >>> from importlib.resources import files
    >>> from scipy import stats
    >>> wall = qq.read_facility(files("quayquake") / "examples" / "caisson.toml")
    >>> weak = qq.synthetic_record(6.0, 100, seed=1)
    >>> study = Study(weak, wall, {"friction": stats.norm(0.6, 0.03)}, samples=200, seed=1)
    >>> with tempfile.TemporaryDirectory() as out:
    ...     run_study(study, out).summary["probability"].tolist()
    [0.0]
    """
    if not isinstance(study, Study):
        raise InputError(f"study is {reprlib.repr(study)}; expected a Study, as read_study gives")
    folder, wanted = store.folder_path(out), new_manifest(study)
    thread_count(threads)
    with _executor(executor, scheduler) as pool, store.claimed(folder, wanted) as manifest:
        left = set(range(manifest.parts))
        left -= {footer["part"] for footer in store.footers(folder, manifest, verify=True)}
        total = manifest.cases * manifest.samples
        done = total - sum(manifest.rows(manifest.part(index)[1]) for index in left)

        def keep(index: int, data: bytes) -> None:
            nonlocal done
            store.write(store.part_path(folder, index), data)
            left.remove(index)
            done += manifest.rows(manifest.part(index)[1])
            report_progress("Samples", done, total)

        def finish(on: object) -> None:
            with _crew(study, manifest, folder, on, threads, len(left)) as crew:
                run_parts(crew, sorted(left), keep)

        if left:
            _check_resumable(manifest, wanted, here=pool is None)
            report_progress("Samples", done, total)
            try:
                finish(pool)
            except BrokenExecutor as error:
                warn(f"the executor broke, so local threads do the rest: {error}", RuntimeWarning)
                finish(None)
        result = summarised(folder, manifest, store.footers(folder, manifest))
    warn_of_flags(result)
    return result


def _is_dask(executor: object) -> bool:
    return any(each.__module__.startswith("distributed.") for each in type(executor).__mro__)


@contextmanager
def _executor(executor: Any, scheduler: object) -> Iterator[Any]:
    if scheduler is None:
        usable = hasattr(executor, "submit") and not isinstance(executor, type)
        if executor is not None and not usable:
            raise InputError(
                f"executor is {reprlib.repr(executor)}; expected one of concurrent.futures or a "
                "Dask client. An address goes in scheduler="
            )
        yield executor
        return
    if executor is not None:
        raise InputError("executor is given beside scheduler; expected one of them")
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(f"scheduler is {reprlib.repr(scheduler)}; expected an address")
    if find_spec("distributed") is None:
        raise InputError("a scheduler needs Dask; pip install 'quayquake[dask]' brings it")
    from quayquake.study.cluster import connected

    with connected(scheduler) as client:
        yield client


@contextmanager
def _crew(
    study: Study, manifest: Manifest, folder: Path, pool: Any, threads: int | None, parts: int
) -> Iterator[Crew]:
    with ExitStack() as stack:
        each = 1 if threads is None else thread_count(threads)
        if pool is None:
            cores = thread_count(threads)
            width = max(n for n in range(1, min(parts, _MOST_LOCAL_PARTS) + 1) if cores % n == 0)
            pool, each = stack.enter_context(ThreadPoolExecutor(width)), cores // width
        plan = Plan(study, manifest, each)
        crew: AbstractContextManager[Crew]
        if type(pool) is ThreadPoolExecutor:
            crew = thread_crew(plan, pool)
        elif _is_dask(pool):
            from quayquake.study.cluster import dask_crew

            crew = dask_crew(plan, pool, folder)
        else:
            crew = process_crew(plan, pool, folder)
        yield stack.enter_context(crew)


def _check_resumable(manifest: Manifest, wanted: Manifest, *, here: bool) -> None:
    """A machine that only directs other workers need not run the instruction set itself."""
    own = manifest if here else manifest.model_copy(update={"instruction_set": "baseline"})
    require_same_arithmetic(own, "this machine")
    for name, version in manifest.libraries.items():
        if (now := wanted.libraries.get(name)) != version:
            warn(
                f"the study was begun with {name} {version} and goes on with {now}, so its samples "
                "may differ from those of an unbroken run",
                InputWarning,
            )


def warn_of_flags(result: StudyResult) -> None:
    """One warning for the flags of all cases, which the summary has by case."""
    summary = result.summary
    outside = summary["out_of_range"].sum()
    depths = (
        f"{outside} of {len(summary)} cases stand in a depth of water that their formula was not "
        "fitted for (out_of_range)"
    )
    flags.warn_of_flags(
        f"{result.samples:,} samples",
        {cause: int(summary[cause].sum()) for cause in flags.CAUSES if cause in summary},
        result.moved,
        fl_approximate=result.manifest.fl_approximate,
        also=[depths] if outside else [],
    )

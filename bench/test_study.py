"""What a study costs beside its core: time, memory and disk."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from time import perf_counter

import numpy as np
import pandas as pd

import quayquake as qq
from memory import peak_megabytes
from packaged import wall
from quayquake import _core
from quayquake.study.run import run_study
from quayquake.study.spec import Study

UNCERTAIN = {
    "friction": {"distribution": "normal", "bias": 1.06, "cov": 0.15},
    "mound.friction_angle": {"distribution": "normal", "mean": 35.0, "sd": 2.0},
    "motion.scale": {"distribution": "lognormal", "mean": 1.0, "cov": 0.25},
}


def records():
    return [qq.synthetic_record(7.0, 30, seed=seed) for seed in range(10)]


def test_time_in_the_core(scoreboard, tmp_path, monkeypatch):
    """Only the walls' kernel is counted as the core. All else, the disk too, counts against it."""
    motions, sweep = records(), {"width": [10, 12, 14]}
    run_study(Study(motions, wall(), UNCERTAIN, samples=10, seed=1), tmp_path / "imports")
    spans, kernel = [], _core.gravity_critical

    def timed(*args):
        start = perf_counter()
        found = kernel(*args)
        spans.append(perf_counter() - start)
        return found

    monkeypatch.setattr(_core, "gravity_critical", timed)
    start = perf_counter()
    study = Study(motions, wall(), UNCERTAIN, samples=20_000, seed=1, sweep=sweep)
    result = run_study(study, tmp_path / "out")
    seconds = perf_counter() - start

    assert (np.diff(result.summary["probability"]) < 0).all()
    stored = sum(path.stat().st_size for path in result.path.iterdir())
    scoreboard.figure("A study's time in the core", 100 * sum(spans) / seconds, "%", at_least=80)
    scoreboard.figure("A study of a caisson, for each sample", 1e6 * seconds / result.samples, "us")
    scoreboard.figure("A study's files, for each sample", stored / result.samples, "bytes")


def ten_million(out):
    """The wall is not sampled, which saves the searches. They hold no memory between samples."""
    uncertain = {
        "motion.scale": UNCERTAIN["motion.scale"],
        "site.vs_scale": {"distribution": "lognormal", "cov": 0.1},
    }
    start = perf_counter()
    result = run_study(Study(records(), wall(), uncertain, samples=10**7, seed=1), out)
    return peak_megabytes(), perf_counter() - start, result.summary["failures"][0]


def test_memory(scoreboard, tmp_path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        megabytes, seconds, failures = pool.submit(ten_million, tmp_path).result()
    damaged = pd.read_parquet(tmp_path, columns=["damaged"])["damaged"]
    assert (len(damaged), damaged.sum()) == (10**7, failures)
    for path in tmp_path.iterdir():
        path.unlink()
    scoreboard.figure("Peak memory of a study of 10 million samples", megabytes, "MB", at_most=500)
    scoreboard.figure("A study with no search, for each sample", seconds / 10, "us")

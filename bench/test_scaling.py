"""Threads against processes, and the memory of a large job."""

import multiprocessing
import warnings
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files
from time import perf_counter

import numpy as np
import pytest

import quayquake as qq
from memory import extra_megabytes, peak_megabytes

SPAWN = multiprocessing.get_context("spawn")


def caisson():
    return qq.read_facility(files("quayquake") / "examples" / "caisson.toml")


def filtering(share):
    records = np.random.default_rng(1).normal(size=(1000, 16384))
    return lambda threads: [
        qq.filter_peaks(records, dt=0.01, threads=threads) for _ in range(2 * share)
    ]


def walls(share):
    wall, vary = caisson(), {"width": np.linspace(9, 16, 1500 * share)}
    return lambda threads: qq.critical_coefficient(wall, vary=vary, threads=threads)


def half_on_signal(make, barrier, rounds):
    half = make(1)
    for _ in range(rounds):
        barrier.wait()
        half(1)
        barrier.wait()


@pytest.mark.parametrize("make", [filtering, walls])
def test_two_threads_against_two_processes(scoreboard, make):
    rounds, whole, barrier = 9, make(2), SPAWN.Barrier(3, timeout=120)
    workers = [SPAWN.Process(target=half_on_signal, args=(make, barrier, rounds)) for _ in range(2)]
    for worker in workers:
        worker.start()
    processes, threads = [], []
    for _ in range(rounds):
        barrier.wait()
        start = perf_counter()
        barrier.wait()
        middle = perf_counter()
        whole(2)
        processes.append(middle - start)
        threads.append(perf_counter() - middle)
    for worker in workers:
        worker.join()
    share = 100 * np.median(processes) / np.median(threads)
    scoreboard.figure(
        f"Two threads against two processes: {make.__name__}", share, "%", at_least=90
    )


def million_pairs():
    records = np.random.default_rng(1).standard_normal((1000, 16384))
    table = caisson().model_dump(exclude_unset=True)
    quays = [qq.facility(table | {"width": width}) for width in np.linspace(9, 16, 1000)]
    return extra_megabytes(lambda: qq.verify(records, quays, dt=0.01, threads=2))


def test_memory_of_a_million_pairs(scoreboard):
    with ProcessPoolExecutor(1, SPAWN) as fresh:
        megabytes = fresh.submit(million_pairs).result()
    scoreboard.figure(
        "Memory of verify: 1,000 records by 1,000 walls", megabytes, "MB", at_most=200
    )


def pairs_from_bedrock():
    """No two walls share a profile, so each pair needs its own response of 20 layers."""
    records = [
        qq.Record(np.resize(qq.synthetic_record(7.0, 40, seed=seed).acc, 8192), 0.01)
        for seed in range(100)
    ]
    curves = (
        qq.read_profile(files("quayquake") / "examples" / "caisson-profile.csv").layers[1].curves
    )
    table, quays = caisson().model_dump(exclude_unset=True), []
    for top in np.linspace(140, 240, 100):
        soil = [qq.Layer(2, 19, top + 8 * i, curves=curves) for i in range(20)]
        profile = qq.Profile([*soil, qq.Layer(0, 21, 500)])
        quays.append(qq.facility(table | {"site": {"profile": profile}}))
    with warnings.catch_warnings(action="ignore", category=qq.RangeWarning):
        result = qq.verify(records, quays, motion_at="bedrock", threads=2)
    assert np.unique(result.pga).size == 10_000
    return peak_megabytes()


def test_memory_of_pairs_from_bedrock(scoreboard):
    with ProcessPoolExecutor(1, SPAWN) as fresh:
        megabytes = fresh.submit(pairs_from_bedrock).result()
    scoreboard.figure(
        "Memory of the whole process: 10,000 pairs from bedrock", megabytes, "MB", at_most=300
    )

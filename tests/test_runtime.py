"""What holds for the package as a whole: imports, threads, signals and processes."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import quayquake as qq
from packaged import wall
from quayquake._base import runtime


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=True
    ).stdout


def test_importing_loads_no_heavy_library():
    loaded = python("import sys, quayquake as qq; qq.verify, qq.monte_carlo; print(*sys.modules)")
    assert not {"pandas", "matplotlib", "scipy.stats", "dask"} & set(loaded.split())


def test_every_public_name_exists_and_pickles():
    for name in qq.__all__:
        assert pickle.loads(pickle.dumps(getattr(qq, name))) == getattr(qq, name)
    of_the_base = {"InputError", "InputWarning", "RangeWarning", "__version__", "reading"}
    assert {*qq._HOME, *of_the_base} == {*qq.__all__}


def test_the_environment_chooses_the_instruction_set_and_threads(monkeypatch):
    monkeypatch.setenv("QUAYQUAKE_SIMD", "baseline")
    monkeypatch.setenv("QUAYQUAKE_THREADS", "5")
    assert (runtime.instruction_set(), runtime.thread_count(), runtime.thread_count(2)) == (
        "baseline",
        5,
        2,
    )
    for variable in ("QUAYQUAKE_SIMD", "QUAYQUAKE_THREADS"):
        monkeypatch.setenv(variable, "many")
        with pytest.raises(qq.InputError, match=f"{variable}.*'many'"):
            qq.filter_peaks(qq.Record([1], 0.01))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize(
    "start", sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()})
)
def test_a_worker_process_gets_the_same_numbers(start):
    records = [qq.synthetic_record(7, 20, seed=seed) for seed in range(4)]
    here = qq.verify(records, [wall()] * 40, threads=2)
    with ProcessPoolExecutor(1, multiprocessing.get_context(start)) as pool:
        there = pool.submit(qq.verify, records, [wall()] * 40, threads=2).result(60)
    assert there.to_frame().equals(here.to_frame())


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ctrl_c_stops_a_long_batch():
    """The batch would take many minutes. It says when the core is running."""
    code = """
import signal, numpy as np, quayquake as qq
from quayquake._base import runtime
signal.signal(signal.SIGINT, signal.default_int_handler)
records = [qq.Record(np.ones(2**18), 0.01)] * 500_000
try:
    with runtime.reporting_progress(lambda *_: print("running", flush=True)):
        qq.filter_peaks(records, threads=2)
except KeyboardInterrupt:
    print("stopped")
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "running\n"
            time.sleep(0.02)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=20)[0].endswith("stopped\n")
        finally:
            child.kill()


def test_an_error_in_a_progress_report_ends_the_batch():
    def fail(task, done, total):
        raise KeyError(task, total)

    records = [qq.Record(np.ones(2**16), 0.01)] * 20_000
    with runtime.reporting_progress(fail), pytest.raises(KeyError, match="20000"):
        qq.filter_peaks(records, threads=2)

"""Sets one thread everywhere, and ends a run with its table. scoreboard.py has the usage."""

import dataclasses
import json
import os
import platform
import sys
from pathlib import Path

import pytest

# The libraries read these when they load, so nothing above may import NumPy.
for _library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR", "DUCC0", "PYFFTW"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"
os.environ["VECLIB_MAXIMUM_THREADS"] = os.environ["QUAYQUAKE_THREADS"] = "1"

# Lets benchmarks import the modules beside them and the twins, and lets the processes that they
# spawn import them.
sys.path[:0] = [str(Path(__file__).parents[1] / folder) for folder in ("bench", "tests", "")]

import manual  # noqa: E402
from scoreboard import Scoreboard, table  # noqa: E402

ROWS = pytest.StashKey[list]()


def pytest_addoption(parser):
    parser.addoption("--manual", action="store_true", help="write the figures into the manual")


@pytest.fixture
def scoreboard(request):
    """Times a race against peers, or records a figure."""
    rows = request.config.stash.setdefault(ROWS, [])
    return Scoreboard(rows, lambda: request.getfixturevalue("benchmark"))


def pytest_itemcollected(item):
    # A peer's warning is no fault of ours.
    item.add_marker(pytest.mark.filterwarnings("default"), append=False)


def _machine():
    from cpuinfo import get_cpu_info

    from quayquake import __version__
    from quayquake._base.runtime import instruction_set

    return {
        "quayquake": __version__,
        "python": platform.python_version(),
        "processor": get_cpu_info().get("brand_raw", platform.machine()),
        "instruction_set": instruction_set(),
    }


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter, config):
    if not (rows := config.stash.get(ROWS, [])):
        return
    machine = _machine()
    path = config.rootpath / "build" / "bench.json"
    path.parent.mkdir(exist_ok=True)
    saved = [dataclasses.asdict(row) | {"met": row.met} for row in rows]
    path.write_text(json.dumps({"machine": machine, "rows": saved}, indent=2) + "\n")

    if config.getoption("manual"):
        everything = config.args == ["bench"] and not config.option.keyword
        manual.write(rows, machine, everything and "failed" not in terminalreporter.stats)

    terminalreporter.section("quayquake against its peers")
    terminalreporter.line(", ".join(f"{key} {value}" for key, value in machine.items()))
    for line in table(rows):
        terminalreporter.line(line, red=line.endswith("missed"))
    terminalreporter.line(f"A ratio is the peer's best time over ours. Saved in {path}")

"""The time of `import quayquake`, in a new interpreter."""

import subprocess
import sys


def seconds(name):
    code = f"import time; t = time.perf_counter(); import {name}; print(time.perf_counter() - t)"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def test_import(scoreboard):
    ours, numpy = (min(seconds(name) for _ in range(5)) for name in ("quayquake", "numpy"))
    scoreboard.ratio("Import; each package loads on first use", "NumPy", ours, numpy, at_least=0.5)

"""The share of the processor's peak arithmetic that each kernel reaches.

Valgrind counts the floating-point instructions that the AVX2 kernels execute; it cannot run
AVX-512, for which the same count is taken. A fused multiply-add is two operations, and a
single-precision one counts half, since twice as many fit in a vector.
"""

import ctypes
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from kernels import works
from quayquake import _core
from quayquake._base.runtime import supported_instruction_sets, using_instruction_set
from scoreboard import turn

HERE = Path(__file__).parent
SETS = {"avx2": (32, ["-mavx2", "-mfma"]), "avx512": (64, ["-mavx512f"])}
ARITHMETIC = re.compile(
    r"^ *(\w+):\s+v?(fn?m(?:add|sub)\w*?|add|sub|mul|div|sqrt|min|max)([ps][sd])\s+(.*)", re.M
)


def peak_work(name, folder):
    """A function that does nothing but arithmetic, and its count of operations."""
    (size, flags), library, rounds = SETS[name], folder / f"{name}.so", 2_000_000
    options = ["-O2", "-ffp-contract=fast", "-shared", "-fPIC", f"-DBYTES={size}", *flags]
    subprocess.run(["c++", *options, HERE / "peak.cpp", "-o", library], check=True)
    spin = ctypes.CDLL(library).spin
    return lambda: spin(ctypes.c_long(rounds), ctypes.c_double(0.5)), rounds * 12 * 2 * size // 8


def operations_by_address():
    command = ["objdump", "-d", "--no-show-raw-insn", _core.__file__]
    listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    found = {}
    for address, name, kind, operands in ARITHMETIC.findall(listing):
        doubles = {"sd": 1, "ss": 0.5}.get(kind, 4 if "ymm" in operands else 2)
        found[int(address, 16)] = doubles * (2 if name.startswith("f") else 1)
    return found


def counted_operations(folder):
    """Of the second run of each work."""
    options = ["--dump-instr=yes", "--dump-line=no", "--compress-pos=no", "--compress-strings=no"]
    options += ["--dump-before=getppid", f"--callgrind-out-file={folder}/counts"]
    command = ["valgrind", "-q", "--tool=callgrind", *options, sys.executable, HERE / "kernels.py"]
    paths = {"PYTHONPATH": os.pathsep.join(sys.path), "QUAYQUAKE_SIMD": "avx2"}
    subprocess.run(command, env=os.environ | paths, check=True)
    weights, totals = operations_by_address(), []
    for dump in sorted(folder.glob("counts.*"), key=lambda path: int(path.suffix[1:]))[1::2]:
        total, ours, previous = 0, False, ""
        for line in dump.read_text().splitlines():
            if line.startswith("ob="):
                ours = Path(line).name == Path(_core.__file__).name
            elif ours and line.startswith("0x") and not previous.startswith("calls="):
                address, count = line.split()
                total += weights.get(int(address, 16), 0) * int(count)
            previous = line
        totals.append(total)
    return totals


def test_share_of_peak(scoreboard, tmp_path):
    sets = [name for name in SETS if name in supported_instruction_sets()]
    if not (sets and shutil.which("valgrind") and shutil.which("objdump")):
        pytest.skip("needs AVX2, valgrind and objdump")
    kernels = works()
    counts = dict(zip(kernels, counted_operations(tmp_path), strict=True))
    # A transform there and back has about 5 N log2 N operations.
    assert counts["filter"] / 64 == pytest.approx(5 * 16384 * 14, rel=0.25)
    for name in sets:
        spin, operations = peak_work(name, tmp_path)
        peak = operations / min(turn(spin) for _ in range(5))
        scoreboard.figure(f"Peak arithmetic, {name}", peak / 1e9, "GFLOP/s")
        with using_instruction_set(name):
            for kernel, work in kernels.items():
                rate = counts[kernel] / min(turn(work) for _ in range(3))
                scoreboard.figure(f"Share of that: {kernel}, {name}", 100 * rate / peak, "%")

"""One binary serves every x86-64 processor. The emulator stops at an instruction it lacks."""

import json
import os
import platform
import shutil
import subprocess
import sys

import pytest
from numpy.testing import assert_allclose

import every_kernel
from quayquake._base import runtime

# Naming an emulator makes its absence a failure.
NAMED = os.environ.get("QUAYQUAKE_TEST_EMULATOR")
EMULATOR = NAMED or shutil.which("qemu-x86_64")


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the core is not built for x86-64")
@pytest.mark.skipif(not EMULATOR, reason="needs qemu-x86_64, of the package qemu-user")
@pytest.mark.parametrize(("processor", "widest"), [("Nehalem", "baseline"), ("Haswell", "avx2")])
def test_an_old_processor_gets_the_same_answers(processor, widest, monkeypatch):
    if widest not in runtime.supported_instruction_sets():
        pytest.skip(f"this processor does not run {widest}")
    monkeypatch.delenv("QUAYQUAKE_SIMD", raising=False)
    command = [EMULATOR, "-cpu", processor, sys.executable, every_kernel.__file__]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    there = json.loads(done.stdout)
    assert there["instruction_set"] == widest
    # On the same set, for a search of circles takes a path that depends on the vectors' width.
    with runtime.using_instruction_set(widest):
        native = every_kernel.answers()
    for name, here in native.items():
        tolerance = 1e-4 if name == "single filter" else 1e-8
        assert_allclose(there["answers"][name], here, tolerance, equal_nan=False, err_msg=name)

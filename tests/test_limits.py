"""Past a limit the refusal is quick and clear, in a process that has 1 GB."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import quayquake as qq
from oversized import CASES
from packaged import wall
from quayquake._base import checks, limits

ROOT = Path(__file__).parents[1]
linux = pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")


def python(*arguments, **options):
    path = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(ROOT / "tests")]))
    # Each thread of a library reserves address space, so the cap would depend on the cores.
    environment = os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"}
    environment |= {"QUAYQUAKE_THREADS": "1", "OMP_NUM_THREADS": "1"}
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, **options)


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    done = python("-m", "oversized", cwd=tmp_path_factory.mktemp("limits"), timeout=600)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@linux
def test_refusals_under_a_memory_cap(refusals):
    assert refusals.keys() == CASES.keys()
    faults = {
        name: (message[:300], seconds)
        for name, (message, seconds) in refusals.items()
        # The time is the processor's, and far above the need: it tells a refusal from the work.
        if not re.match(f"(?s)InputError: .*{CASES[name][0]}", message)
        or len(message) > 3000
        or seconds > 5
    }
    assert not faults, json.dumps(faults, indent=1)


@linux
@pytest.mark.parametrize("kind", ["files", "numbers"])
def test_a_short_run_of_the_fuzzing(kind):
    done = python("-m", "fuzzing", kind, "--cases=300")
    assert done.returncode == 0, done.stdout + done.stderr
    answered, refused = map(int, re.search(r"(\d+) answered, (\d+) refused", done.stdout).groups())
    assert min(answered, refused) > 30


def test_the_files_that_are_fuzzed_start_sound(tmp_path):
    from fuzzing.samples import samples

    with pytest.warns(qq.InputWarning, match="vertical"):
        read = [reader(path) for path, reader in samples(tmp_path)]
    assert all(each is not None for each in read)


def test_the_manual_states_every_limit():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    for name, value in vars(limits).items():
        if name.isupper():
            shown = f"{value // 2**20} MiB" if name.endswith("BYTES") else f"{value:,}"
            assert f" {shown} " in page, name


def test_the_limits_themselves_are_allowed():
    turn = np.linspace(0, 2 * np.pi, limits.POINTS, endpoint=False)
    disc = np.column_stack([6 + 6 * np.cos(turn), -3.8 + 7.8 * np.sin(turn)])
    sand = {"unit_weight": 18.0, "saturated_unit_weight": 20.0, "friction_angle": 35.0}
    layers = [sand | {"bottom": z} for z in np.linspace(3.9, -11.6, limits.LAYERS)]
    part = [{"polygon": disc, "unit_weight": 21.0}]
    sliced, whole = (wall(unit_weight=None, part=part, backfill=b) for b in (layers, [sand]))
    factors = [qq.stability(each, 0.1).factors["sliding"] for each in (sliced, whole)]
    assert factors[0] == pytest.approx(factors[1], rel=0.01)
    rock = qq.Layer(0, 20, 400)
    ground = qq.Profile([qq.Layer(0.05, 18, 200)] * (limits.PROFILE_LAYERS - 1) + [rock])
    assert ground.period() == pytest.approx(4 * 0.05 * (limits.PROFILE_LAYERS - 1) / 200)


@given(st.lists(st.lists(st.integers(0, 3), max_size=3), min_size=1, max_size=3))
def test_shapes_broadcast_as_in_numpy(shapes):
    arrays = {str(i): np.zeros(shape) for i, shape in enumerate(shapes)}
    try:
        expected = np.broadcast_shapes(*map(tuple, shapes))
    except ValueError:
        with pytest.raises(qq.InputError, match="do not broadcast"):
            checks.common_shape(arrays)
    else:
        assert checks.common_shape(arrays) == expected


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=3, max_size=8))
def test_the_sweep_finds_the_crossings_that_all_pairs_would(corners):
    from quayquake._base.schema import parse
    from quayquake.wall.parts import Part

    a = np.array(corners) @ [1, 1j]
    b = np.roll(a, -1)
    sides = [((b - a).conj()[:, None] * (end - a[:, None])).imag for end in (a, b)]
    straddles = sides[0] * sides[1] < 0
    try:
        parse(Part, {"polygon": corners, "unit_weight": 20})
        message = ""
    except qq.InputError as error:
        message = str(error)
    assert ("crosses itself" in message) == (straddles & straddles.T).any()


def test_every_writer_goes_through_replacing():
    """A call that writes a file names the temporary path of `replacing`, or a stream or buffer."""
    import ast

    writers = {"write_text", "write_bytes", "savefig", "to_csv", "to_excel", "to_parquet"}
    writers |= {"savetxt", "savez", "copyfile", "open", "ZipFile", "Workbook"}
    found = []
    for path in Path(qq.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call):
                name, text = ast.unparse(node.func).rpartition(".")[2], ast.unparse(node)
                opens = name in ("open", "ZipFile")
                writes = re.search(r"'[wx]b?\+?'", text) if opens else node.args
                if name in writers and writes:
                    found.append(f"{path.name}: {text}")
    assert len(found) > 4
    assert [text for text in found if not re.search(r"temporary|stream|buffer|\(copy,", text)] == []

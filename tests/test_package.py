"""What the package says of itself is true: its stub, and its citation."""

import ast
import os
import re
import shutil
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import quayquake as qq
from quayquake import _core

ROOT = Path(__file__).parents[1]
STUB = files("quayquake") / "_core.pyi"


def test_the_citation_has_this_version():
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert re.findall(r"^version: (.*)$", citation, re.MULTILINE) == [qq.__version__]


def test_stubtest_finds_the_stub_true_to_the_core(tmp_path):
    # In a package of its own, so that mypy does not read all the rest.
    package = tmp_path / "stubs" / "quayquake"
    package.mkdir(parents=True)
    (package / "__init__.pyi").touch()
    shutil.copy(STUB, package)
    # The metaclass of pybind11's classes has no name that a stub could import.
    classes = [name for name, value in vars(_core).items() if isinstance(value, type)]
    (tmp_path / "allowed").write_text("\n".join(rf"quayquake\._core\.{name}" for name in classes))
    command = [sys.executable, "-m", "mypy.stubtest", "quayquake._core", "--allowlist", "allowed"]
    environment = os.environ | {"MYPYPATH": str(package.parent)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def native_arguments(function):
    """The names in the signature that pybind11 puts in a docstring; None for one left unnamed."""
    signature = function.__doc__.splitlines()[0].partition(" -> ")[0]
    names = re.findall(r"(?:\(|, )(\w+): ", signature)
    return [None if re.fullmatch(r"arg\d+", name) else name for name in names]


def test_the_stub_has_the_arguments_of_the_core():
    """stubtest cannot see these, for pybind11's functions have no signature to inspect."""
    body = ast.parse(STUB.read_text("utf-8")).body
    functions = [node for node in body if isinstance(node, ast.FunctionDef)]
    assert functions
    wrong = {}
    for function in functions:
        stated = [each.arg for each in (*function.args.posonlyargs, *function.args.args)]
        native = native_arguments(getattr(_core, function.name))
        if len(native) != len(stated) or any(
            name not in (None, said) for name, said in zip(native, stated, strict=True)
        ):
            wrong[function.name] = stated, native
    assert not wrong

"""Runs the `quayquake` command in this process, for tests."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

import pytest

from quayquake.cli import main


class Printed(NamedTuple):
    out: str
    err: str


def run(*args, status=0):
    """What the command prints. It must end with `status`."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stop:
        main([str(arg) for arg in args])
    assert stop.value.code == status, (args, err.getvalue())
    return Printed(out.getvalue(), err.getvalue())


def rows(*args):
    """The rows that the command prints with --json, which must be strict JSON."""
    return json.loads(run(*args, "--json").out, parse_constant=pytest.fail)


def refusal(*args):
    """The one message with which the command refuses bad input."""
    out, err = run(*args, status=2)
    assert out == ""
    assert sum(line.lower().startswith("error: ") for line in err.splitlines()) == 1, err
    assert "Traceback" not in err
    return err

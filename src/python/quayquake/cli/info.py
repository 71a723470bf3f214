"""`quayquake info`."""

import platform

import quayquake as qq
from quayquake.cli import options
from quayquake.cli.layout import Line
from quayquake.cli.output import print_json, print_lines


def info(as_json: options.Json = False) -> None:
    """The version, the vector instructions in use and the threads."""
    from quayquake import _core
    from quayquake._base import runtime

    facts = {
        "version": qq.__version__,
        "instruction_set": runtime.instruction_set(),
        "instruction_sets": list(runtime.supported_instruction_sets()),
        "threads": runtime.thread_count(),
        "compiler": _core.compiler,
        "python": platform.python_version(),
    }
    if as_json:
        print_json([facts])
    else:
        texts = {key: ", ".join(v) if isinstance(v, list) else v for key, v in facts.items()}
        print_lines(Line(f"{key:18}{text}") for key, text in texts.items())

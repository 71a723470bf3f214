"""The list of commands, and what surrounds each run of one.

A command is a function in a module of its own, named in COMMANDS. Its docstring is its help. It
reaches the library through `qq`, or imports inside its body, so that `--help` loads none of it.
"""

import errno
from collections.abc import Collection
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

import quayquake as qq
from quayquake.cli import (
    cases,
    check,
    coefficient,
    critical,
    demo,
    info,
    init,
    messages,
    site,
    slip,
    study,
    verify,
)

COMMANDS = (
    demo.demo,
    init.init,
    coefficient.coefficient,
    critical.critical,
    check.check,
    verify.verify,
    study.study,
    site.site,
    slip.slip,
    cases.cases,
    info.info,
)


def _repeat_options(args: list[str], names: Collection[str]) -> list[str]:
    """Turn `--records a b` into `--records a --records b`, which is what Typer parses."""
    repeated: list[str] = []
    current = None
    for arg in args:
        if arg.startswith("-"):
            name = arg.partition("=")[0]
            current = name if name in names else None
        elif current and repeated[-1] != current:
            repeated.append(current)
        repeated.append(arg)
    return repeated


class _Command(TyperCommand):
    """Gives a list option every word up to the next option, and turns faults into messages."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        lists = {name for param in self.params if param.multiple for name in param.opts}
        return super().parse_args(ctx, _repeat_options(args, lists))

    def invoke(self, ctx: Any) -> Any:
        try:
            with messages.reporting():
                return super().invoke(ctx)
        except qq.InputError as error:
            problem = str(error)
        except MemoryError:
            problem = "not enough memory; use fewer samples, records or facilities at a time"
        except OSError as error:
            if error.errno == errno.EPIPE:
                raise  # Typer ends quietly when the reader of a pipe has gone.
            problem = str(error)
        messages.say(f"error: {problem}", "red")
        raise typer.Exit(2)


# Without markup, help loads quickly and a usage error repeats the user's words as they are.
app = typer.Typer(
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _function in COMMANDS:
    app.command(cls=_Command)(_function)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"quayquake {qq.__version__}")
        raise typer.Exit


@app.callback()
def _quayquake(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Does this earthquake damage this quay wall? Start with `quayquake demo`."""

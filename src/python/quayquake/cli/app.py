"""The list of commands.

A command is a function in a module of its own, named in COMMANDS. Its docstring is its help. It
reaches the library through `qq`, or imports inside its body, so that `--help` loads none of it.
"""

from typing import Annotated

import typer

import quayquake as qq
from quayquake.cli import (
    cases,
    check,
    coefficient,
    compare,
    critical,
    demo,
    fit,
    info,
    init,
    liquefaction,
    motion,
    report,
    site,
    slip,
    study,
    verify,
)
from quayquake.cli.reading import ReadingCommand

COMMANDS = (
    demo.demo,
    init.init,
    coefficient.coefficient,
    critical.critical,
    check.check,
    verify.verify,
    study.study,
    report.report,
    site.site,
    liquefaction.liquefaction,
    slip.slip,
    cases.cases,
    compare.compare,
    fit.fit,
    info.info,
)

# Without markup, help loads quickly and a usage error repeats the user's words as they are.
app = typer.Typer(
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _function in COMMANDS:
    app.command(cls=ReadingCommand)(_function)
app.add_typer(motion.group, name="motion")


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

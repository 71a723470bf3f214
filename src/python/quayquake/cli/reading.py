"""--encoding, --decimal and --sheet, which every command that reads a file gets from its class."""

from functools import cache
from typing import Annotated, Any, Final

import typer

from quayquake._base.reading import reading
from quayquake.cli.command import Command

_READ_NOTHING: Final = ("demo", "init", "info", "synthetic", "attenuation")
_Given = str | None


def _options(
    encoding: Annotated[
        _Given, typer.Option(metavar="NAME", help="Of files that are not Unicode, such as cp1251.")
    ] = None,
    decimal: Annotated[
        _Given, typer.Option(metavar="MARK", help="A point or a comma, where a table leaves doubt.")
    ] = None,
    sheet: Annotated[
        _Given, typer.Option(metavar="NAME", help="The sheet of workbooks that have several.")
    ] = None,
) -> None:
    """Typer makes options only from a signature."""


@cache
def _parameters() -> list[Any]:
    holder = typer.Typer(add_completion=False)
    holder.command()(_options)
    return typer.main.get_command(holder).params


class ReadingCommand(Command):
    """Runs its function inside `reading`."""

    def __init__(self, *args: Any, **keywords: Any) -> None:
        super().__init__(*args, **keywords)
        if self.name in _READ_NOTHING or (run := self.callback) is None:
            return
        self.params = [*self.params, *_parameters()]

        def callback(**given: Any) -> Any:
            with reading(**{option.name: given.pop(option.name) for option in _parameters()}):
                return run(**given)

        self.callback = callback

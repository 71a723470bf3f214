"""--encoding, --decimal and --sheet, which every command that reads a file gets from its class."""

from typing import Any, Final

from typer.core import TyperOption

from quayquake._base.reading import reading
from quayquake.cli.command import Command

_OPTIONS: Final = {
    "encoding": ("NAME", "Of files that are not Unicode, such as cp1251, if it cannot be told."),
    "decimal": ("MARK", "The decimal mark, . or , of tables that do not show theirs."),
    "sheet": ("NAME", "The sheet to take from workbooks that have several."),
}
_READ_NOTHING: Final = ("demo", "init", "info")


class ReadingCommand(Command):
    """Runs its function inside `reading`."""

    def __init__(self, *args: Any, **keywords: Any) -> None:
        super().__init__(*args, **keywords)
        if self.name in _READ_NOTHING or (run := self.callback) is None:
            return
        self.params += [
            TyperOption(param_decls=[f"--{name}"], metavar=metavar, help=text, default=None)
            for name, (metavar, text) in _OPTIONS.items()
        ]

        def callback(**given: Any) -> Any:
            with reading(**{name: given.pop(name) for name in _OPTIONS}):
                return run(**given)

        self.callback = callback

"""What surrounds each run of a command."""

import errno
from collections.abc import Collection
from typing import Any

import typer
from typer.core import TyperCommand

import quayquake as qq
from quayquake.cli import messages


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


class Command(TyperCommand):
    """Gives a list option every word up to the next option, and turns faults into messages."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        lists = {name for param in self.params if param.multiple for name in param.opts}
        repeated = _repeat_options(args, lists)
        swallowed = len(repeated) > len(args)
        try:
            return super().parse_args(ctx, repeated)
        except typer.BadParameter as error:
            missing = (
                not error.message and getattr(error.param, "param_type_name", "") == "argument"
            )
            if missing and swallowed:
                error.message = (
                    "Put it first: a list option takes every word up to the next option."
                )
            raise

    def get_short_help_str(self, limit: int = 45) -> str:
        """The whole first paragraph, which the list of commands wraps."""
        return " ".join((self.help or "").partition("\n\n")[0].split())

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """Arguments come first, as a list option would take them for its own."""
        return [*(str(each.metavar) for each in self._of_kind("argument", ctx)), "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Typer would show the Python type of each argument."""
        # An old Typer under a new Click has lost the help of arguments.
        arguments = [(each.metavar, each.help or "") for each in self._of_kind("argument", ctx)]
        options = [each.get_help_record(ctx) for each in self._of_kind("option", ctx)]
        for title, rows in (("Arguments", arguments), ("Options", list(filter(None, options)))):
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)

    def _of_kind(self, kind: str, ctx: Any) -> list[Any]:
        return [each for each in self.get_params(ctx) if each.param_type_name == kind]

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

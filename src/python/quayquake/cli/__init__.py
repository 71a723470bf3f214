"""The `quayquake` command. It reads, calls the library and prints; it does no arithmetic."""

import sys
from collections.abc import Sequence

__all__ = ["main"]


def main(args: Sequence[str] | None = None) -> None:
    """Run the command on `args`, or on the command line, and exit with its status."""
    try:
        # Imported here, so that Ctrl-C during start-up is quiet too.
        from quayquake.cli.app import app

        app(args, prog_name="quayquake")
    except KeyboardInterrupt:
        sys.exit(130)

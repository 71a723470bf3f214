"""`python -m quayquake` is the `quayquake` command."""

from quayquake.cli import main

if __name__ == "__main__":
    main()

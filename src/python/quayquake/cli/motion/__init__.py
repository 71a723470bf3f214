"""`quayquake motion`: the group of commands that make design motions."""

import typer

from quayquake.cli.motion import amplification, ground, level2, synthetic
from quayquake.cli.reading import ReadingCommand

COMMANDS = (
    amplification.ratio,
    amplification.hv,
    amplification.shift,
    amplification.empirical,
    amplification.convert,
    amplification.level1,
    level2.level2,
    synthetic.synthetic,
    ground.waves,
    ground.along,
    ground.strain,
    ground.uplift,
    ground.attenuation,
)

group = typer.Typer(
    help="Design motions, and the site amplification that they need.",
    no_args_is_help=True,
    rich_markup_mode=None,
)
for _function in COMMANDS:
    group.command(cls=ReadingCommand)(_function)

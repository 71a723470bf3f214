"""`quayquake demo`."""

from pathlib import Path
from typing import Final

import quayquake as qq
from quayquake.cli import messages, options
from quayquake.cli.critical import critical_table
from quayquake.cli.layout import Line
from quayquake.cli.output import Output, writable
from quayquake.cli.verify import probability_table, simulate, verdict_table

_PAGE: Final = Path("demo-output", "report.html")
_TITLE: Final = "Example: two walls on made-up ground, under synthetic motions"
_SEED: Final = 1


def demo(
    as_json: options.Json = False,
    out: options.Out = None,
    plot: options.Plot = None,
    threads: options.Threads = None,
) -> None:
    """The whole job on the packaged examples, from the bedrock up.

    It writes its report to demo-output/report.html. The rows of --json and --out are the verdicts.
    """
    from quayquake import examples
    from quayquake.files.uncertain import read_uncertain
    from quayquake.report.page.render import noting
    from quayquake.report.page.verification import Chance, Job, write_job

    output = Output(as_json, out, plot)
    walls = [qq.read_facility(path) for path in examples.BEDROCK_WALLS]
    motions = list(examples.motions(bedrock=True).values())
    variables = [read_uncertain(examples.BEDROCK_UNCERTAIN, wall) for wall in walls]

    notes: list[str] = []
    with noting(notes):
        failure = qq.critical_coefficient(walls, threads=threads)
        verdicts = qq.verify(motions, walls, motion_at="bedrock", threads=threads)
        chances = simulate(
            motions, walls, variables, samples=500, seed=_SEED, motion_at="bedrock", threads=threads
        )

    steps = {
        "1. Critical coefficient: the kh at which each wall first fails": critical_table(failure),
        "2. Verdicts from bedrock: a wall is damaged if the acting kh reaches it": verdict_table(
            verdicts
        ),
        "3. Probability of damage by one of these motions, with uncertain wall and ground": (
            probability_table(chances)
        ),
    }
    text = [Line("Two example walls, on made-up ground, under synthetic motions at the bedrock.")]
    for title, table in steps.items():
        text += [Line(""), Line(title, "bold cyan"), Line(""), *table.lines()]
    text += [Line(""), Line("`quayquake init DIR` writes these inputs as files to edit.")]
    try:
        found = [Chance.of(each) for each in chances]
        job = Job(motions, walls, {"motion_at": "bedrock"}, verdicts, variables, found, _SEED)
        write_job(job, writable(_PAGE, ()), _TITLE, notes, len(walls))
        text.append(Line(f"The report of this job is {_PAGE}: open it in a browser."))
    except qq.InputError as error:
        messages.say(f"warning: the demo goes on without its report: {error}", "yellow")
    output.emit(verdict_table(verdicts), [*walls, verdicts, motions, *chances], text)

"""Times quayquake against its peers, and keeps the figures of a run.

A benchmark is a test in `bench/test_*.py` that takes the fixture `scoreboard`:

    def test_filter(scoreboard):
        answers = scoreboard.race(
            "Filter 1,000 records",
            ours=lambda: qq.filter_peaks(records, dt=0.01).peak,
            peers={"pyFFTW": pyfftw_loop, "SciPy": scipy_batch},
            targets={"pyFFTW": 2},  # at least twice as fast
        )
        np.testing.assert_allclose(answers["ours"], answers["pyFFTW"], rtol=1e-10)

    def test_memory(scoreboard):
        scoreboard.figure("Memory of verify", megabytes, "MB", at_most=200)

A test has at most one race, and any number of figures. Everything runs on one thread unless a call
says `threads=`. Answers that disagree fail the test. A missed target does not, since it may be the
machine's doing: the table that ends the run says "missed". The same rows are saved in
`build/bench.json`.
"""

import gc
import math
from dataclasses import dataclass
from time import perf_counter

#: A quick function is called again and again for this long in each round.
TURN_SECONDS = 0.05


@dataclass(frozen=True)
class Row:
    """One figure. In a race it is the peer's time over ours; `spread` is its range by round."""

    work: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None
    peer: str = ""
    our_seconds: float | None = None
    peer_seconds: float | None = None
    spread: tuple[float, float] | None = None

    @property
    def met(self):
        """Whether the target is met; None without one."""
        if self.at_least is None and self.at_most is None:
            return None
        high_enough = self.at_least is None or self.value >= self.at_least
        return high_enough and (self.at_most is None or self.value <= self.at_most)


def turn(function):
    """The least time of one call, in seconds."""
    gc.collect()
    best, end = math.inf, perf_counter() + TURN_SECONDS
    while (start := perf_counter()) < end or best == math.inf:
        function()
        best = min(best, perf_counter() - start)
    return best


class Scoreboard:
    """What a benchmark reports to. `benchmark` gives pytest-benchmark's fixture when called."""

    def __init__(self, rows, benchmark):
        self._rows = rows
        self._benchmark = benchmark

    def race(self, work, *, ours, peers=None, targets=None, rounds=7):
        """Time `ours` and each of `peers`, which take no arguments, and return their answers.

        The answers, keyed by "ours" and the peers' names, come from a first call that is not timed.
        Then all take turns for `rounds` rounds, so that a busy spell of the machine slows them
        alike, and the best time of each counts. `targets` gives the least ratio wanted against a
        peer. With no peers, the row is our time alone.
        """
        peers, targets = peers or {}, targets or {}
        if unknown := targets.keys() - peers.keys():
            raise KeyError(f"targets name no peer: {sorted(unknown)}")
        runners = {**peers, "ours": ours}
        answers = {name: function() for name, function in runners.items()}
        times = {name: [] for name in runners}

        def play_round():
            for name, function in runners.items():
                times[name].append(turn(function))

        # pytest-benchmark times one more call of ours after each round, which lets its options
        # save our times and compare them between versions.
        self._benchmark().pedantic(ours, setup=play_round, rounds=rounds)
        our_best = min(times["ours"])
        if not peers:
            self._rows.append(Row(work, our_best, "s", our_seconds=our_best))
        for name in peers:
            by_round = [
                theirs / own for theirs, own in zip(times[name], times["ours"], strict=True)
            ]
            self._rows.append(
                Row(
                    work,
                    min(times[name]) / our_best,
                    "x",
                    at_least=targets.get(name),
                    peer=name,
                    our_seconds=our_best,
                    peer_seconds=min(times[name]),
                    spread=(min(by_round), max(by_round)),
                )
            )
        return answers

    def ratio(self, work, peer, our_seconds, peer_seconds, *, at_least=None):
        """Record a race that the benchmark timed itself."""
        times = float(our_seconds), float(peer_seconds)
        self._rows.append(Row(work, times[1] / times[0], "x", at_least, None, peer, *times))

    def figure(self, work, value, unit="", *, at_least=None, at_most=None):
        """Record a figure that the benchmark measured itself, with its target if it has one."""
        self._rows.append(Row(work, float(value), unit, at_least, at_most))


def _number(value):
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _duration(seconds):
    if seconds is None:
        return ""
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "us")
    return f"{_number(seconds * scale)} {unit}"


def cells(row):
    """A row as text, under the headings of `table`."""
    limits = ((">=", row.at_least), ("<=", row.at_most))
    return (
        row.work,
        row.peer,
        _duration(row.our_seconds),
        _duration(row.peer_seconds),
        f"{_number(row.value)} {row.unit}",
        " to ".join(map(_number, row.spread or ())),
        ", ".join(f"{sign} {limit:,g}" for sign, limit in limits if limit is not None),
        {True: "met", False: "missed", None: ""}[row.met],
    )


def table(rows):
    """The rows as lines of text."""
    lines = [("work", "peer", "ours", "theirs", "result", "by round", "target", "")]
    lines += map(cells, rows)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    layout = "  ".join(
        f"{{:{side}{width}}}" for side, width in zip("<<>>>>><", widths, strict=True)
    )
    return [layout.format(*line).rstrip() for line in lines]

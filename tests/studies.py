"""Small studies for tests, in a module that spawned workers can import."""

import json
import os
import signal
from contextlib import suppress
from pathlib import Path

import numpy as np
from scipy import stats

import quayquake as qq
from packaged import wall
from quayquake._base import runtime
from quayquake.study.spec import Study

FRICTION = {"distribution": "normal", "bias": 1.06, "cov": 0.15}
SCALE = {"distribution": "lognormal", "mean": 1.0, "cov": 0.25}


def records(count=3, length=2000):
    time = np.arange(length) * 0.01
    shape = np.sin(np.pi * time / time[-1])
    return [
        qq.Record(90 * shape * np.sin((4 + i) * time), 0.01, name=f"r{i}") for i in range(count)
    ]


def study(**changes):
    """Three cases of 100 samples, each of which has its own search for a circle."""
    keys = {
        "facilities": wall(),
        "records": records(),
        "uncertain": {"friction": FRICTION, "motion.scale": SCALE},
        "samples": 100,
        "seed": 1,
        "sweep": {"width": [10.0, 12.0, 14.0]},
    }
    return Study(**keys | changes)


def long_study(**changes):
    """Many quick parts: 8 cases of 3 parts, in which only the motion is uncertain."""
    keys = {"uncertain": {"motion.scale": SCALE}, "sweep": {"width": np.linspace(10, 14, 8)}}
    return study(**keys | {"samples": 17_000} | changes)


def contents(folder):
    """Every file of a folder, as bytes."""
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def parts(folder):
    return sorted(Path(folder).glob("part-*.parquet"))


class Witness:
    """A distribution that notes each time it arrives in a process, and each time it is used there.

    If `fatal`, it also kills the first other process that uses it.
    """

    def __init__(self, folder, *, fatal=False):
        self.folder, self.fatal, self.home = Path(folder), fatal, os.getpid()

    def __setstate__(self, state):
        vars(self).update(state)
        self._note("arrived")

    def _note(self, event):
        if os.getpid() != self.home:
            with (self.folder / "log").open("a") as log:
                log.write(json.dumps([event, os.getpid(), runtime.instruction_set()]) + "\n")

    def ppf(self, q):
        self._note("used")
        if self.fatal and os.getpid() != self.home:
            with suppress(FileExistsError):
                (self.folder / "killed").touch(exist_ok=False)
                os.kill(os.getpid(), signal.SIGKILL)
        return stats.norm.ppf(q, 0.6, 0.08)

    def seen(self, event):
        """The process and the instruction set of each such event."""
        rows = map(json.loads, (self.folder / "log").read_text().splitlines())
        return [(pid, isa) for what, pid, isa in rows if what == event]


def witnessed(folder, *, fatal=False, **changes):
    """A study of eight parts, and its witness."""
    witness = Witness(folder, fatal=fatal)
    keys = {"uncertain": {"friction": witness}, "sweep": {"width": np.linspace(10, 14, 8)}}
    return study(**keys | {"samples": 24} | changes), witness


def stored_study():
    """The inputs of tests/data/study-format-1, in numbers that every machine makes alike."""
    sand = {"unit_weight": 18, "saturated_unit_weight": 20, "friction_angle": 35}
    quay = {"name": "岸壁", "crown": 3, "seabed": -8, "base": -8, "width": 9, "unit_weight": 21}
    quay |= {"friction": 0.6, "front_water": 0, "site": {"t_back": 0.8, "t_under": 0.4}}
    quay |= {"backfill": [sand], "foundation": [sand | {"bottom": -30, "cohesion": 40}]}
    waves = [qq.Record(([90.0] * n + [-90.0] * n) * 4, 0.01, name=f"wave {n}") for n in (40, 70)]
    uncertain = {"friction": FRICTION, "motion.scale": stats.uniform(0.5, 1.0)}
    sweep = {"formula": ["gravity", "noda"]}
    return Study(waves, qq.facility(quay), uncertain, samples=40, seed=7, sweep=sweep)

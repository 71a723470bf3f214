"""Runs every vectorised kernel once, and prints the instruction set and the answers as JSON."""

import json

import numpy as np

import quayquake as qq
from quayquake import examples
from quayquake._base import runtime
from quayquake.site.cycles import effective_cycles


def answers():
    time = 0.02 * np.arange(400)
    record = qq.Record(150 * np.sin(2 * time**2) * np.sin(np.pi * time / 8), 0.02)
    names = "caisson", "sheet-pile"
    walls = [qq.read_facility(examples.FOLDER / f"{name}.toml") for name in names]
    ground = qq.read_profile(examples.FOLDER / "caisson-profile.csv")
    slope = qq.read_section(examples.FOLDER / "slopes" / "acads_1a.toml")
    return {
        "filter": qq.filter_peaks(record).peak,
        "single filter": qq.filter_peaks(record, precision="single").peak,
        "filtered record": qq.apply_filter(record, "gravity").acc.max(),
        "spectrum": qq.response_spectrum(record, [0.3, 1]).sd,
        "sliding": qq.sliding_displacement(record, 0.05).displacement_cm,
        "site": qq.site_response(record, ground).pga,
        "cycles": effective_cycles(record),
        "slope": qq.slip_circle(slope).factor_of_safety,
        "walls": qq.critical_coefficient(walls).kh,
    }


if __name__ == "__main__":
    lists = {name: np.asarray(value).tolist() for name, value in answers().items()}
    print(json.dumps({"instruction_set": runtime.instruction_set(), "answers": lists}))

"""Sound files of every kind that quayquake reads. All are made up."""

import json
import os
import shutil
import tomllib
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from quayquake import Record, examples, files
from quayquake.files import amplifications, movement, profile_tables, uncertain
from quayquake.files.records.write import write_record

ACC = (120 * np.sin(0.3 * np.arange(100)) * np.hanning(100)).round(3)


def _wrapped(values, width, form):
    rows = (values[i : i + width] for i in range(0, len(values), width))
    return "".join("".join(map(form.format, row)) + "\n" for row in rows)


def knet(acc):
    """A K-NET file at 100 samples a second."""
    counts = (acc * 8388608 / 2000).round().astype(int)
    peak = np.abs(counts - counts.mean()).max() * 2000 / 8388608
    head = {
        "Origin Time": "2001/01/01 00:00:00", "Lat.": 35.0, "Long.": 139.0, "Depth. (km)": 10,
        "Mag.": 6.0, "Station Code": "XXX001", "Station Lat.": 35.1, "Station Long.": 139.1,
        "Station Height(m)": 5, "Record Time": "2001/01/01 00:00:15", "Sampling Freq(Hz)": "100Hz",
        "Duration Time(s)": acc.size // 100, "Dir.": "N-S", "Scale Factor": "2000(gal)/8388608",
        "Max. Acc. (gal)": f"{peak:.3f}", "Last Correction": "2001/01/01 00:00:00", "Memo.": "",
    }  # fmt: skip
    lines = "".join(f"{key:18}{value}\n" for key, value in head.items())
    return lines + _wrapped(counts.tolist(), 8, "{:8d} ")


def _rows(form):
    return "".join(form.format(t=i / 100, a=a, n=i + 1) + "\n" for i, a in enumerate(ACC))


RECORDS = {
    "knet.NS": knet(ACC),
    "peer.AT2": "PEER NGA STRONG MOTION DATABASE RECORD\nMade up, 1/1/2001, Port, 90\n"
    "ACCELERATION TIME SERIES IN UNITS OF G\nNPTS=  100, DT=   .0100 SEC\n"
    + _wrapped(ACC / 980, 5, "{:15.7E}"),
    "jma.csv": "SITE CODE= 000 Port\nLAT.= 35.0\nLON.= 139.0\nSAMPLING RATE= 100Hz\nUNIT  = gal\n"
    "INITIAL TIME = 2001 01 01 00 00 00\n NS, EW, UD\n" + _rows("{a},{a},{a}"),
    "shake.eq": '"Total No. of Points",100,"DT",0.01\n' + _wrapped(ACC / 980, 8, "{:10.6f}"),
    "plain.csv": "time (s),acc (gal)\n" + _rows("{t},{a}"),
    "japanese.txt": "港の記録\n番号\t時刻（s）\t加速度（gal）\n" + _rows("{n}\t{t}\t{a}"),
    "commas.csv": "time (s);acc (gal)\n" + _rows("{t};{a}").replace(".", ","),
    "fortran.dat": "unit: gal\n  100  0.01\n" + _wrapped(ACC, 6, "{:11.4E}").replace("E", "D"),
}
WRITTEN = {
    "curves.csv": (profile_tables.read_curves, "strain,G/G0,damping\n1e-6,1,0.01\n1e-2,0.2,0.2\n"),
    "chart.csv": (files.read_chart, "acceleration (gal),equivalent N\n50,3\n200,12\n500,20\n"),
    "strength.csv": (files.read_cyclic_strength, "cycles,stress ratio\n5,0.3\n20,0.2\n50,0.17\n"),
    "waves.csv": (movement.read_dispersion, "frequency_hz,velocity\n0.2,2000\n1,600\n5,200\n"),
    "patches.csv": (
        movement.read_dislocations,
        "east,north,top,length,width,strike,dip,rake,slip\n0,0,2,30,15,10,45,90,2\n",
    ),
    "formula.toml": (files.read_formula, 'base = "gravity"\nk1 = 1.6\ncorner_hz = 1.2\nc = 9.0\n'),
    "factors.toml": (files.read_design_factors, "[level1.sliding]\nadjustment = 1.1\n"),
    "profile.toml": (
        files.read_profile,
        "water_table = 1.0\n[[layers]]\nthickness = 5.0\nunit_weight = 18.0\nvs = 150.0\n"
        "[[layers]]\nthickness = 0.0\nunit_weight = 20.0\nvs = 400.0\n",
    ),
}


def samples(folder):
    """Fill `folder`, and return each file's path with its reader."""
    shutil.copytree(examples.FOLDER, folder, dirs_exist_ok=True)
    for name in ("records/synthetic", "bedrock/bedrock"):
        for i in range(1, 5):
            write_record(Record(ACC * i, 0.01), folder / f"{name}-{i}.csv")
    wall = files.read_facility(folder / "caisson.toml")
    readers = {
        "amplification-port.csv": files.read_amplification,
        "amplification-relation.csv": amplifications.read_relation,
        "boring.csv": files.read_borings,
        "cases.csv": files.read_cases,
        "study.toml": files.read_study,
        "uncertain.toml": partial(uncertain.read_uncertain, facility=wall),
        "variants.toml": files.read_variants,
        "walls.csv": files.read_facilities,
        "caisson.json": files.read_facility,
    }
    for pattern, read in {
        "*-profile.csv": files.read_profile,
        "caisson*.toml": files.read_facility,
        "block-wall.toml": files.read_facility,
        "*-pile.toml": files.read_facility,
        "slopes/*water*.toml": files.read_section,
        "scenarios/*.toml": files.read_scenario,
    }.items():
        readers |= {path.relative_to(folder): read for path in sorted(folder.glob(pattern))}
    keys = tomllib.loads((folder / "caisson.toml").read_text("utf-8"))
    (folder / "caisson.json").write_text(json.dumps(keys, indent=1))
    records = {name: (files.read_records, text) for name, text in RECORDS.items()}
    for name, (read, text) in (WRITTEN | records).items():
        (folder / name).write_text(text, "utf-8")
        readers[name] = read
    for name, read in (("plain", files.read_records), ("walls", files.read_facilities)):
        frame = pd.read_csv(folder / f"{name}.csv", comment="#")
        frame.to_excel(folder / f"{name}.xlsx", index=False)
        readers[f"{name}.xlsx"] = read
    return [(folder / name, read) for name, read in readers.items()]


def real_records(folder):
    """Copies of the smallest real record in each format, if QUAYQUAKE_TEST_DATA names them."""
    data, found = os.environ.get("QUAYQUAKE_TEST_DATA"), []
    for kind in sorted(Path(data, "records").glob("*/")) if data else ():
        paths = [path for path in sorted(kind.iterdir()) if path.is_file() and path.suffix != ".md"]
        if paths:
            path = min(paths, key=lambda path: path.stat().st_size)
            copy = shutil.copyfile(path, folder / f"{kind.name}-{path.name}")
            found.append((copy, files.read_records))
    return found

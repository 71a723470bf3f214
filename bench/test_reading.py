"""Reading K-NET files against ObsPy, told the format, and JMA files against NumPy and pandas."""

import warnings

import numpy as np
import pandas as pd

import quayquake as qq

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import obspy

HEADER = """\
Origin Time       2020/01/01 00:00:00
Lat.              35.0
Long.             140.0
Depth. (km)       30
Mag.              7.0
Station Code      TST001
Station Lat.      35.5000
Station Long.     140.5000
Station Height(m) 5
Record Time       2020/01/01 00:00:20
Sampling Freq(Hz) 100Hz
Duration Time(s)  120
Dir.              N-S
Scale Factor      3920(gal)/6182761
Max. Acc. (gal)   {:.3f}
Last Correction   2020/01/01 00:00:05
Memo.
"""


def knet_text(seed):
    """Two minutes of counts: an offset, and noise under an envelope."""
    time = np.arange(12000) / 1500
    noise = np.random.default_rng(seed).normal(0, 1e5, time.size)
    counts = (2500 + noise * time**2 * np.exp(-2 * time)).astype(int)
    peak = np.abs(counts - counts.mean()).max() * 3920 / 6182761
    return HEADER.format(peak) + (("%8d " * 8 + "\n") * 1500) % tuple(counts.tolist())


def test_knet(scoreboard, tmp_path):
    texts = [knet_text(seed) for seed in range(50)]
    paths = [tmp_path / f"TST{i:04}.NS" for i in range(1000)]
    for i, path in enumerate(paths):
        path.write_text(texts[i % len(texts)])

    def with_obspy():
        traces = (obspy.read(str(p), format="KNET", check_compression=False)[0] for p in paths)
        return [(t.data - t.data.mean()) * (100 * t.stats.calib) for t in traces]

    answers = scoreboard.race(
        "Read 1,000 K-NET files of 12,000",
        ours=lambda: [record.acc for record in qq.read_records(tmp_path)],
        peers={"ObsPy": with_obspy},
        targets={"ObsPy": 5},
        rounds=2,
    )
    for ours, theirs in zip(answers["ours"], answers["ObsPy"], strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-12)


def test_jma(scoreboard, tmp_path):
    path = tmp_path / "jma.csv"
    head = "SITE CODE= 000港町\n LAT.= 35\n LON.= 140\n SAMPLING RATE= 100Hz\n UNIT  = gal\n"
    head += "INITIAL TIME = 2020 01 01 00 00 00\n NS,EW,UD"
    values = np.random.default_rng(1).normal(0, 20, (30000, 3))
    np.savetxt(path, values, "%.3f", ",", header=head, comments="", encoding="cp932")
    answers = scoreboard.race(
        "Read a JMA file of 3 × 30,000",
        ours=lambda: qq.read_record(path, component="NS").acc,
        peers={
            "NumPy": lambda: np.loadtxt(path, delimiter=",", skiprows=7, encoding="cp932")[:, 0],
            "pandas": lambda: pd.read_csv(path, skiprows=6, encoding="cp932").iloc[:, 0],
        },
    )
    for answer in answers.values():
        np.testing.assert_allclose(answer, answers["ours"], rtol=1e-14)

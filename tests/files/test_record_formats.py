import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quayquake import InputError, InputWarning, _core, read_record, read_records

#: Each format's file, and a component of it.
REAL = {
    "smc": ("smc/0111a.smc", "360"),
    "csmip": ("csmip/CE58667.V2", "H1"),
    "csmip83": ("csmip/ce36456p_CE36456.V2", "90"),
    "cosmos": ("cosmos/*.V2c", "BNZ"),
    "esm": ("esm/*.ASC", "HNE"),
    "knet": ("knet/*.NS", "NS"),
    "jma": ("jma/AA06EA01.csv", "EW"),
    "peer": ("peer/NIS090.AT2", "090"),
    "shake": ("shake91/DIAM.ACC", "H1_90"),
}


@pytest.fixture
def edited(data, tmp_path):
    """Reads a real file after a change to its bytes."""

    def read(kind, change=bytes, component=None):
        pattern, usual = REAL[kind]
        path = tmp_path / "quake"
        path.write_bytes(change(next((data / "records").glob(pattern)).read_bytes()))
        return read_record(path, component=component or usual)

    return read


@pytest.mark.parametrize("kind", ["smc", "csmip", "csmip83", "cosmos", "esm"])
def test_a_file_cut_anywhere_is_refused(edited, kind):
    for share in (0.002, 0.01, 0.1, 0.4, 0.6, 0.99):
        with pytest.raises(InputError, match="quake"):
            edited(kind, lambda b, share=share: b[: int(share * len(b))])
    with pytest.raises(InputError, match="cut"):
        edited(kind, lambda b: b.rstrip(b"\x1a\r\n ").rpartition(b"\n")[0] + b"\n")


@pytest.mark.parametrize("kind", ["smc", "esm"])
@pytest.mark.parametrize("lost", [1, 2, 3, 5])
def test_a_cut_last_number_is_refused(edited, kind, lost):
    with pytest.raises(InputError, match=r"line \d+"):
        edited(kind, lambda b: b.rstrip()[:-lost])


@pytest.mark.parametrize("kind", ["smc", "csmip", "cosmos", "esm", "knet", "jma"])
def test_the_general_reader_gives_the_same_bits_as_the_scanner(edited, monkeypatch, kind):
    quick = edited(kind)
    monkeypatch.setattr(_core, "scan_numbers", lambda *_: None)
    assert np.array_equal(edited(kind).acc, quick.acc)


@pytest.mark.parametrize(
    ("kind", "old", "new", "cause"),
    [
        ("smc", b"2 CORRECTED ACCELEROGRAM", b"3 VELOCITY", "expected acceleration"),
        ("smc", b"2 CORRECTED ACCELEROGRAM", b"4 DISPLACEMENT", "expected acceleration"),
        ("cosmos", b"acceleration", b"velocity", "expected acceleration"),
        ("cosmos", b"units=cm/sec2", b"units=cm/sec", "expected acceleration"),
        ("csmip", b"points of accel", b"points of veloc", "expected acceleration"),
        ("esm", b": ACCELERATION", b": VELOCITY", "expected acceleration"),
        ("esm", b": ACCELERATION", b": DISPLACEMENT", "expected acceleration"),
        ("esm", b": ACCELERATION", b": ACCELERATION RESPONSE SPECTRUM", "expected acceleration"),
        ("jma", b"gal(cm/s/s)", b"cm/s", "expected acceleration"),
        ("smc", b"0.2000000E+03", b"0.1700000E+39", "no sampling rate"),
        ("smc", b" 1.5057E+0", b" 1.700E+38", "sample 1 is marked as missing"),
        ("cosmos", b"       5.000000", b"       0.005000", "lasts 210 s"),
        ("esm", b"\n-0.000001", b"\nNaN", "line 67.*NaN"),
        ("knet", b"    2592", b"    25x2", "line 18.*25x2"),
        ("jma", b"-0.035,0.011,", b"-0.035,,", "line 9.*empty"),
    ],
)
def test_refusals(edited, kind, old, new, cause):
    with pytest.raises(InputError, match=f"quake.*{cause}"):
        edited(kind, lambda b: b.replace(old, new))


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("a.VT2", "PEER\nA, 090\nVELOCITY TIME SERIES IN UNITS OF CM/S\nNPTS= 3, DT= .01 SEC\n"),
        ("a.DT2", "PEER\nA, 090\nDISPLACEMENT TIME SERIES IN UNITS OF CM\nNPTS= 3, DT= .01 SEC\n"),
        ("a.txt", "速度波形\n"),
        ("a.vel", ""),
    ],
)
def test_other_quantities_in_text(tmp_path, name, title):
    (tmp_path / name).write_text(f"{title}1.5\n-2.5\n0.5\n", "utf-8")
    with pytest.raises(InputError, match="expected acceleration"):
        read_record(tmp_path / name, dt=0.01, unit="gal")


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        ("smc", b"      6001", b"1000000000"),
        ("csmip", b"7500 points", b"1000000000 points"),
        ("cosmos", b"42000 acc", b"1000000000 acc"),
        ("esm", b"13876", b"1000000000"),
        ("knet", b"(s)  138", b"(s)  10000000"),
        ("peer", b"4096 ", b"1000000000 "),
        ("shake", b",2000,", b",1000000000,"),
    ],
)
def test_a_billion_samples_allocate_nothing(edited, kind, old, new):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="1,000,000,000 samples; expected at most"):
            edited(kind, lambda b: b.replace(old, new, 2))
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


def test_a_peak_unlike_the_headers_is_doubted(edited):
    with pytest.warns(InputWarning, match="header says 204.4"):
        edited("smc", lambda b: b.replace(b"104.4", b"204.4"))


def test_channels_of_one_name_are_told_apart(edited):
    second = edited("csmip", lambda b: b.replace(b" H2", b" H1"), "H1 #3")
    assert second.pga == pytest.approx(26.41128)


COLUMNS = np.column_stack([k * np.sin(0.05 * np.arange(200) + k) for k in (90, 70, 50)]).round(3)


@pytest.mark.parametrize(
    "title", ["F-1234,2011/03/11 14:46,ONAHAMA-G", "S-252 八戸港", "NS,EW,UD", "Some quay"]
)
@pytest.mark.filterwarnings("ignore:.*Gal is assumed")
def test_port_records(tmp_path, title):
    path = tmp_path / "port.csv"
    np.savetxt(path, COLUMNS, "%.3f", ",", header=title, comments="", encoding="cp932")
    with pytest.warns(InputWarning, match="port record.*100 Hz"):
        record = read_record(path, component="EW")
    assert (record.dt, record.acc.tolist()) == (0.01, COLUMNS[:, 1].tolist())
    with pytest.warns(InputWarning) as caught:
        records = read_records(path, dt=0.02, unit="gal")
    assert [(r.name, r.dt) for r in records] == [("port.csv:NS", 0.02), ("port.csv:EW", 0.02)]
    assert "100 Hz" not in str([w.message for w in caught])


def test_a_whole_archive_says_what_was_left_out(data):
    with pytest.raises(InputError, match=r"subfolders.*folder/\*\*"):
        read_records(data / "records")
    with pytest.raises(InputError, match=r"(?s)ChiChi.txt.*KJM-000.*elcentro.dat.*MYG004"):
        read_records(data / "records/**")
    with pytest.warns(InputWarning) as caught:
        records = read_records([data / "records/**", data / "records/smc"], skip_bad=True)
    said = " ".join(str(warning.message) for warning in caught)
    for name in ("README.md", "expected.csv", "example.out", "V2:Up", "V2c", "NS1", "repeats"):
        assert name in said
    assert {"0111a.smc", "CE58667.V2:H2", "DIAM.ACC"} <= {record.name for record in records}


def test_an_esm_sensor_at_depth_is_left_out(data, tmp_path):
    text = next((data / "records/esm").iterdir()).read_text()
    (tmp_path / "deep.ASC").write_text(text.replace("DEPTH_M: 0.0", "DEPTH_M: 40"))
    with pytest.raises(InputError, match="borehole"):
        read_records(tmp_path)


@given(st.lists(st.floats(-1e6, 1e6)), st.sampled_from(["%9.0f ", "%.6f\n", " %+.7E"]))
def test_the_scanner_rounds_as_python_does(values, form):
    words = [form % value for value in values if abs(value) > 1e-9]
    found = _core.scan_numbers("".join([*words, "\n"]).encode(), 0, 0, len(words))
    assert found.tolist() == [float(word) for word in words]


@pytest.mark.parametrize(
    ("text", "columns"),
    [(x, 0) for x in (b"", b"1 2", b"1.2.3\n", b"-\n", b"1e\n", b"1e99\n", b"1 2 3 4 5\n")]
    + [(x, 2) for x in (b"1\n", b"1,\n", b"1,2,3\n", b"1,\n2\n", b"1234567890123456,1\n")],
)
def test_the_scanner_declines_what_is_not_clean(text, columns):
    assert _core.scan_numbers(text, 0, columns, 4) is None

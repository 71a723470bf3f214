import numpy as np
import pytest

import quayquake as qq
from quayquake.files.amplifications import read_amplification, read_relation, write_amplification
from quayquake.motion.amplification import Amplification


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "site.csv").write_text(text, encoding)
        return tmp_path / "site.csv"

    return save


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("frequency_hz,factor\n0.5,2\n2,3.5\n", "utf-8-sig"),
        ("Port A\nAmplification;Frequency (Hz)\n2;0,5\n3,5;2\n", "utf-16"),
        ("周波数(Hz),サイト増幅特性\n0.5,2\n2,3.5\n", "cp932"),
        ("period (s),H/V\n0.5,3.5\n2,2\n", "utf-8"),
        ("  0.000E+00  0.000E+00\n  0.500E+00  0.200E+01\n  0.200E+01  0.350E+01\n", "utf-8"),
    ],
)
def test_forms_of_one_table(saved, text, encoding):
    table = read_amplification(saved(text, encoding))
    assert (table.frequency_hz.tolist(), table.factor.tolist()) == ([0.5, 2], [2, 3.5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("frequency,factor\n1,2\n2,0\n", "line 3: the factor is 0"),
        ("frequency,factor\n1,2\n2,\n3,1\n", "line 3: column 'factor' is empty"),
        ("frequency,factor\n1,2\n2,1\n2,3\n3,1\n", "line 4: the frequency is 2, after 2"),
        ("frequency,factor\n-1,2\n2,1\n", "line 2: the frequency is -1"),
        ("frequency,factor\n1,2\n", "two or more rows"),
        ("frequency (kHz),factor\n1,2\n2,1\n", "unit"),
        ("frequency,factor (dB)\n1,2\n2,1\n", "unit"),
        ("time (s),acc (gal)\n1,2\n2,1\n", "expected a column 'frequency_hz'"),
        ("1 2 3\n2 3 4\n", "3 cells under no header"),
    ],
)
def test_a_fault_is_named(saved, text, message):
    with pytest.raises(qq.InputError, match=message):
        read_amplification(saved(text))


def test_every_digit_is_read_back(tmp_path):
    rng = np.random.default_rng(1)
    table = Amplification(np.cumsum(rng.random(50)), rng.lognormal(0, 8, 50))
    write_amplification(table, tmp_path / "a.csv")
    assert read_amplification(tmp_path / "a.csv").to_frame().equals(table.to_frame())


def test_coefficients_are_found_by_name(saved):
    found = read_relation(saved("B,A,frequency (Hz)\n-0.5,0.1,10\n-0.2,0.3,1\n"))
    assert [x.tolist() for x in found] == [[1, 10], [0.3, 0.1], [-0.2, -0.5]]

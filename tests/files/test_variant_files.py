import pytest

import quayquake as qq
from quayquake.files.formulas import write_formula
from quayquake.files.variants import read_variants

GRAVITY = qq.Formula.named("gravity")


def read(tmp_path, text, name="mine.toml", encoding="utf-8"):
    (tmp_path / name).write_text(text, encoding=encoding)
    return read_variants(tmp_path / name)


def test_lists_and_ranges_make_a_grid_under_common_keys(tmp_path):
    found = read(
        tmp_path,
        """base = "gravity"
        [[variant]]
        c = [5, 9]
        k0 = {from = 0, to = 0.03, count = 4}
        [[variant]]
        filter = {corner_hz = 2, s = 0.1, c = 3}
        [[variant]]
        base = "noda"
        """,
    )
    assert [(f.filter.c, f.k0) for f in found[:8]] == [
        (c, k0) for c in (5, 9) for k0 in (0, 0.01, 0.02, 0.03)
    ]
    assert found[1].name == "gravity c=5 k0=0.01"
    assert found[8:] == [
        GRAVITY.replace(name="mine 2", filter=qq.Filter(2, 0.1, 3)),
        qq.Formula.named("noda"),
    ]


def test_a_formula_file_is_one_variant(tmp_path):
    write_formula(mine := GRAVITY.replace(name="own", s=0.2), tmp_path / "a.toml")
    assert read_variants(tmp_path / "a.toml") == [mine]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("name,base,corner_hz,k1,Notes\n1,gravity,1.5,,new\n,gravity,,1.25,\n", "utf-8"),
        ("Trials\nName;Base;corner_hz (Hz);k1\n1;gravity;1,5;\n\n;gravity;;1,25\n", "utf-16"),
    ],
)
def test_a_spreadsheet_has_a_variant_in_each_row(tmp_path, text, encoding):
    assert read(tmp_path, text, "v.csv", encoding) == [
        GRAVITY.replace(name="1", corner_hz=1.5),
        GRAVITY.replace(name="gravity k1=1.25", k1=1.25),
    ]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("v.toml", "variant = 3", r"expected \[\[variant\]\] tables"),
        ("v.toml", "[[variant]]\nbase='noda'\n[[variant]]\nk1=2", "variant 2: corner_hz is miss"),
        ("v.toml", "base='noda'\nk11=[1,2]", "did you mean 'k1'"),
        ("v.toml", "base='noda'\nc={from=1,to=2,count=1}", "c.count is 1"),
        ("v.json", '{"base": "noda", "name": ["a", "b"]}', "name cannot be varied"),
        ("v.csv", "base,c,k11\nnoda,2,1\n", "line 2: k11 is not a key"),
        ("v.csv", "base,c\nnoda,2\nnoda,x\n", "line 3: c is 'x'"),
        ("v.csv", "base,allowable_cm (m)\nnoda,0.1\n", "expected cm"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, name, text, message):
    with pytest.raises(qq.InputError, match=f"{name}.*{message}"):
        read(tmp_path, text, name)

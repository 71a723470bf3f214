import pytest

from quayquake import InputError
from quayquake._base.cells import plain_lines
from quayquake._base.headings import Column
from quayquake._base.table import parse_table

THICKNESS = Column("thickness", "thickness|層厚", {"m": 1.0, "cm": 0.01})
WEIGHT = Column("unit weight", "unitweight|単位体積重量", {"kn/m3": 1.0, "t/m3": 9.8})


def table(text):
    return parse_table(plain_lines(text), "f", [THICKNESS, WEIGHT])


@pytest.mark.parametrize(
    "text",
    [
        "soil,thickness,unit_weight\nsand,2.5,19.6\nclay,4,9.8\n",
        "Boring 3\nRows,2\n\nsoil;Thickness [cm];Unit weight\nsand;250;19,6\n;;\nclay;400;9,8;\n",
        '土質,"層厚\n（ｍ）",単位体積重量(t/m³)\nsand,２．５,2\nclay,4,1\n',
        "soil\tunit weight\tthickness\n\tt/m3\tm\nsand\t2\t2.5\nclay\t1\t4\n",
        "soil thickness (m) unit_weight\nsand 0.25D+01 19.6\nclay 4. 9.8\n",
    ],
)
def test_twins_of_one_profile(text):
    found = table(text)
    assert found.quantity(THICKNESS) == pytest.approx([2.5, 4])
    assert found.quantity(WEIGHT) == pytest.approx([19.6, 9.8])
    assert found.texts(0) == ["sand", "clay"]


@pytest.mark.parametrize(
    ("line", "values"),
    [
        (" -9.840268-12.932260", [-9.840268, -12.93226]),
        (" 1.5057E+0-2.2223E+0", [1.5057, -2.2223]),
        (" 99.500000100.250000", [99.5, 100.25]),
        ("0.25-100 1D2", [0.25e-100, 100]),
    ],
)
def test_fortran_numbers(line, values):
    assert table(line).series().tolist() == values


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("thickness,unit weight\n1,2\n\n,3\n", "line 4: column 'thickness' is empty"),
        ("thickness;unit weight\n1,234;18\n", "line 2.*group thousands"),
        ("thickness,unit weight\n2,5,18\n", "line 2: the row has 3 cells"),
        ("thickness (yd),unit weight\n2,18\n", "unit of"),
        ("thickness,層厚\n2,18\n", "each name thickness"),
        ("1,2\n", "expected a column 'thickness'"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        table(text).quantity(THICKNESS)


def test_empty_cells_may_have_a_default():
    found = table("thickness,unit weight\n1,18\n,20\n")
    assert found.quantity(THICKNESS, empty=0).tolist() == [1, 0]

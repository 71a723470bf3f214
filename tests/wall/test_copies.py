"""However a wall is copied, the core gets the numbers that a file would give it."""

import dataclasses

import numpy as np
import pytest

import quayquake as qq
from quayquake import examples
from quayquake._base.variants import one_variant

CAISSON = qq.read_facility(examples.FOLDER / "caisson.toml")
KEYS = CAISSON.model_dump(exclude_unset=True)


def critical(wall, **options):
    return qq.critical_coefficient(wall, **options).by_mode


@pytest.mark.parametrize("width", [14, np.int64(14), np.float32(14), np.array(14.0)])
def test_any_kind_of_number_serves(width):
    stated = qq.facility(KEYS | {"width": 14.0})
    for wall in (
        CAISSON.model_copy(update={"width": width}),
        CAISSON.copy(update={"width": width}),
        type(CAISSON).model_construct(**KEYS | {"width": width}),
        one_variant(CAISSON, {"width": width}),
    ):
        assert wall == stated
        assert qq.critical_coefficient(wall).kh == pytest.approx(0.170, abs=0.001)


@pytest.mark.parametrize(
    ("update", "message"),
    [
        ({"width": -1}, "width is -1"),
        ({"widht": 14}, "did you mean 'width'"),
        ({"base": 9}, "base is 9; expected a number below crown"),
        ({"mound": {"berm": 3}}, "mound.thickness is missing"),
    ],
)
def test_a_copy_is_checked(update, message):
    with pytest.raises(qq.InputError, match=message):
        CAISSON.model_copy(update=update)


@pytest.mark.parametrize("name", ["caisson", "block-wall", "sheet-pile"])
def test_a_copy_keeps_what_was_left_unset(name):
    wall = qq.read_facility(examples.FOLDER / f"{name}.toml")
    copy = wall.model_copy(update={"name": wall.name})
    assert copy.model_dump(exclude_unset=True) == wall.model_dump(exclude_unset=True)


def test_one_variant_stretches_the_parts_as_vary_does():
    wall = qq.read_facility(examples.FOLDER / "block-wall.toml")
    values = {"width": 1.3 * wall.width, "crown": wall.crown + 0.5, "base": wall.base - 0.2}
    expected = critical(wall, vary=values)
    assert critical(one_variant(wall, values)) == pytest.approx(expected, abs=1e-4)


def test_replacing_a_field_of_a_dataclass_checks_it():
    assert type(dataclasses.replace(qq.Layer(5, 18, 200), vs=np.int64(150)).vs) is float
    for thing, change in [
        (qq.Layer(5, 18, 200), {"vs": -1}),
        (qq.Profile([qq.Layer(0, 20, 400)]), {"k0": -1}),
        (qq.Record([1, 2], 0.01), {"dt": -1}),
        (qq.Filter(1, 0.34, 6.8), {"c": -1}),
        (qq.Formula.named("gravity"), {"allowable_cm": -1}),
    ]:
        with pytest.raises(qq.InputError, match="is -1"):
            dataclasses.replace(thing, **change)


@pytest.mark.parametrize("key", ["width", "crown"])
def test_a_copy_that_outgrows_its_parts_says_so(key):
    wall = qq.read_facility(examples.FOLDER / "block-wall.toml")
    with pytest.warns(qq.InputWarning, match=f"{key} is 7, but the parts end"):
        wall.model_copy(update={key: 7})


@pytest.mark.parametrize("key", ["water_table", "search.left_end", "search.right_end"])
def test_a_list_that_a_section_leaves_out_cannot_be_varied(key):
    clay = {"top": [[0, 0], [10, 0], [20, 5], [30, 5]], "unit_weight": 18, "cohesion": 20}
    with pytest.raises(qq.InputError, match=f"{key} cannot be varied"):
        qq.slip_circle(qq.section({"bottom": -5, "layers": [clay]}), vary={key: [1, 2]})

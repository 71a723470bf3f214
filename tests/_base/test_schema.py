import pickle
from typing import Annotated, Literal

import numpy as np
import pytest
from pydantic import Field

from quayquake import InputError
from quayquake._base.schema import Rule, Schema, numbers_of, parse
from quayquake._base.variants import nominal, sampled_variants, variable_keys, variants


class Bed(Schema):
    bottom: float
    angle: float = Field(default=30.0, ge=0, lt=90)
    weight: Annotated[float, Field(gt=0)] | None = None

    def _check(self):
        if self.angle == 13:
            raise InputError("angle is 13; expected another")


class Pit(Schema):
    kind: Literal["open", "braced"] = "open"
    top: float
    cover: float = Field(default=0.0, ge=0)
    outline: tuple[tuple[float, float], ...] = ()
    bed: tuple[Bed, ...] = Field(min_length=1)
    lid: Bed | None = None

    def _rules(self):
        yield Rule("bed.0.bottom", "<", "top", "cover")
        for i in range(1, len(self.bed)):
            yield Rule(f"bed.{i}.bottom", "<", f"bed.{i - 1}.bottom")


GOOD = {"top": 1, "outline": [[0, 1]], "bed": [{"bottom": -1}, {"bottom": -2}, {"bottom": -3}]}


@pytest.fixture
def pit():
    return parse(Pit, GOOD)


def test_a_model_is_frozen_hashable_and_pickles(pit):
    assert pickle.loads(pickle.dumps(pit)) == pit
    assert hash(pit) == hash(parse(Pit, GOOD | {"top": np.int32(1), "outline": np.eye(2)[1:]}))
    with pytest.raises(ValueError, match="frozen"):
        pit.top = 2.0
    assert numbers_of(pit)["outline.0.1"] == 1.0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"top": "1"}, "top is '1'; expected a number"),
        ({"top": True}, "top is True; expected a number"),
        ({"top": np.nan}, "top is nan; expected a finite number"),
        ({"kind": "opn"}, "kind is 'opn'; did you mean 'open'?"),
        ({"bed": []}, "bed is []; expected a list of at least 1"),
        ({"bed": [{"botom": 0}]}, "bed.0.botom is not a known key; did you mean 'bottom'?"),
        ({"bed": [{}]}, "bed.0.bottom is missing"),
        ({"bed": [{"bottom": 0, "angle": 95}]}, "bed.0.angle is 95; expected a number below 90"),
        ({"bed": [{"bottom": 0, "angle": 13}]}, "bed.0.angle is 13; expected another"),
        ({"lid": {"bottom": 0, "weight": 0}}, "lid.weight is 0; expected a number above 0"),
        ({"bed": {}}, "bed is one table; expected a list of tables, written [[bed]] in TOML"),
        ({"cover": 2}, "bed.0.bottom is -1; expected a number below top - cover, which is -1"),
    ],
)
def test_each_fault_gives_one_line(change, message):
    with pytest.raises(InputError) as caught:
        parse(Pit, GOOD | change)
    assert str(caught.value) == message


def test_variants_broadcast_and_reach_unset_keys(pit):
    batch = variants(pit, {"top": [[1], [2]], "bed.1.weight": [5, 6, 7]})
    assert batch.shape == (2, 3)
    assert batch.values("bed.0.angle").tolist() == [[30] * 3] * 2
    assert batch.values("bed.0.weight", default=4.0)[1, 2] == 4
    base, slots, columns, count = batch.native([3, "bed.0.weight", "top", "bed.2.bottom"])
    np.testing.assert_array_equal(base, [3, np.nan, 1, -3])
    assert (slots, columns[0].tolist(), count) == ([2], [1, 1, 1, 2, 2, 2], 6)
    assert nominal(pit, "bed.1.weight") is None
    assert "outline.0.0" not in variable_keys(pit)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"tpo": [1]}, "did you mean 'top'"),
        ({"lid.angle": [1]}, "there is no lid table"),
        ({"bed.3.angle": [1]}, "bed counts from 0 to 2"),
        ({"outline.0.0": [1]}, "cannot be varied"),
        ({"top": [1, np.nan]}, r"top\[1\] is nan"),
        ({"bed.1.weight": [1, 0]}, r"bed.1.weight\[1\] is 0; expected a number above 0"),
        ({"bed.1.bottom": [-2, 0]}, r"bed.1.bottom\[1\] is 0; .* bed.0.bottom, which is -1"),
        ({"top": [1, 1, -5]}, r"in variant \[2\], bed.0.bottom is -1; .* which is -5"),
        ({"top": [1, 2], "cover": [0, 0, 0]}, "do not broadcast"),
        ([1], "expected a mapping"),
    ],
)
def test_bad_variants_are_refused(pit, vary, message):
    with pytest.raises(InputError, match=message):
        variants(pit, vary)


def test_samples_move_to_the_limit(pit):
    batch = sampled_variants(pit, {"bed.0.angle": [-5, 20, 100], "top": [1, -9, 1], "cover": 0})
    assert batch.values("bed.0.angle") == pytest.approx([0, 20, 90], abs=0.002)
    assert batch.values("top") == pytest.approx([1, -1, 1], abs=0.002)
    moved = {key: mask.tolist() for key, mask in batch.moved.items()}
    assert moved == {"bed.0.angle": [True, False, True], "top": [False, True, False]}


def test_wild_samples_end_in_order_and_sound_ones_stay(pit):
    keys = ["top", "cover", "bed.0.bottom", "bed.1.bottom"]
    drawn = np.random.default_rng(0).normal([1, 0, -1, -2], 3, (5000, 4)).T
    batch = sampled_variants(pit, dict(zip(keys, drawn, strict=True)))

    def sound(top, cover, first, second):
        return (cover >= 0) & (top - cover > first) & (first > second) & (second > -3)

    assert sound(*map(batch.values, keys)).all()
    assert (np.any(list(batch.moved.values()), axis=0) == ~sound(*drawn)).all()

import numpy as np
import pytest

import quayquake as qq
from quayquake.motion.amplification import Amplification
from quayquake.site.amplification import bedrock_amplification, surface_amplification

TABLE = Amplification([0.1, 1, 20], [1, 6, 2])
GROUND = qq.Profile([qq.Layer(25, 17, 140, damping=0.1), qq.Layer(0, 20, 450, damping=0.1)])


@pytest.mark.parametrize(("keywords", "damping"), [({}, 0.03), ({"damping": None}, 0.1)])
def test_one_layer_divides_by_its_closed_form(keywords, damping):
    found = bedrock_amplification(TABLE, GROUND, **keywords)
    f = found.frequency_hz
    kh = 2 * np.pi * f * 25 / (140 * np.sqrt(1 + 2j * damping))
    gain = 1 / np.abs(np.cos(kh) + 1j * (17 * 140) / (20 * 450) * np.sin(kh))
    np.testing.assert_allclose(found.factor, TABLE.at(f) / gain, rtol=1e-6)
    assert (f[1:] / f[:-1]).max() <= 1.01


def test_there_and_back_returns_the_table():
    down = bedrock_amplification(TABLE, GROUND)
    back = surface_amplification(down, GROUND)
    np.testing.assert_array_equal(back.frequency_hz, down.frequency_hz)
    np.testing.assert_allclose(back.factor, TABLE.at(back.frequency_hz))


def test_bare_bedrock_changes_nothing():
    found = surface_amplification(TABLE, qq.Profile([qq.Layer(0, 20, 450)]))
    np.testing.assert_allclose(found.factor, TABLE.at(found.frequency_hz))


def test_bad_input_is_named():
    with pytest.raises(qq.InputError, match="profile is a str"):
        bedrock_amplification(TABLE, "boring.csv")
    with pytest.raises(qq.InputError, match="damping is 3"):
        bedrock_amplification(TABLE, GROUND, damping=3)

import threading
import warnings

import pytest

from quayquake._base.errors import InputWarning, RangeWarning, warn, without_range_warnings


def test_a_mute_holds_for_its_own_thread_and_its_own_warnings():
    with pytest.warns(UserWarning, match="heard") as caught, without_range_warnings("wedge"):  # noqa: PT031
        filters = list(warnings.filters)
        warn("wedge, muted", RangeWarning)
        warn("wedge heard as input", InputWarning)
        warn("depth heard", RangeWarning)
        other = threading.Thread(target=warn, args=("wedge heard elsewhere", RangeWarning))
        other.start()
        other.join()
        with without_range_warnings():
            warn("depth, muted", RangeWarning)
            assert warnings.filters == filters
    assert len(caught) == 3
    with pytest.warns(RangeWarning, match="wedge"):
        warn("wedge", RangeWarning)

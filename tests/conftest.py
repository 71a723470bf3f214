import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from quayquake._base import runtime

# It imports a peer that warns as it compiles, so the search for doctests leaves it alone.
collect_ignore = ["twins/pystrata_peer.py"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real records and published tables, which are not ours to pass on."""
    folder = os.environ.get("QUAYQUAKE_TEST_DATA")
    if not folder:
        pytest.skip("needs the folder of records and tables that QUAYQUAKE_TEST_DATA names")
    if not (Path(folder) / "records").is_dir():
        pytest.fail(f"QUAYQUAKE_TEST_DATA={folder} has no folder 'records'")
    return Path(folder).resolve()


@pytest.fixture(params=["baseline", "avx2", "avx512"])
def instruction_set(request):
    """Runs a test once on each instruction set."""
    if request.param not in runtime.supported_instruction_sets():
        pytest.skip(f"this processor does not run {request.param}")
    with runtime.using_instruction_set(request.param):
        yield request.param

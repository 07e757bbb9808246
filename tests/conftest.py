import os
import sys

import pytest
from hypothesis import settings

os.environ.setdefault("OMP_NUM_THREADS", "1")  # the cores go to the workers of `pytest -n`

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--seed", type=int, default=0, help="of PyQMC's walks; others show whether a test passes by luck")


@pytest.fixture(autouse=True)
def seed_the_global_generator(request):
    import numpy as np  # only after OMP_NUM_THREADS is set

    np.random.seed(request.config.getoption("seed"))  # noqa: NPY002 (PyQMC draws from it)


@pytest.fixture(autouse=True)
def close_the_figures():
    """pyplot warns of the 21st that is open, in whichever test comes to open it."""
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")

import os

from hypothesis import settings

os.environ.setdefault("OMP_NUM_THREADS", "1")  # the cores go to the workers of `pytest -n`

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")

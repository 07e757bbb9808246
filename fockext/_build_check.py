"""Says what to run when Python finds a source tree that has not been built."""

import os
from importlib.util import find_spec

if not (find_spec("fockext._core") and find_spec("fockext._generated")):
    _checkout = os.path.dirname(os.path.dirname(__file__))
    raise ImportError(
        f"The fockext in {_checkout} is a source tree that has not been built for this Python. "
        f"Run `python -m pip install -e {_checkout}`, or start Python in another folder to use an installed copy."
    )

"""Says plainly why the compiled core cannot be imported, when it cannot."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec

_CHECKOUT = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))

IS_BUILT = bool(find_spec("fockext._core") and find_spec("fockext._generated"))
NOT_BUILT = (
    f"The fockext in {_CHECKOUT} is a source tree that has not been built for this Python. "
    f"Run `python -m pip install -e {_CHECKOUT}`, or start Python in another folder to use an installed copy."
)

try:
    if IS_BUILT:
        import_module("fockext._core")
except ValueError as error:  # a wrong FOCKEXT_ISA
    # The command's own handler cannot run, since it is part of this package.
    # While `python -m` imports the package, the program's name is "-m", and the module comes just before its arguments.
    _program = os.path.basename(sys.argv[0]) if sys.argv else ""
    if _program == "-m":
        _program = sys.orig_argv[-len(sys.argv)].removeprefix("-m")
    if _program.removesuffix(".exe") == "fockext":
        print(f"fockext: {error}", file=sys.stderr)
        sys.exit(2)
    raise

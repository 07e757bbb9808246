"""Importing this module lets `numba.njit` code call fockext on single points.

That covers every ufunc on real scalars, and the methods of an `Expansion`, a `Jastrow`, a `CoreJastrow` or an atom that
is passed as an argument or used as a global.
"""

from fockext._package import extras as _extras

_extras.require("numba", "numba")

from fockext.numba import _core_factor, _functions, _waves  # noqa: E402, F401

__all__: list[str] = []

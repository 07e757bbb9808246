"""The Fock expansion of the two-electron wave function, Psi = sum of r^k (ln r)^p psi_kp(alpha, theta).

The coefficients psi10 ... psi40 are NumPy ufuncs. `Expansion`, `Jastrow` and `atom` are whole wave functions.
`fockext.paper` has each piece of Liverts and Barnea's paper. `fockext.symbolic`, `fockext.plot`, `fockext.numba` and
`fockext.pyqmc` each need the extra of the same name.
"""

from fockext import _import_check  # noqa: F401

# isort: split
from fockext import paper
from fockext._atom import Atom, atom
from fockext._core import instruction_set
from fockext._expansion import Expansion
from fockext._generated import ufuncs as _ufuncs
from fockext._generated.ufuncs import *  # noqa: F403
from fockext._jastrow import Jastrow
from fockext._library import get_include
from fockext._version import __version__

__all__ = ["Atom", "Expansion", "Jastrow", "__version__", "atom", "get_include", "instruction_set", "paper"]
__all__ += _ufuncs.__all__

"""The Fock expansion of the two-electron wave function, Psi = sum of r^k (ln r)^p psi_kp(alpha, theta).

The coefficients psi10 ... psi40 are NumPy ufuncs. `Expansion`, `Jastrow` and `atom` are whole wave functions.
`fockext.paper` has each piece of Liverts and Barnea's paper. `fockext.symbolic`, `fockext.plot`, `fockext.numba` and
`fockext.pyqmc` each need the extra of the same name.
"""

from fockext._package import import_check as _import_check  # noqa: F401

# isort: split
from fockext import paper
from fockext._core import instruction_set
from fockext._generated import ufuncs as _ufuncs
from fockext._generated.ufuncs import *  # noqa: F403
from fockext._package.library import get_include
from fockext._package.version import __version__
from fockext._waves.atom import Atom, atom
from fockext._waves.expansion import Expansion
from fockext._waves.jastrow import Jastrow

__all__ = ["Atom", "Expansion", "Jastrow", "__version__", "atom", "get_include", "instruction_set", "paper"]
__all__ += _ufuncs.__all__

"""fockext in PyQMC: `generate_wf` in place of PyQMC's own, and then `minimise_variance`.

`CoreFactor` and `FockJastrow` are single factors, to multiply into another wave function with `pyqmc.api.MultiplyWF`.
"""

from fockext._package import extras as _extras

_extras.require("pyqmc", "pyqmc")

from fockext.pyqmc._core_factor import CoreFactor  # noqa: E402
from fockext.pyqmc._fock import FockJastrow  # noqa: E402
from fockext.pyqmc._generate import generate_wf  # noqa: E402
from fockext.pyqmc._variance import minimise_variance  # noqa: E402

__all__ = ["CoreFactor", "FockJastrow", "generate_wf", "minimise_variance"]

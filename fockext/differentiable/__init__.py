"""The coefficients and every wave as plain array code, for JAX and PyTorch. It needs the extra `differentiable`.

It reads the tables of the C library, and calls none of its kernels, so it can be traced, differentiated and put on any
device. A result has the array type, precision and device of its input.
"""

from fockext._package import extras as _extras

_extras.require("array_api_compat", "differentiable", "array-api-compat")

from fockext.differentiable._coefficients import psi10, psi20, psi21, psi30, psi31, psi40, psi41, psi42  # noqa: E402
from fockext.differentiable._waves import log_psi  # noqa: E402

__all__ = ["log_psi", "psi10", "psi20", "psi21", "psi30", "psi31", "psi40", "psi41", "psi42"]

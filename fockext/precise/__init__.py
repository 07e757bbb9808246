"""The Fock expansion to any order and any number of digits, for both spins. It needs the extra `precise`."""

from fockext._package import extras as _extras

_extras.require("flint", "precise", "python-flint")
_extras.require("mpmath", "precise")

from fockext.precise._series import MAX_DIGITS, MAX_ORDER, Series  # noqa: E402

__all__ = ["MAX_DIGITS", "MAX_ORDER", "Series"]

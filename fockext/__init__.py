"""The Fock expansion of the two-electron wave function, Psi = sum of r^k (ln r)^p psi_kp(alpha, theta).

The coefficients psi10 ... psi40 are NumPy ufuncs. `Expansion` and `Jastrow` are whole wave functions, and `atom` gives
any exact bound state of a real ion, with what experiments measure of it. `spectrum` gives its real levels and lines.
`CoreJastrow` is the factor for Monte Carlo calculations of atoms, molecules and solids. `source` writes it, or a wave,
as one file of C or Fortran.
`fockext.paper` has each piece of Liverts and Barnea's paper. The modules `pyqmc`, `precise`, `differentiable`,
`symbolic`, `plot` and `numba` each need the extra of the same name.
"""

from importlib import import_module as _import_module
from re import fullmatch as _fullmatch
from typing import Any as _Any

from fockext._package import import_check as _import_check
from fockext._package.version import __version__

__all__ = [
    "AccuracyWarning",
    "Atom",
    "CoreJastrow",
    "Estimate",
    "Expansion",
    "Jastrow",
    "Level",
    "Line",
    "Resonance",
    "Spectrum",
    "__version__",
    "atom",
    "get_include",
    "instruction_set",
    "load",
    "oscillator_strength",
    "paper",
    "resonance",
    "source",
    "spectrum",
    "two_photon_spectrum",
]

# Before the extension is built, codegen can still import the solvers in _series/ and _states/.
if _import_check.IS_BUILT:
    from fockext import paper
    from fockext._core import instruction_set
    from fockext._core_factor import CoreJastrow
    from fockext._generated import ufuncs as _ufuncs
    from fockext._generated.ufuncs import *  # noqa: F403
    from fockext._package.library import get_include
    from fockext._source.files import source
    from fockext._spectrum.results import Level, Line
    from fockext._spectrum.spectrum import Spectrum, spectrum
    from fockext._states.accuracy import AccuracyWarning, Estimate
    from fockext._states.atom import Atom, atom, load, oscillator_strength, two_photon_spectrum
    from fockext._states.properties.resonance import Resonance, resonance
    from fockext._waves.expansion import Expansion
    from fockext._waves.jastrow import Jastrow

    __all__ += _ufuncs.__all__

    # Pickles name these, so they must not show the private files, which may move.
    for _named in Atom, CoreJastrow, Expansion, Jastrow, Spectrum, Level, Line, Estimate, Resonance, load:
        _named.__module__ = __name__
    AccuracyWarning.__module__ = __name__


def __getattr__(name: str) -> _Any:
    if not _import_check.IS_BUILT:
        raise (AttributeError if name.startswith("__") else ImportError)(_import_check.NOT_BUILT)
    if name in ("differentiable", "numba", "plot", "precise", "pyqmc", "symbolic"):
        try:
            return _import_module(f"fockext.{name}")
        except ModuleNotFoundError as error:  # hasattr must still answer
            raise AttributeError(str(error)) from error
    hint = ""
    if index := _fullmatch(r"psi(\d{1,9}?)_?(\d)", name):
        hint = f"; use Expansion.coefficient({index[1]}, {index[2]}, alpha, theta), or fockext.precise"
    if name in paper.__all__:
        hint = f"; use fockext.paper.{name}"
    raise AttributeError(f"module 'fockext' has no attribute {name!r}{hint}")

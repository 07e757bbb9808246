"""PyQMC's Slater-Jastrow function, with repaired orbitals and the core factor."""

import inspect
import warnings
from typing import Any

import numpy as np
from pyqmc import wftools
from pyqmc.wf.func3d import CutoffCuspFunction
from pyqmc.wf.multiplywf import MultiplyWF

from fockext import _core
from fockext._waves.core_factor import CoreJastrow
from fockext.pyqmc._core_factor import CoreFactor
from fockext.pyqmc._molecule import bare_nuclei, require_same_hamiltonian, require_same_spins
from fockext.pyqmc._orbitals import RepairedOrbitals


def _without_ion_cusp(jastrow: Any, keywords: dict[str, Any]) -> dict[str, Any]:
    if keywords.get("ion_cusp"):
        raise ValueError("the repaired orbitals have the nuclear cusps; drop ion_cusp, or give repair_cusps=False")
    return keywords | {"ion_cusp": []} if "ion_cusp" in inspect.signature(jastrow).parameters else keywords


def _has_ion_cusp(factor: Any) -> bool:
    functions = getattr(getattr(factor, "a_basis", None), "basis_functions", [])
    return any(isinstance(function, CutoffCuspFunction) for function in functions)


def _has_effect(core: CoreJastrow) -> Any:
    """For each parameter. At the least cutoff an element has no term."""
    used = [core.cutoff[core.charges == charge].max() > _core.CORE_LEAST_CUTOFF for charge in np.unique(core.charges)]
    return np.repeat(used, len(core.parameters) // len(used))


def generate_wf(
    mol: Any,
    mf: Any,
    core: bool = True,
    jastrow: Any = wftools.generate_jastrow,
    jastrow_kws: Any = None,
    slater_kws: Any = None,
    mc: Any = None,
    jax: bool = False,
    *,
    cutoff: Any = None,
    repair_cusps: bool = True,
    parameters: Any = None,
) -> tuple[Any, dict[str, Any]]:
    """In place of `pyqmc.api.generate_wf`, whose keywords it takes. Returns the wave function and `to_opt`.

    Parameters
    ----------
    core : bool
        Whether to multiply in a `CoreFactor`, as the last factor. Optimise it with `minimise_variance`.
    cutoff : float or one for each bare nucleus, optional
        Of the core factor.
    repair_cusps : bool
        Whether to give the Gaussian orbitals the nuclear cusps. If not, the variance is far higher.
    parameters : "fitted" or array_like, optional
        Of the core factor; the default is zeros. To keep them as they are, take its entry out of `to_opt`.
    """
    if not isinstance(core, bool | np.bool_):
        raise TypeError(f"core must be True or False, not {core!r}; give PyQMC's arguments by keyword")
    if jax:
        raise ValueError("these factors are not for PyQMC's JAX wave functions; see fockext.differentiable")
    if not core and (parameters is not None or cutoff is not None):
        warnings.warn("with core=False there is no core factor, so its cutoff and parameters are unused", stacklevel=2)
    require_same_hamiltonian(mol)
    atoms = bare_nuclei(mol)
    repair = repair_cusps and bool(atoms)
    makers = jastrow if isinstance(jastrow, list) else [jastrow]
    keywords = jastrow_kws if isinstance(jastrow_kws, list) else [jastrow_kws or {}] * len(makers)
    if len(keywords) != len(makers):
        raise ValueError(f"jastrow_kws must have a dict for each of the {len(makers)} functions in jastrow")
    if repair:
        keywords = list(map(_without_ion_cusp, makers, keywords))
    wave, to_opt = wftools.generate_wf(mol, mf, makers, keywords, slater_kws, mc)
    require_same_spins(wave)
    if repair:
        wave.wf_factors[0].orbitals = RepairedOrbitals(wave.wf_factors[0].orbitals, mol)
    elif atoms and any(map(_has_ion_cusp, wave.wf_factors)):
        warnings.warn(
            "PyQMC's ion cusp doubles the cusp that Gaussian orbitals already imitate, which can raise the energy by "
            "many hartree. Leave repair_cusps=True, or give jastrow_kws={'ion_cusp': []}",
            stacklevel=2,
        )
    if core and not atoms:
        warnings.warn("every atom has a pseudopotential, so there is no core factor", stacklevel=2)
    elif core:
        factor = CoreFactor(mol, cutoff, parameters)
        if isinstance(parameters, str) and not repair:
            warnings.warn("the fitted parameters can do little without the cusp repair", stacklevel=2)
        wave = MultiplyWF(*wave.wf_factors, factor)
        to_opt[f"wf{len(wave.wf_factors)}coeff"] = _has_effect(factor.core)
    return wave, to_opt

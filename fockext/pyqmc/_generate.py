"""PyQMC's Slater-Jastrow function, with repaired orbitals and the core factor."""

import inspect
import warnings
from typing import Any

import numpy as np
from pyqmc import wftools
from pyqmc.wf.multiplywf import MultiplyWF

from fockext import _core
from fockext._core_factor import CoreJastrow
from fockext.pyqmc._core_factor import CoreFactor
from fockext.pyqmc._images import bring_nuclei_inside, complete_images
from fockext.pyqmc._ion_cusp import has_ion_cusp, remove_ion_cusp
from fockext.pyqmc._mean_field import readable, require_whole_occupations
from fockext.pyqmc._molecule import bare_nuclei, require_same_hamiltonian, require_same_spins
from fockext.pyqmc._orbitals import RepairedOrbitals


def _without_ion_cusp(jastrow: Any, keywords: dict[str, Any]) -> dict[str, Any]:
    if keywords.get("ion_cusp"):
        raise ValueError("the repaired orbitals have the nuclear cusps; drop ion_cusp, or give repair_cusps=False")
    return keywords | {"ion_cusp": []} if "ion_cusp" in inspect.signature(jastrow).parameters else keywords


def _require_single_cusps(jastrows: list[Any], mol: Any, atoms: list[int], repaired: bool) -> None:
    """It judges the factors that were made, since a maker may hide its `ion_cusp` from us."""
    for factor in jastrows if repaired else ():
        remove_ion_cusp(factor)
    if not any(has_ion_cusp(factor, mol, atoms) for factor in jastrows):
        return
    if repaired:
        raise ValueError(
            "a Jastrow factor has a nuclear cusp, which would double that of the repaired orbitals. "
            "Make it without one, or give repair_cusps=False"
        )
    warnings.warn(
        "PyQMC's ion cusp doubles the cusp that Gaussian orbitals already imitate, which can raise the energy by "
        "many hartree. Leave repair_cusps=True, or give jastrow_kws={'ion_cusp': []}",
        stacklevel=3,
    )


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

    Examples
    --------
    >>> from pyscf import gto, scf
    >>> from fockext.pyqmc import generate_wf
    >>> mol = gto.M(atom="He", basis="cc-pvdz", verbose=0)
    >>> wave, to_opt = generate_wf(mol, scf.RHF(mol).run(), parameters="fitted")
    >>> [type(factor).__name__ for factor in wave.wf_factors]
    ['Slater', 'JastrowSpin', 'CoreFactor']
    >>> del to_opt["wf3coeff"]  # freezes the core factor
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
    mf = readable(mf, mc)
    if mc is None and (slater_kws or {}).get("determinants") is None:
        require_whole_occupations(mf)
    wave, to_opt = wftools.generate_wf(mol, mf, makers, keywords, slater_kws, mc)
    require_same_spins(wave)
    determinant, *jastrows = wave.wf_factors
    for jastrow_factor in jastrows:
        bring_nuclei_inside(jastrow_factor)
    if atoms:
        _require_single_cusps(jastrows, mol, atoms, repair)
    factor = CoreFactor(mol, cutoff, parameters) if core and atoms else None  # it may refuse, so before the long repair
    if repair:
        determinant.orbitals = RepairedOrbitals(determinant.orbitals, mol)
    else:
        complete_images(determinant.orbitals)
    if core and not atoms:
        warnings.warn("every atom has a pseudopotential, so there is no core factor", stacklevel=2)
    elif factor is not None:
        if isinstance(parameters, str) and not repair:
            warnings.warn("the fitted parameters can do little without the cusp repair", stacklevel=2)
        wave = MultiplyWF(*wave.wf_factors, factor)
        to_opt[f"wf{len(wave.wf_factors)}coeff"] = _has_effect(factor.core)
    return wave, to_opt

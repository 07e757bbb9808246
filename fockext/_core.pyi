from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

MAX_ORDER: int
MAX_L: int
CORE_MAX_CHARGE: int
MAX_D_ORDER: int
INSTRUCTION_SETS: tuple[str, ...]
__pyx_capi__: dict[str, object]

_psi: np.ufunc
_local_energy: np.ufunc
_log_derivatives: np.ufunc
_parameter_derivatives: np.ufunc
_vgl: np.ufunc
_coefficient: np.ufunc

def instruction_set() -> str: ...
def tau_row(i: int, l: int) -> list[str]: ...
def paper_D(n: int, l: int) -> float: ...
def paper_A2(l: int) -> float: ...
def paper_c(l: int) -> float: ...
def expansion_state(Z: float, E: float, a: Sequence[float], order: int, exponential: bool) -> NDArray[np.float64]: ...
def jastrow_state(Z: float, cutoff: float, order: int, E: float, a: Sequence[float]) -> NDArray[np.float64]: ...
def atom_state(Z: int) -> NDArray[np.float64]: ...
def default_parameters(Z: float) -> tuple[float, list[float]]: ...
def atom_constants(Z: int) -> tuple[list[float], list[float]]: ...

_Array = NDArray[np.float64]

def core_state(
    charges: _Array, nuclei: _Array, up: int, down: int, cutoffs: _Array | None, lattice: _Array | None
) -> tuple[_Array, list[float], int]: ...
def core_set_parameters(state: _Array, parameters: _Array) -> None: ...
def core_sum(
    state: _Array,
    positions: _Array,
    value: _Array,
    gradient: _Array | None,
    laplacian: _Array | None,
    by_parameter: bool,
    electron: int = 0,
    moved: _Array | None = None,
) -> None: ...

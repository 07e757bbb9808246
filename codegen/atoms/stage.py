"""Solves the ions. It takes too long for every run, so its results are kept in generated/atoms.json."""

import json
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from functools import partial

import numpy as np
from flint import arb

from codegen.atoms import matching, ritz, trial_basis, trial_fit
from codegen.checks import require_small
from codegen.derive.sphere import free_indices_through
from codegen.progress import track
from codegen.settings import MAX_ORDER

CHARGES = range(1, 11)

_SIZES = (4, 8, 11, 14, 16, 18)
_HYDRIDE_SIZES = _SIZES[:-1]  # its second exponent makes each basis half as large again
_RADII_TIMES_Z = ("0.5", "0.4", "0.6")  # the first gives the result


@dataclass(frozen=True)
class Ion:
    z: int
    constants: dict[str, tuple[float, float]]  # value and uncertainty of "energy", "origin", "a21", "a40", ...
    rate: float
    length: float
    log_origin: float
    deviation: float
    coefficients: list[float]  # of trial_basis.TERMS


def _constants(series: matching.Projections, z: int) -> dict[str, tuple[float, float]]:
    """Each uncertainty is twice the largest change with the basis or the radius, and at least the rounding."""
    states: list[ritz.State] = []
    for size in _HYDRIDE_SIZES if z == 1 else _SIZES:
        states.append(ritz.ground_state(z, size, states[-1] if states else None))
    estimates = []
    for state in (states[-1], states[-2]):
        for radius in _RADII_TIMES_Z:
            origin, a = matching.match(series, z, state, arb(radius) / z)
            estimates.append({"energy": state.energy, "origin": origin} | {f"a{k}{l}": x for (k, l), x in a.items()})
    return {
        name: (
            float(best),
            max(float(np.spacing(abs(float(best)))), *(2 * abs(float(e[name] - best)) for e in estimates)),
        )
        for name, best in estimates[0].items()
    }


def solve_ion(series: matching.Projections, z: int) -> Ion:
    constants = _constants(series, z)
    (energy, energy_uncertainty), (origin, _) = constants["energy"], constants["origin"]
    require_small(f"The uncertainty of the energy of Z = {z}", energy_uncertainty, 1e-11)
    trial = trial_fit.fit(z, energy)
    require_small(f"The deviation of the local energy of Z = {z}", trial.deviation, 1e-6 if z == 2 else 1e-5 * z * z)
    # The two calculations share nothing but the energy.
    require_small(f"The miss of the mean local energy of Z = {z}", abs(trial.mean_energy - energy), 1e-10)
    require_small(f"The miss of Psi(0) of Z = {z}", abs(np.exp(trial.log_origin) / origin - 1), 1e-7)
    return Ion(z, constants, trial.rate, trial.length, trial.log_origin, trial.deviation, trial.coefficients.tolist())


def solve_ions(pool: Executor, charges: list[int]) -> dict[int, Ion]:
    results = pool.map(partial(solve_ion, matching.project_series()), charges)
    return {ion.z: ion for ion in track("solving the ions", results, len(charges))}


def require_reproduced(stored: Ion, fresh: Ion) -> None:
    """The fit runs on the machine's BLAS, so two runs agree as functions and not bit for bit."""
    for name, (value, uncertainty) in stored.constants.items():
        change = np.abs(np.subtract(fresh.constants[name], (value, uncertainty))).max()
        require_small(
            f"The change in the stored {name} of Z = {fresh.z}, over its uncertainty,", change / uncertainty, 0.01
        )
    r1, r2, cosine = (np.ravel(x) for x in np.meshgrid([0.1, 0.7, 2.0], [0.05, 1.0, 3.0], [-0.9, 0.1, 0.8]))
    points = trial_basis.Points(*np.array([r1, r2, np.sqrt(r1**2 + r2**2 - 2 * r1 * r2 * cosine)]) / fresh.z)
    old, new = (
        ion.log_origin
        + trial_basis.envelope(ion.z, ion.rate, points)[0]
        + trial_basis.correction(ion.length, points)[0] @ ion.coefficients
        for ion in (stored, fresh)
    )
    require_small(f"The change in the stored ln Psi of Z = {fresh.z}", abs(old - new).max(), 1e-8)


def to_json(ions: dict[int, Ion]) -> str:
    lines = ",\n".join(json.dumps(asdict(ions[z])) for z in sorted(ions))
    return f'{{"generator": "python -m codegen --atoms (codegen/atoms/stage.py)", "ions": [\n{lines}\n]}}\n'


def from_json(text: str) -> dict[int, Ion]:
    records = json.loads(text)["ions"]
    return {r["z"]: Ion(**r | {"constants": {name: tuple(x) for name, x in r["constants"].items()}}) for r in records}


def fits_settings(ion: Ion) -> bool:
    names = ["energy", "origin", *(f"a{k}{l}" for k, l in free_indices_through(MAX_ORDER))]
    return list(ion.constants) == names and len(ion.coefficients) == len(trial_basis.TERMS)

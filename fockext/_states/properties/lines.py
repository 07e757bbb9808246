"""The oscillator strength of an electric dipole line."""

import numpy as np

from fockext._series.sphere import Values
from fockext._states.accuracy import judged
from fockext._states.bound.solve import BoundState
from fockext._states.operators.operator import DIPOLE
from fockext._states.operators.rule import element
from fockext._states.sector import Sector
from fockext._states.solvers.refine import Checked, refine

_TOLERANCE, _WEAK_TOLERANCE = 1e-9, 1e-6  # the second is of the result itself
_MOST_GRIDS = 4


def dipole_factor(sector: Sector) -> float:
    """The dipole about the centre of mass, over r1 + r2."""
    return 1 + (sector.Z - 2) / (sector.mass + 2)


def oscillator_strength(lower: BoundState, upper: BoundState) -> float:
    start, end = lower.problem.sector, upper.problem.sector
    if end not in start.reached_by(rank=1, odd=True):
        return 0.0
    multiplicity = (2 * end.symmetry.L + 1) / (2 * start.symmetry.L + 1)

    def compute(grid: int, _: Values) -> Checked | None:
        before, after = lower.on_grid(grid), upper.on_grid(grid)
        if before is None or after is None:
            return None
        gap = start.reduced_mass * (after.energy - before.energy)
        dipole = dipole_factor(start) * element(DIPOLE, after.field, before.field)
        f = np.array([2 / 3 * gap * multiplicity * dipole**2])
        return Checked(f, 0 * f, np.minimum(_TOLERANCE * np.maximum(abs(f), 1), _WEAK_TOLERANCE * abs(f)))

    cause = "The line may be very weak, or its levels very close"
    return judged("the oscillator strength", *refine(compute, 1, _MOST_GRIDS), cause).item()

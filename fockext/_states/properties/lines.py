"""The oscillator strength of an electric dipole line."""

from fockext._states.bound.solve import BoundState
from fockext._states.operators.operator import DIPOLE
from fockext._states.operators.rule import element
from fockext._states.solvers.refine import Named, converged

_TOLERANCE, _WEAK_TOLERANCE = 1e-9, 1e-6  # the second is of the result itself
_CROSSING = 1e-3  # of the binding. Where two levels cross, f is counted against its size at that gap.
_MOST_GRIDS = 4


def oscillator_strength(lower: BoundState, upper: BoundState) -> float:
    start, end = lower.problem.sector, upper.problem.sector
    if end not in DIPOLE.reaches(start):
        return 0.0
    multiplicity = (2 * end.symmetry.L + 1) / (2 * start.symmetry.L + 1)
    least_gap = _CROSSING * (start.threshold - lower.fine.energy)

    def on_grid(grid: int) -> Named[str]:
        before, after = lower.on_grid(grid), upper.on_grid(grid)
        gap = start.reduced_mass * (after.energy - before.energy)
        slope = 2 / 3 * multiplicity * (start.dipole_factor * element(DIPOLE, after.field, before.field)) ** 2
        size = slope * max(abs(gap), least_gap)
        return {"f": (slope * gap, 0, min(_TOLERANCE * max(size, 1), _WEAK_TOLERANCE * size))}

    return converged("the oscillator strength", "The line may be very weak", on_grid, _MOST_GRIDS)["f"].value

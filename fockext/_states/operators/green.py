"""The one sum over all states: <left bra|(H - E)^-1|right ket>, in units of the reduced mass.

Each form works in one `Box`, and gives the errors that its residuals imply. `refine` then compares two boxes.
"""

from collections.abc import Sequence

import numpy as np

from fockext._states.basis.radial import Field
from fockext._states.basis.space import inner
from fockext._states.bound.solve import Eigenstate
from fockext._states.grids import NEAR_THRESHOLD, Box
from fockext._states.operators.operator import Operator
from fockext._states.operators.rule import source
from fockext._states.sector import Sector
from fockext._states.solvers.davidson import lowest_roots
from fockext._states.solvers.nearest import polished
from fockext._states.solvers.resolvent import Resolvent, Response, Span
from fockext._waves.arrays import Floats

_ENERGY_ROUNDING = 2e-15  # of a pole's place


def _multiplicity(sector: Sector, ket: Field) -> float:
    """It sums over the sector's components and the operator's, and averages over the ket's."""
    return (2 * sector.symmetry.L + 1) / (2 * ket.sector.symmetry.L + 1)


def scaled(state: Eigenstate, box: Box, gap: float, tolerance: float) -> tuple[Field, float]:
    """The state along the box's complex radius, with its residual. No other lies within `gap` of it."""
    near = state.energy - gap
    resolvent = Resolvent(state.field.sector, box._replace(highest=near))
    found = polished(resolvent, resolvent.space.from_field(state.field), near, tolerance)
    is_the_state = abs(found.energy - state.energy) < gap
    return resolvent.space.to_field(found.vector), found.residual if is_the_state else np.inf


def green(
    left: Operator, bra: Field, right: Operator, ket: Field, energies: Floats, box: Box, tolerance: Floats | float
) -> dict[Sector, Response]:
    """At many energies, in each sector that both sides reach, to a tolerance of itself.

    In a scaled box the tolerance is of the imaginary part, and a sector with no open channel is left out.
    """
    found = {}
    for sector in right.reaches(ket.sector):
        is_closed = sector.threshold > energies.real.max() + NEAR_THRESHOLD * sector.Z**2
        if sector not in left.reaches(bra.sector) or (box.angle and is_closed):
            continue
        resolvent = Resolvent(sector, box)
        driving = source(right, ket, resolvent.space)
        if left is right and bra is ket:
            values, errors, slopes = resolvent(driving, energies, tolerance)
        else:  # a difference of two means, whose errors are of second order
            other = source(left, bra, resolvent.space)
            plus, minus = (np.array(resolvent(driving + x, energies, tolerance)) / 4 for x in (other, -other))
            (values, _, slopes), errors = plus - minus, abs(plus[1] + minus[1])
        errors = errors + _ENERGY_ROUNDING * abs(slopes * energies)
        found[sector] = Response(*(_multiplicity(sector, ket) * part for part in (values, errors, slopes)))
    return found


def green_matrix(
    left: Operator,
    bras: Sequence[Field],
    right: Operator,
    kets: Sequence[Eigenstate],
    skipped: Sequence[Field | None],
    sector: Sector,
    box: Box,
    tolerance: float,
) -> tuple[Floats, Floats]:
    """The elements (ket, bra) in one sector and their errors. Each ket is solved once, at its own energy.

    Its sum leaves out any state that it has in `skipped`.
    """
    resolvent = Resolvent(sector, box)
    space = resolvent.space
    probes = np.array([source(left, bra, space).ravel() for bra in bras])
    values, errors = [], []
    for ket, field in zip(kets, skipped, strict=True):
        driving = source(right, ket.field, space)
        state = np.zeros(space.shape) if field is None else space.from_field(field)
        weighted = space.weighted(state)
        change, residual = resolvent.at(ket.energy)(driving - inner(state, driving) * weighted, tolerance)
        change = change - inner(weighted, change) * state
        values.append(2 * probes @ change.ravel())
        errors.append(np.full(len(bras), residual * np.abs(values[-1]).max()))
    return np.array(values), np.array(errors)


def poles(operator: Operator, ket: Field, n: int, energies: Floats, box: Box, tolerance: float) -> Floats:
    """The places and the strengths (2, pole) of a few poles that give the mean `green` at and between those energies.

    The states through that n are among them.
    """
    from scipy import linalg

    found = []
    for sector in operator.reaches(ket.sector):
        resolvent = Resolvent(sector, box)
        driving = source(operator, ket, resolvent.space)
        count = 0 if sector.symmetry.crossed else max(n + 1 - sector.symmetry.lowest_n, 0)
        roots = lowest_roots(resolvent.space, range(count), [], tolerance / 100) if count else []
        span = Span(resolvent.space.careful(), driving)
        for vector, residual in [*roots, *(resolvent.at(energy)(driving, tolerance) for energy in energies)]:
            if not residual <= tolerance:
                raise ArithmeticError("a sum over all states did not converge")
            span.add(vector)
        shift = sector.below_all
        inverses, vectors = linalg.eigh(span.b, span.a - 2 * shift * span.b)
        found.append([shift + 0.5 / inverses, _multiplicity(sector, ket) * (span.source @ vectors) ** 2 / inverses])
    return np.hstack(found)

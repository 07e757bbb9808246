"""The resolvent: it solves (A - 2 E B) x = b at any energy, and gives g(E) = <b|(H - E)^-1|b> = 2 b.x at many."""

from functools import partial
from typing import NamedTuple

import numpy as np

from fockext._package import progress
from fockext._states.basis.space import Channels, Solved, Space, inner
from fockext._states.grids import Box
from fockext._states.sector import Sector
from fockext._waves.arrays import Floats

_MOST_STEPS = 200  # for each digit. Two are usual, but a hundred among the resonances of a high shell.
_MOST_SOLUTIONS = 100
_LEAST_RESIDUAL = 1e-7  # of its terms, which a sum of their squares can still tell from 0
_MAGNIFICATION = 30  # how much more than the inverse without the potential the resolvent may make of a residual


class Response(NamedTuple):
    """For each energy."""

    values: Floats
    errors: Floats  # from the residuals
    slopes: Floats  # dg/dE


class Inverse:
    """Of A - 2 E B at one energy, by conjugate gradients.

    The part of the solution within the channels is found exactly, by a dense factorisation. That takes in all the open
    channels and all the nearby poles. For the rest, the inverse without the potential is a good preconditioner.
    """

    def __init__(self, space: Space, channels: Channels, energy: complex) -> None:
        from scipy import linalg

        self._space, self._channels, self._energy = space, channels, energy
        matrix = -2 * energy * channels.b
        matrix += channels.a
        factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)  # symmetric, and so not copied
        self._within = lambda products: linalg.lu_solve(factors, products, check_finite=False)
        self.free = space.free_inverse(energy)

    def __call__(self, right: Floats, tolerance: float) -> Solved:
        channels, first_size = self._channels, np.linalg.norm(self.free(right))
        amounts = self._within(channels.products(right))
        solution = channels.vector(amounts)
        residual = right - channels.image(amounts, self._energy)
        direction: Floats = np.zeros(())
        last_product: Floats = np.ones(())
        for steps_left in range(round(-_MOST_STEPS * np.log10(tolerance)), -1, -1):
            smoothed = self.free(residual)
            size = np.linalg.norm(smoothed)
            if not (size > tolerance * first_size and steps_left):
                break
            # That inverse left out the potential, whose effect within the channels is now made up for.
            correction = smoothed - channels.vector(self._within(channels.products_with_potential(smoothed)))
            product = inner(residual, correction)
            direction = correction + product / last_product * direction
            image = self._space.apply(direction, self._energy)
            step = product / inner(direction, image)
            solution = solution + step * direction
            residual = residual - step * image
            last_product = product
        return Solved(solution, float(size / first_size) if first_size else 0.0)


def _bordered(matrix: Floats, column: Floats, row: Floats) -> Floats:
    return np.vstack([np.c_[matrix, column[:-1]], row])


class Span:
    """The equation with one source, within the span of a few vectors."""

    def __init__(self, space: Space, source: Floats) -> None:
        self._space, self._source = space, source.ravel()
        self._smooth = space.free_inverse(-(space.sector.Z**2) / 2)
        self.basis = np.empty((0, source.size), source.dtype)
        self._exact_basis: list[Floats] = []
        self.source = np.empty(0, source.dtype)  # in the basis, as A and B are
        self.a = np.empty((0, 0), source.dtype)
        self.b = np.empty((0, 0), source.dtype)
        # A residual is a combination of these terms: the source, and A and B times each vector of the basis.
        self._terms = [self._smooth(source).ravel()]
        self._term_products = np.array([[np.vdot(self._terms[0], self._terms[0])]])
        self.error_scale = _MAGNIFICATION * 2 * abs(np.vdot(source, self._terms[0]))  # of g, over the residual squared

    def add(self, vector: Floats) -> None:
        if np.iscomplexobj(vector) and not np.iscomplexobj(self.basis):
            self.add(vector.real)
            vector = vector.imag
        size, vector = np.linalg.norm(vector), vector.ravel()
        for _ in range(2):
            vector = vector - (self.basis @ vector.conj()).conj() @ self.basis
        if np.linalg.norm(vector) <= 1e-10 * size:
            return
        vector = vector.reshape(self._space.shape) / np.linalg.norm(vector)
        self.basis = np.vstack([self.basis, vector.ravel()])
        self.source = np.r_[self.source, inner(vector, self._source)]
        vector = self._space.to_exact(vector)
        self._exact_basis.append(vector)
        image, weighted = self._space.exact.apply(vector), self._space.exact.weighted(vector)
        a_row, b_row = (np.array([inner(other, x) for other in self._exact_basis]) for x in (image, weighted))
        self.a, self.b = _bordered(self.a, a_row, a_row), _bordered(self.b, b_row, b_row)
        for term in (image, weighted):
            self._terms.append(self._smooth(self._space.from_exact(term)).ravel())
            row = np.array([np.vdot(self._terms[-1], other) for other in self._terms])
            self._term_products = _bordered(self._term_products, row.conj(), row)

    def amounts(self, energies: Floats) -> Floats:
        """Of the basis in the solution at each energy."""
        blocks = np.array_split(energies[:, None, None], 1 + len(energies) // 1000)
        return np.vstack([np.linalg.solve(self.a - 2 * E * self.b, self.source[None, :, None])[..., 0] for E in blocks])

    def residuals(self, energies: Floats, amounts: Floats) -> tuple[Floats, Floats]:
        """Their sizes over that of the source, and the least that could be told from 0."""
        factors = np.stack([-amounts, 2 * energies[:, None] * amounts], axis=-1).reshape(len(energies), -1)
        factors = np.c_[np.ones(len(energies)), factors]
        products = self._term_products / self._term_products[0, 0].real
        squares = abs((factors.conj() @ products * factors).sum(axis=1))
        return np.sqrt(squares), _LEAST_RESIDUAL * np.sqrt(abs(factors) ** 2 @ products.diagonal().real)


class Resolvent:
    """It holds the channels that are open at the box's highest energy, or have resonances below it."""

    def __init__(self, sector: Sector, box: Box) -> None:
        self.space = Space(sector, box.resolution(sector), box.angle).for_many_products()
        self._highest = sector.shell_energy(sector.shell_above(box.highest))
        self.channels = Channels(self.space, box.last_shell(sector))

    def at(self, energy: complex) -> Inverse:
        progress.step(f"solving at the energy {energy.real * self.space.sector.reduced_mass:.6g}")
        return Inverse(self.space, self.channels, energy if energy.imag else energy.real)

    def __call__(self, source: Floats, energies: Floats, tolerance: Floats | float) -> Response:
        """g at many energies, to a tolerance of itself, or in a scaled space of its imaginary part.

        Only a few are solved in full, and the others within the span of those. The next to be solved is always the one
        whose residual is furthest above what it needs. An error of g is of second order in that residual.
        """
        if len(energies) > 1 and energies.real.max() > self._highest:
            # There a residual reaches the open channels that are left out, as the source hardly does.
            each = map(partial(self, source), energies[:, None], np.broadcast_to(tolerance, energies.shape))
            return Response(*map(np.concatenate, zip(*each, strict=True)))
        # A pole magnifies the rounding, and from L = 2 on the neighbouring series lie very close.
        careful = self.space.careful(always=not self.space.angle and self.space.sector.symmetry.L >= 2)
        span, solved = Span(careful, source), np.zeros(len(energies), int)
        chosen, right, reduction = len(energies) // 2, source, 0.03 * np.min(tolerance) ** 0.5
        stalled = np.zeros(len(energies))  # the residual of a solution that did not converge
        for _ in range(_MOST_SOLUTIONS):
            correction, residual = self.at(energies[chosen])(right, reduction)
            stalled[chosen] = residual * (not residual <= reduction)
            solved[chosen] += 1
            span.add(correction)
            amounts = span.amounts(energies)
            values = 2 * amounts @ span.source
            residuals, floors = span.residuals(energies, amounts)
            wanted = np.sqrt(tolerance * abs(values.imag if self.space.angle else values) / span.error_scale)
            excess = np.where((solved < 3) & (stalled == 0), residuals / np.maximum(wanted, floors), 0)
            chosen = int(np.argmax(excess))
            if not excess[chosen] > 1:
                break
            guess = (amounts[chosen] @ span.basis).reshape(source.shape)
            if not (np.iscomplexobj(source) or energies[chosen].imag):
                guess = guess.real
            right = source - careful.apply(guess, energies[chosen] if np.iscomplexobj(guess) else energies[chosen].real)
            reduction = min(0.1 / excess[chosen], 0.01)
        # Below the floor a residual is not known, and only the comparison with another grid can find its error.
        errors = span.error_scale * np.where(residuals > floors, residuals, 0) ** 2
        return Response(values, errors, 4 * (amounts @ span.b * amounts).sum(axis=1))

"""Gives Gaussian basis functions the cusps, and the smooth local energy, of real orbitals.

About a nucleus, the part of an orbital with angular momentum l is r^l exp(-Z r/(l + 1)) (1 + O(r^2)). Within a sphere
we blend the s and p parts of every basis function into their least-squares fits of that form. The fit is linear, so it
repairs every orbital that is made of them: unrestricted, in several determinants, or under optimisation.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.interpolate import PPoly, make_interp_spline
from scipy.linalg import orth

from fockext._waves.arrays import Array

_REACH = 7.0  # Z times the radius of a sphere
_SHARE = 0.55  # of the way to the nearest atom, which is as far as a sphere may go
_KNOTS = 200
_NEGLIGIBLE = 2e-2  # a part of the change in kinetic energy, against the largest


def _directions() -> tuple[Array, Array]:
    """Unit vectors, and weights that average over them."""
    heights, weights = np.polynomial.legendre.leggauss(10)
    z, turn = (axis.ravel() for axis in np.meshgrid(heights, np.arange(20) * np.pi / 10, indexing="ij"))
    width = np.sqrt(1 - z * z)
    return np.column_stack([width * np.cos(turn), width * np.sin(turn), z]), np.repeat(weights / 40, 20)


def _degree(l: int, reach: float) -> int:
    """Enough to follow an orbital across the sphere, and too little to follow the Gaussians' ripples."""
    return round(2 + reach * (0.8 if l == 0 else 0.35))


def _change(Z: float, l: int, r: Array, parts: Array) -> tuple[PPoly, Array]:
    """What to add to each column of radial parts over r^l, as a few splines and the amount of each."""
    ratio, decay = r / r[-1], Z / (l + 1)
    forms = np.exp(-decay * r)[:, None] * ratio[:, None] ** np.r_[0, 2 : _degree(l, Z * r[-1]) + 1]
    weights = (r ** (l + 1) * np.sqrt(np.gradient(r)))[:, None]
    fit = np.linalg.lstsq(weights * forms, weights * parts, rcond=None)[0]
    change = (1 - ratio[:, None] ** 4) ** 3 * (forms @ fit - parts)
    _, sizes, leading = np.linalg.svd(weights * make_interp_spline(r, change, k=5)(r, 2), full_matrices=False)
    at_nucleus = [fit[0], parts[0]] if l == 0 else []  # these keep the cusp exact
    amounts = orth(np.vstack([leading[sizes > _NEGLIGIBLE * sizes[0]], *at_nucleus]).T).T
    zero = np.zeros(len(amounts))
    ends = [(1, -decay * fit[0] @ amounts.T), (3, zero)], [(1, zero), (2, zero)]
    spline = make_interp_spline(r, change @ amounts.T, k=5, bc_type=ends)
    # One polynomial for the values and both derivatives, so that a call finds its interval once.
    taylor = [spline(r[:-1], n) for n in range(6)] + [np.zeros((len(r) - 1, len(amounts)))] * 2
    factorials = np.cumprod(np.r_[1, 1:6])
    pieces = [np.stack(taylor[n : n + 3], axis=1) / factorials[n] for n in range(6)]
    return PPoly(np.array(pieces[::-1]), r), amounts


class _Sphere:
    """The change of all the basis functions about one nucleus."""

    def __init__(self, mol: Any, atom: int) -> None:
        Z, self.centre = float(mol.atom_charge(atom)), mol.atom_coord(atom)
        others = np.linalg.norm(np.delete(mol.atom_coords(), atom, axis=0) - self.centre, axis=1)
        self.radius = min([_REACH / Z, *_SHARE * others[others > 0]])
        shells = [shell for shell in range(mol.nbas) if mol.bas_atom(shell) == atom]
        narrowest = max([Z * Z, *(mol.bas_exp(shell).max() for shell in shells)]) ** -0.5
        r = narrowest * np.sinh(np.linspace(0, np.arcsinh(self.radius / narrowest), _KNOTS))
        directions, weights = _directions()
        s, p = np.empty((_KNOTS, mol.nao)), np.empty((_KNOTS, 3, mol.nao))
        for knot, radius in enumerate(np.maximum(r, 1e-4 * r[1])):
            values = mol.eval_gto("GTOval", self.centre + radius * directions)
            s[knot], p[knot] = weights @ values, 3 * (weights * directions.T) @ values / radius
        self.s, s_amounts = _change(Z, 0, r, s)
        self.p, p_amounts = _change(Z, 1, r, p.reshape(_KNOTS, -1))
        self.amounts = np.vstack([s_amounts, *np.split(p_amounts, 3, axis=1)]).T.copy()

    def change(self, x: Array, r: Array, components: int) -> Array:
        """At offsets x (3, n) from the centre: (components, basis, n), for the value, gradient and Laplacian."""
        (s, ds, dds), (p, dp, ddp) = (np.moveaxis(spline(r), 0, -1).copy() for spline in (self.s, self.p))
        result = np.empty((components, self.amounts.shape[1], len(r)))
        s_part, p_part = result[:, : len(s)], result[:, len(s) :].reshape(components, 3, len(p), len(r))
        inverse, x = 1 / np.where(r > 0, r, np.inf), x[:, None]
        s_part[0], p_part[0] = s, x * p
        if components > 1:
            s_part[1:4], p_part[1:4] = x * (inverse * ds), x[:, None] * (x * (inverse * dp))
            for axis in range(3):
                p_part[1 + axis, axis] += p
        if components > 4:
            s_part[4], p_part[4] = dds + 2 * inverse * ds, x * (ddp + 4 * inverse * dp)
        return self.amounts @ result


class RepairedBasis:
    """Stands in for the `eval_gto` of PyQMC's orbitals, which gives (n, basis), (4, n, basis) or (5, n, basis)."""

    def __init__(self, gaussians: Callable[[str, Array], Array], mol: Any, atoms: list[int]) -> None:
        self._gaussians = gaussians
        self._spheres = [_Sphere(mol, atom) for atom in atoms]

    def __call__(self, name: str, points: Array) -> Array:
        values = self._gaussians(name, points)
        components = (values if values.ndim == 3 else values[None]).swapaxes(1, 2)  # PySCF stores the points last
        for sphere in self._spheres:
            x = points.T - sphere.centre[:, None]
            squares = np.einsum("ij,ij->j", x, x)
            inside = np.flatnonzero(squares < sphere.radius**2)
            if len(inside):
                change = sphere.change(x.take(inside, axis=1), np.sqrt(squares[inside]), len(components))
                components[..., inside] = components.take(inside, axis=2) + change
        return values

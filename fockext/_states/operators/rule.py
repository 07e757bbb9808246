"""The one rule by which every operator is integrated.

The half of the square where electron 2 is the inner one is cut into four wedges, each with its apex at a corner. A
product Gauss rule on a wedge makes poles up to 1/r^2 smooth. An operator goes as a power of rho, so the angles are
summed once for all radii.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from operator import attrgetter

import numpy as np

from fockext._package import progress
from fockext._series import floats
from fockext._series.sphere import Sphere
from fockext._states.basis.harmonics import Harmonics, real_product
from fockext._states.basis.orientation import coupling
from fockext._states.basis.radial import Field, across
from fockext._states.basis.space import Space
from fockext._states.basis.triangles import Triangles
from fockext._states.operators.operator import DERIVATIVES, Operand, Operator
from fockext._states.sector import Symmetry
from fockext._waves.arrays import Floats

# Over the sphere's nodes. A state's last coefficients are tiny, so a product of two needs far less than an exact rule.
_SOURCES_LINES, _ELEMENTS_LINES, _LOGARITHMS_LINES = 0.8, 0.7, 1.15
_CROWDING = 4  # the power that draws the lines towards the apex, for a logarithm there
_NEAREST = 1e-12  # that a line comes to the apex. Any nearer, the rounding could put its points on it.


class _Wedge:
    """Its points lie on lines of one X, or if it is `turned` of one Y. Its apex has the other angle at -pi/2."""

    def __init__(self, lines: int, stretch: float, kappa: float, crowding: int, turned: bool, side: int) -> None:
        (s, s_weights), (t, t_weights) = (floats.gauss(count) for count in (lines, 2 * lines // 3))
        s, t = (s[:, None] + 1) / 2, (t + 1) / 2
        weights = crowding * s ** (crowding - 1) * s_weights[:, None] * t_weights / 4
        s = np.maximum(s**crowding, _NEAREST)
        weights = weights * s
        angles = []
        for root in (side * (1 - s), s * t - 1):  # in the variable of the polynomials, which is stretched
            place = np.tanh(stretch * root) / np.tanh(floats.number(stretch)) if stretch else root
            angles.append(place * floats.pi() / 2)
            slope = stretch / np.tanh(stretch) / np.cosh(stretch * root) ** 2 if stretch else 1
            weights = weights * slope * np.pi / 2
        self.turned = turned
        self._of_lines, self._along_lines = angles[0][:, 0], angles[1]
        X, Y = (angle.ravel() for angle in np.broadcast_arrays(*angles[:: -1 if turned else 1]))
        self.triangles = Triangles(X, Y, kappa)
        self.weights = 2 * floats.pack(weights).ravel() * self.triangles.density  # twice, for the other half

    def terms(self, sphere: Sphere, sheets: list[Floats], count: int) -> Floats:
        """(point, term, radius) for the first `count` derivatives, from sheets (X, Y, a, radius) by radial order."""
        first, second = (2, 1) if self.turned else (1, 2)
        orders = range(len(DERIVATIVES[count - 1]) + 1)
        to_lines = [across(sphere, self._of_lines, order) for order in orders]
        to_points = [across(sphere, self._along_lines, order) for order in orders]
        nodes, _, components, radii = sheets[0].shape
        found = np.empty((*self._along_lines.shape, count, components * radii), sheets[0].dtype)
        for place, variables in enumerate(DERIVATIVES[:count]):
            sheet = sheets[variables.count(0)].reshape(nodes, nodes, -1)
            on_lines = to_lines[variables.count(first)] @ (sheet if self.turned else sheet.swapaxes(0, 1))
            np.matmul(to_points[variables.count(second)], on_lines.swapaxes(0, 1), out=found[:, :, place])
        return found.reshape(len(self.weights), -1, radii)

    def loads(self, sphere: Sphere, weights: Floats) -> Floats:
        """The transpose of that for values alone: from (point, a, radius) to (X, Y, a, radius)."""
        by_line = weights.reshape(*self._along_lines.shape, -1)
        on_lines = across(sphere, self._along_lines).swapaxes(1, 2) @ by_line
        loads = real_product(on_lines.reshape(len(on_lines), -1).T, across(sphere, self._of_lines)).T
        loads = loads.reshape(len(sphere.nodes), len(sphere.nodes), *weights.shape[1:])
        return loads.swapaxes(0, 1) if self.turned else loads


@lru_cache(8)
def _wedges(lines: int, stretch: float, kappa: float, crowding: int) -> list[_Wedge]:
    return [_Wedge(lines, stretch, kappa, crowding, turned, side) for turned in (False, True) for side in (-1, 1)]


def _sheets(field: Field, rho: Floats) -> list[Floats]:
    """The components f = u/rho^power with two derivatives by ln rho, all times rho^power."""
    power, values = field.sector.symmetry.degree + 2, np.moveaxis(field.values, (0, 1), (3, 2))
    plain, first, second = (field.grid.weights_at(rho, order) for order in range(3))
    weights = plain, first - power * plain, second - 2 * power * first + power**2 * plain
    return [np.tensordot(values, own.T, 1) for own in weights]


def _forms(operators: Iterable[Operator], after: Symmetry, before: Symmetry, wedge: _Wedge) -> list[Floats]:
    """For each operator: (point, the bra's term, the ket's term)."""
    operands = {symmetry: Operand(symmetry, wedge.triangles) for symmetry in {after, before}}
    forms = []
    for operator in operators:
        left, right = operator.on_bra(operands[after]), operator.on_ket(operands[before])
        if operator.rank:
            right = np.einsum("nqm,qtmp->tnp", coupling(after.L, operator.rank, before.L), right, optimize=True)
        left, right = (np.moveaxis(x, (-1, -3), (0, 1)).reshape(x.shape[-1], x.shape[-3], -1) for x in (left, right))
        forms.append((wedge.weights / (2 * after.L + 1))[:, None, None] * (left @ right.swapaxes(1, 2)))
    return forms


_kept_forms = lru_cache(4)(_forms)  # for the next source from the same series


def elements(
    operators: Mapping[str, Operator],
    bras: Sequence[Field],
    kets: Sequence[Field],
    paired: bool = False,
    logarithms: bool = False,
) -> dict[str, Floats]:
    """Each operator's matrix (bra, ket) in bohr, or if `paired` only its diagonal. Each side has one sector.

    With `logarithms` the rule has more points, and they crowd towards the coalescences and the origin.
    """
    bra, ket = bras[0].sector, kets[0].sector
    reach = attrgetter("grid.reach")
    _, grid, sphere, _ = min(max(bras, key=reach), max(kets, key=reach), key=reach)  # beyond it one is 0
    rho, weights = grid.crowded_rule() if logarithms else (floats.pack(grid.rho), floats.pack(grid.scales) ** 2)
    lines = round(len(sphere.nodes) * (_LOGARITHMS_LINES if logarithms else _ELEMENTS_LINES))
    in_bohr = rho / bra.reduced_mass
    radial = [weights * rho**2 * in_bohr**o.degree * np.log(in_bohr) ** o.times_logarithm for o in operators.values()]
    fields = {id(field): field for field in (*bras, *kets)}
    sheets = {key: _sheets(field, rho) for key, field in fields.items()}
    totals = np.zeros((len(operators), len(bras), len(kets)))
    for wedge in _wedges(lines, sphere.stretch, bra.kappa, _CROWDING if logarithms else 1):
        progress.step("integrating")
        forms = _forms(operators.values(), bra.symmetry, ket.symmetry, wedge)
        sizes = np.max([form.shape[1:] for form in forms], axis=0)
        count = max(sizes // [bra.symmetry.components, ket.symmetry.components])
        terms = {key: wedge.terms(field.sphere, sheets[key], count) for key, field in fields.items()}
        for total, form, along in zip(totals, forms, radial, strict=True):
            for column, field in enumerate(kets):
                image = form @ terms[id(field)][:, : form.shape[2]]
                for row in [column] if paired else range(len(bras)):
                    by_radius = np.einsum("ptr,ptr->r", terms[id(bras[row])][:, : form.shape[1]], image)
                    total[row, column] += by_radius @ along
    return {name: total.diagonal().copy() if paired else total for name, total in zip(operators, totals, strict=True)}


def element(operator: Operator, bra: Field, ket: Field) -> float:
    return float(elements({"": operator}, [bra], [ket])[""].item().real)


def source(operator: Operator, ket: Field, space: Space) -> Floats:
    """The vector whose product with any other of the space is the operator's element, in units of the reduced mass.

    In a scaled space the ket must be scaled by the same angle.
    """
    basis = space.basis
    assert isinstance(basis, Harmonics)
    sheets = _sheets(ket, floats.pack(space.grid.rho))
    loads: Floats = np.zeros(())
    lines = round(_SOURCES_LINES * max(len(basis.sphere.nodes), len(ket.sphere.nodes)))
    for wedge in _wedges(lines, basis.sphere.stretch, space.sector.kappa, 1):
        (form,) = _kept_forms((operator,), space.sector.symmetry, ket.sector.symmetry, wedge)
        terms = wedge.terms(ket.sphere, sheets, form.shape[2] // ket.sector.symmetry.components)
        loads = loads + wedge.loads(basis.sphere, form @ terms)
    return basis.from_loads(np.moveaxis(loads, (3, 2), (0, 1))) * space.scales * space.rho ** (2 + operator.degree)

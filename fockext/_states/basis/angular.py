"""What the Hamiltonian needs of an angular basis. A row holds a function's amounts of the basis, at one radius."""

from collections.abc import Callable
from typing import Protocol

from fockext._series.sphere import Sphere, Values
from fockext._states.sector import Symmetry


class AngularBasis(Protocol):
    symmetry: Symmetry
    sphere: Sphere
    size: int
    r2: Values  # the second electron's radius at each node, where rho = 1
    number: type  # the longest floats that `squares` and `energies` gain from
    tolerance: float  # a residual that is not worth lowering
    rounding: float  # one below which an iteration may stall

    def overlap(self, rows: Values) -> Values:
        """The overlap matrix, applied to each row."""

    def kinetic(self, rows: Values) -> Values:
        """Likewise Lambda^2."""

    def potential(self, rows: Values, Z: float) -> Values:
        """Likewise the potential at rho = 1."""

    def free_inverse(self, shifts: Values) -> Callable[[Values], Values]:
        """The inverse of Lambda^2 + shift, with a shift for each row."""

    def to_nodes(self, rows: Values) -> Values:
        """The values (row, component, X, Y) on the sphere."""

    def from_nodes(self, values: Values) -> Values:
        """The rows that have such values."""

    def node_squares(self, values: Values) -> Values:
        """The squared norm of each row, from its values."""

    def squares(self, rows: Values) -> Values:
        """The same from the rows, as exactly as the basis can give it."""

    def energies(self, rows: Values, Z: float) -> tuple[Values, Values]:
        """Likewise the means of Lambda^2 and of the potential."""

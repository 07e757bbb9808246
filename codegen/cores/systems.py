"""What each element is fitted on: its atom and its molecules, each in another basis. Lengths are in bohr."""

from typing import Any

SYMBOLS = "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar".split()  # noqa: SIM905

_SHAPES: dict[str, list[tuple[float, float, float]]] = {
    "one": [(0, 0, 1)],
    "linear": [(0, 0, 1), (0, 0, -1)],
    "bent": [(0, 0.77, 0.64), (0, -0.77, 0.64)],
    "flat": [(1, 0, 0), (-0.5, 0.866, 0), (-0.5, -0.866, 0)],
    "pyramid": [(0.9, 0, 0.44), (-0.45, 0.78, 0.44), (-0.45, -0.78, 0.44)],
    "tetrahedron": [(0.577, 0.577, 0.577), (0.577, -0.577, -0.577), (-0.577, 0.577, -0.577), (-0.577, -0.577, 0.577)],
}


def molecule(centre: str, others: str, shape: str, bond: float, basis: str, **more: int) -> dict[str, Any]:
    """The keywords of `pyscf.gto.M`."""
    atoms = [(centre, (0, 0, 0)), *((others, [bond * x for x in place]) for place in _SHAPES[shape])]
    return {"atom": atoms, "basis": basis, "unit": "bohr", "verbose": 0} | more


def _atom(symbol: str, spin: int) -> dict[str, Any]:
    return {"atom": symbol, "basis": "cc-pvtz", "spin": spin, "verbose": 0}


def _hydride(symbol: str, shape: str, bond: float, **more: int) -> dict[str, Any]:
    return molecule(symbol, "H", shape, bond, "def2-tzvp", **more)


def _dimer(symbol: str, bond: float, **more: int) -> dict[str, Any]:
    return molecule(symbol, symbol, "one", bond, "6-311g*" if symbol != "He" else "cc-pvdz", **more)


SYSTEMS = {
    "He": [_atom("He", 0), _hydride("He", "one", 1.46, charge=1), _dimer("He", 3.0)],
    "Li": [_atom("Li", 1), _hydride("Li", "one", 3.02), _dimer("Li", 5.05)],
    "Be": [_atom("Be", 0), _hydride("Be", "linear", 2.51), _dimer("Be", 4.63)],
    "B": [_atom("B", 1), _hydride("B", "flat", 2.25), _dimer("B", 3.0, spin=2)],
    "C": [_atom("C", 2), _hydride("C", "tetrahedron", 2.05), _dimer("C", 2.35)],
    "N": [_atom("N", 3), _hydride("N", "pyramid", 1.91), _dimer("N", 2.07)],
    "O": [_atom("O", 2), _hydride("O", "bent", 1.81), _dimer("O", 2.28, spin=2)],
    "F": [_atom("F", 1), _hydride("F", "one", 1.73), _dimer("F", 2.67)],
    "Ne": [_atom("Ne", 0), _hydride("Ne", "one", 1.87, charge=1), _atom("Ne", 0) | {"basis": "6-311g*"}],
    "Na": [_atom("Na", 1), _hydride("Na", "one", 3.57)],
    "Mg": [_atom("Mg", 0), _hydride("Mg", "linear", 3.22)],
    "Al": [_atom("Al", 1), _hydride("Al", "one", 3.11)],
    "Si": [_atom("Si", 2), _hydride("Si", "tetrahedron", 2.8)],
    "P": [_atom("P", 3), _hydride("P", "pyramid", 2.68)],
    "S": [_atom("S", 2), _hydride("S", "bent", 2.52)],
    "Cl": [_atom("Cl", 1), _hydride("Cl", "one", 2.41)],
    "Ar": [_atom("Ar", 0), _hydride("Ar", "one", 2.42, charge=1)],
    # Last, since it is fitted with its partners' parameters in place.
    "H": [_hydride("Li", "one", 3.02), _hydride("C", "tetrahedron", 2.05), _hydride("O", "bent", 1.81)],
}

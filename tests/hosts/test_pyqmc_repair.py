"""The cusp repair in many families of basis sets, and in cells."""

import itertools
import pickle
import warnings
from importlib import import_module

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import gauss
from test_pyqmc_core import gto, mean_field, ours, passes_pyqmcs_checks, pyq, scf, shaken, testwf

coord, supercells = map(import_module, ("pyqmc.configurations.coord", "pyqmc.pbc.supercell"))
cell_gto, cell_scf, grids = map(import_module, ("pyscf.pbc.gto", "pyscf.pbc.scf", "pyscf.dft.LebedevGrid"))

FAMILIES = [
    ("H", "unc-cc-pv5z"),
    ("Li", "pc-2"),
    ("C", "ano"),
    ("Ne", "dyall-v3z"),
    ("Ne", "sto-3g"),
    ("Ar", "def2-svp"),
]
HEAVY = [
    ("He", "aug-cc-pvqz"),
    ("Mg", "6-311g"),
    ("Zn", "cc-pvdz"),
    ("Kr", "dyall-v2z"),
    ("Xe", "3-21g"),
    ("Xe", "dyall-v2z"),
]


def orbitals_at(wave, points, name="GTOval_sph_deriv2"):
    orbitals = wave.wf_factors[0].orbitals
    return orbitals.mos(orbitals.aos(name, coord.OpenConfigs(points[:, None])), 0)


@pytest.mark.parametrize(("atom", "basis"), [*FAMILIES, *(pytest.param(*x, marks=pytest.mark.slow) for x in HEAVY)])
def test_one_electron_energies_by_quadrature_however_the_basis_is_written(atom, basis):
    found = mean_field({"atom": atom, "basis": basis, "spin": None}, max_cycle=6)
    mol, Z = found.mol, found.mol.atom_charge(0)
    edges = np.r_[0, np.geomspace(1e-4, 7, 25) / Z, np.geomspace(8 / Z, 40, 12)]
    r, weights = np.hstack([gauss(8, *ends) for ends in itertools.pairwise(edges)])
    sphere = grids.MakeAngularGrid(26)
    points, volume = (r[:, None, None] * sphere[:, :3]).reshape(-1, 3), np.outer(weights * r * r, sphere[:, 3]).ravel()
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        values = orbitals_at(ours.generate_wf(mol, found)[0], points)
    applied = -values[4] / 2 - Z * values[0] / np.linalg.norm(points, axis=1)[:, None]
    occupied = found.mo_coeff[:, : values.shape[-1]]
    rise = (volume @ (values[0] * applied)) / (volume @ values[0] ** 2) - np.diag(
        occupied.T @ found.get_hcore() @ occupied
    )
    assert -(6e-3 if basis in ("sto-3g", "3-21g") else 2e-4) < rise.min() / Z**2 <= rise.max() / Z**2 < 2e-5

    primitives, contractions = mol.decontract_basis(aggregate=True)
    other = scf.RHF(primitives)
    other.mo_coeff, other.mo_occ, other.mo_energy = contractions @ found.mo_coeff, found.mo_occ, found.mo_energy
    again = orbitals_at(ours.generate_wf(primitives, other)[0], points)
    assert_allclose(again[0], values[0], rtol=0, atol=1e-7 * abs(values[0]).max())
    assert (volume @ (again[4] - values[4]) ** 2).max() < (1e-5 * Z * Z) ** 2


@pytest.mark.parametrize("basis", ["pcseg-2", "def2-tzvp", "ano"])
def test_a_contracted_core_gets_the_local_energy_of_a_large_basis(basis):
    """Unrepaired, these miss by over 200 hartree^2, and fitted by plain polynomials by 0.3 to 0.7."""
    r, weights = gauss(60, 0, 0.7)
    applied, points = [], np.outer(r, [0, 0, 1])
    for name in (basis, "unc-cc-pv5z"):
        mol = gto.M(atom="Ne", basis={"Ne": [x for x in gto.M(atom="Ne", basis=name)._basis["Ne"] if x[0] < 2]})
        values = orbitals_at(ours.generate_wf(mol, scf.RHF(mol).run(verbose=0))[0], points)[..., :2]
        applied.append((-values[4] / 2 - 10 * values[0] / r[:, None]) * np.sign(values[0, 0]))
    assert (4 * np.pi * weights * r * r) @ ((applied[0] - applied[1]) ** 2).sum(axis=1) < 0.05


def test_a_spoiled_orbital_is_reported():
    found = mean_field({"atom": "He", "basis": [[0, [1.0, 1]], [0, [300.0, 1]]]})
    found.mo_coeff = found.mo_coeff[:, ::-1]
    with pytest.warns(UserWarning, match="spoiled orbital 0"):
        ours.generate_wf(found.mol, found)


def test_a_ghost_does_not_shrink_the_spheres():
    points, basis = (
        np.random.default_rng(0).normal(scale=0.6, size=(200, 3)),
        {"H": "cc-pvdz", "ghost-H": [[2, [9.0, 1]]]},
    )
    plain, haunted = (
        mean_field({"atom": f"H 0 0 0; H 0 0 1.4{more}", "basis": basis}) for more in ("", "; ghost-H 0 0 0.7")
    )
    haunted.mo_coeff[:, 0] = np.pad(plain.mo_coeff[:, 0], (0, 5))
    assert_allclose(*(orbitals_at(ours.generate_wf(x.mol, x)[0], points) for x in (plain, haunted)), atol=1e-5)


@pytest.mark.parametrize("options", [{"atom": "Li 0 0 0; H 0 1 2.8"}, {"atom": "H", "spin": 1}])
def test_orbitals_that_are_being_optimised(options):
    found = mean_field(options, scf.UHF)
    wave = ours.generate_wf(found.mol, found, slater_kws={"optimize_orbitals": True})[0]
    configs, determinant = pyq.initial_guess(found.mol, 8, r=0.6), wave.wf_factors[0]
    start, before = determinant.parameters["mo_coeff_alpha"].copy(), determinant.recompute(configs)[1]
    slopes, step = determinant.pgradient()["mo_coeff_alpha"], 1e-8 * np.random.default_rng(0).normal(size=start.shape)
    determinant.parameters["mo_coeff_alpha"] += step
    assert_allclose(determinant.recompute(configs)[1] - before, np.tensordot(slopes, step, 2), rtol=1e-4)


@pytest.fixture(scope="module", params=["centre", pytest.param("twisted supercell", marks=pytest.mark.slow)])
def crystal(request):
    """A skewed cell, with one nucleus on a corner and one outside it. Any Bloch functions serve as orbitals."""
    lattice = np.array([[3.4, 0, 0], [2.1, 3.6, 0], [-1, 1.5, 4]])
    cell = cell_gto.M(atom="He 0 0 0; He 5.9 1.9 2.2", a=lattice, unit="bohr", basis="6-31g", verbose=0)
    twisted = request.param != "centre"
    supercell = pyq.get_supercell(cell, np.array([[1, 1, 0], [-1, 1, 0], [0, 0, 1]]) if twisted else np.eye(3))
    twist = twisted * np.array([0.13, 0.31, -0.2]) @ supercell.reciprocal_vectors()
    found = cell_scf.KRHF(cell, supercells.get_supercell_kpts(supercell) + twist)
    mixing = np.array([[0.6, 0.3, 1, 0], [0.5, 0.2, 0, 1], [0.3, -0.6, 0, 0], [0.2, -0.5, 0, 0]])
    found.mo_coeff = [mixing * (np.exp(1j * np.arange(4))[:, None] if twisted else 1) for _ in found.kpts]
    found.mo_occ, found.mo_energy = [[np.array([2.0, 2, 0, 0])] * len(found.kpts)] * 2
    wave = shaken(*ours.generate_wf(supercell, found))
    return supercell, twist, pickle.loads(pickle.dumps(wave))


def test_the_bloch_condition_holds_across_faces(crystal):
    supercell, twist, wave = crystal
    lattice, orbitals = supercell.lattice_vectors(), wave.wf_factors[0].orbitals

    def values(points):
        return orbitals.mos(orbitals.aos("GTOval_sph_deriv2", coord.PeriodicConfigs(points[:, None], lattice)), 0)

    for axis in range(3):
        on_face = np.random.default_rng(axis).normal(scale=0.12, size=(50, 3)) * (np.arange(3) != axis) @ lattice
        wanted = values(on_face + 1e-10 * lattice[axis])
        assert_allclose(values(on_face - 1e-10 * lattice[axis]), wanted, atol=1e-6)
        assert_allclose(
            values(on_face + (3 + 1e-10) * lattice[axis]), wanted * np.exp(3j * twist @ lattice[axis]), atol=1e-6
        )


def test_every_nucleus_of_a_cell_has_its_cusp(crystal):
    supercell, _, wave = crystal
    configs = pyq.initial_guess(supercell, 6)
    for nucleus in supercell.atom_coords():
        energies = []
        for r in (1e-4, 1e-5):
            position = configs.make_irreducible(0, nucleus + r * np.r_[np.eye(3), -np.eye(3)])
            configs.move(0, position, np.ones(6, bool))
            wave.recompute(configs)
            energies.append(-wave.gradient_laplacian(0, position)[1] / 2 - 2 / r)
        assert_allclose(*energies, rtol=0.02, atol=0.05)


def test_pyqmcs_checks_in_a_cell(crystal):
    supercell, _, wave = crystal
    passes_pyqmcs_checks(wave, pyq.initial_guess(supercell, 8, r=0.6), slack=0.02)
    assert testwf.test_wf_pgradient(wave.wf_factors[0], pyq.initial_guess(supercell, 3), delta=1e-7) < 1e-4

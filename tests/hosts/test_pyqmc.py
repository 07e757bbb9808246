"""The PyQMC factor, through PyQMC's own helpers."""

import pickle
from importlib import import_module

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import need

import fockext

need(modules=["pyqmc"])
pyq, testwf, coord = map(import_module, ("pyqmc.api", "pyqmc.wf.testwf", "pyqmc.configurations.coord"))
gto, scf = import_module("pyscf.gto"), import_module("pyscf.scf")
FockJastrow = import_module("fockext.pyqmc").FockJastrow

MOLECULES = {"He": "He 0 0 0", "Be": "Be 0.1 0 0", "LiH": "Li 0 0 0; H 0 0 3.0"}


def molecule(atoms, **options):
    return gto.M(**{"atom": atoms, "basis": "6-31g", "unit": "bohr", "verbose": 0} | options)


def walkers(mol, count=20):
    """Close enough to the nuclei for the factor to matter."""
    rng = np.random.default_rng(0)
    centres = mol.atom_coords()[rng.integers(mol.natm, size=(count, 1))]
    return coord.OpenConfigs(centres + rng.normal(scale=0.3, size=(count, mol.nelectron, 3)))


@pytest.fixture(params=[(name, order) for name in MOLECULES for order in (2, 4)], ids=str)
def system(request):
    mol = molecule(MOLECULES[request.param[0]])
    return mol, FockJastrow(mol, cutoff=1.6, order=request.param[1]), walkers(mol)


@pytest.mark.parametrize("multiplied", [False, True])
def test_pyqmcs_helpers(system, multiplied):
    mol, wave, configs = system
    if multiplied:
        wave = pyq.MultiplyWF(pyq.Slater(mol, scf.RHF(mol).run()), wave)
    tolerance = 1e-4 if multiplied else 1e-7  # the Slater factor is steep near its nodes
    assert testwf.test_wf_gradient(wave, configs, delta=1e-6) < tolerance
    assert testwf.test_wf_pgradient(wave, configs, delta=1e-6) < tolerance
    assert max(testwf.test_wf_gradient_laplacian(wave, configs).values()) < 1e-10
    assert max(testwf.test_wf_gradient_value(wave, configs).values()) < 1e-10
    nearby = configs.make_irreducible(0, configs.configs[:, 0] + 0.1)  # on another electron, Psi may be rounding noise
    testwf.test_mask(wave, 0, nearby, np.arange(20) % 3 > 0)
    testwf.test_testvalue_many(wave, configs)
    testwf.test_testvalue_aux(wave, configs, coord.OpenConfigs(configs.configs[:, :2] + 0.1))
    assert max(testwf.test_updateinternals(wave, configs).values()) < 1e-10


def test_laplacian_by_finite_differences(system):
    mol, wave, configs = system
    wave.recompute(configs)
    for e in range(mol.nelectron):
        wanted = 0
        for step, weight in ((5e-4, 4 / 3), (1e-3, -1 / 3)):  # Richardson's extrapolation
            moves = configs.configs[:, e, None] + step * np.r_[np.eye(3), -np.eye(3)]
            wanted += weight * (wave.testvalue(e, configs.make_irreducible(e, moves))[0] - 1).sum(axis=1) / step**2
        laplacian = wave.gradient_laplacian(e, configs.electron(e))[1]
        assert abs(laplacian).max() > 0.1
        assert_allclose(laplacian, wanted, atol=1e-5)


@pytest.mark.parametrize(("atoms", "spin"), [(MOLECULES["LiH"], 0), ("Li 0 0 0", 1), ("H 0 0 0", 1)])
def test_it_sums_over_nuclei_and_opposite_spins(atoms, spin):
    mol = molecule(atoms, spin=spin)
    configs, wanted = walkers(mol), np.zeros(20)
    for Z, nucleus in zip(mol.atom_charges(), mol.atom_coords(), strict=True):
        for up in range(mol.nelec[0]):
            for down in range(mol.nelec[0], mol.nelectron):
                wanted += fockext.Jastrow(Z, 1 / Z).vgl(configs.configs[:, [up, down]] - nucleus)[0]
    wave = pickle.loads(pickle.dumps(FockJastrow(mol)))
    assert_allclose(wave.recompute(configs)[1], wanted, atol=1e-15)
    assert wave.gradient(0, configs.electron(0)).shape == (3, 20)


def test_pseudopotentials_and_cells():
    mixed = molecule("C 0 0 0; He 0 0 3", basis={"C": "ccecp-ccpvdz", "He": "6-31g"}, ecp={"C": "ccecp"})
    assert FockJastrow(mixed).parameters["E"].tolist() == [fockext.atom("He").energy]
    with pytest.raises(ValueError, match="no nucleus"):
        FockJastrow(molecule("H 0 0 0; H 0 0 1.4", basis="ccecp-ccpvdz", ecp="ccecp"))
    with pytest.raises(ValueError, match="periodic"):
        FockJastrow(import_module("pyscf.pbc.gto").M(atom="He 0 0 0", a=4 * np.eye(3), verbose=0))


def test_a_molecule_from_a_checkpoint(tmp_path):
    mol = molecule(MOLECULES["LiH"])
    scf.RHF(mol).run(chkfile=str(tmp_path / "scf"))
    restored, _ = pyq.recover_pyscf(str(tmp_path / "scf"))
    assert_allclose(FockJastrow(restored).recompute(walkers(mol)), FockJastrow(mol).recompute(walkers(mol)))


def test_no_electrons_to_move(system):
    _, wave, configs = system
    wave.recompute(configs)
    assert wave.testvalue_many(np.array([], int), configs.electron(0)).shape == (20, 0)
    assert wave.testvalue_many([], configs.electron(0), np.arange(20) < 5).shape == (5, 0)


def test_an_exponent_too_large_for_exp():
    mol = molecule("Ne 0 0 0")
    value = FockJastrow(mol, cutoff=2, order=6).recompute(walkers(mol))[1]
    assert 710 < abs(value).max() < np.inf

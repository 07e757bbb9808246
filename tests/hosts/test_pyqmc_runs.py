"""Whole runs in PyQMC: what is refused, what is warned of, and what the results are."""

import warnings
from importlib import import_module
from itertools import islice

import numpy as np
import pytest
from test_pyqmc_core import mean_field, ours, pyq, scf, walk

mcscf, cell_gto, cell_scf = map(import_module, ("pyscf.mcscf", "pyscf.pbc.gto", "pyscf.pbc.scf"))
walking = import_module("fockext.pyqmc._walk")

LITHIUM_HYDRIDE = {"atom": "Li 0 0 0; H 0 0 3.015"}


def optimised(found, mol=None, frozen=False, walkers=400, samples=6000, batches=15, **options):
    """The local energies, (batch, walker), of a run that gave no warning."""
    mol = found.mol if mol is None else mol
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        (wave, to_opt), configs = ours.generate_wf(mol, found, **options), pyq.initial_guess(mol, walkers)
        if frozen:
            del to_opt["wf3coeff"]
        ours.minimise_variance(mol, wave, configs, to_opt, iterations=3, samples=samples, verbose=False)
    accumulator = pyq.EnergyAccumulator(mol, **{"ewald_gmax": 30} if hasattr(mol, "a") else {})
    return np.array([accumulator(x, wave)["total"].real for x in islice(walk(mol, wave, configs), batches)])


@pytest.mark.slow
def test_the_fitted_parameters_pay_on_a_molecule_outside_their_fit():
    found = mean_field({"atom": "Be 0 0 0; H 0 0 2.54", "basis": "pcseg-2", "spin": 1})
    without = optimised(found, batches=40, core=False)
    fitted = optimised(found, batches=40, frozen=True, parameters="fitted")
    assert fitted.var() < without.var() / 1.8
    rise = fitted.mean(axis=0) - without.mean(axis=0)  # the walkers are independent
    error = rise.std() / np.sqrt(len(rise))
    print(f"gain {without.var() / fitted.var():.2f}, change of energy {rise.mean():.4f} +- {error:.4f}")
    assert rise.mean() < 3 * error < 0.03


@pytest.mark.slow
def test_a_stretched_bond_is_crossed():
    found = mean_field({"atom": "Li 0 0 0; H 0 0 20", "basis": "cc-pvdz", "spin": 2}, scf.UHF)
    assert optimised(found, walkers=300, samples=3000).mean() == pytest.approx(-7.978, abs=0.008)


def test_jumps_keep_the_distribution():
    found = mean_field({"atom": "He 0 0 0; H 0 0 1.5; H 0 2.5 0", "charge": 3, "spin": 1, "basis": "sto-3g"})
    found.mo_coeff[:, 0] = 0.6, 0.3, 0.4
    mol, orbital = found.mol, found.mo_coeff[:, 0]
    chain = walk(mol, pyq.Slater(mol, found), pyq.initial_guess(mol, 3000), jumps=0.6)
    centre = np.mean([x.configs[:, 0].mean(axis=0) for x in islice(chain, 20, 50)], axis=0)
    wanted = orbital @ mol.intor("int1e_r") @ orbital / (orbital @ mol.intor("int1e_ovlp") @ orbital)
    assert centre == pytest.approx(wanted, abs=0.03)


def test_walkers_that_do_not_settle_are_reported(monkeypatch):
    monkeypatch.setattr(walking, "_MOST_ROUNDS", 3)
    found = mean_field({"atom": "He", "basis": [[0, [0.002, 1]]]})
    configs = pyq.initial_guess(found.mol, 100, r=10)
    configs.configs[:3, 0] += 200
    with pytest.warns(UserWarning, match="not settled"):
        walking.settle(found.mol, pyq.Slater(found.mol, found), configs)


@pytest.mark.slow
def test_the_ion_cusp_on_gaussians_is_warned_of_and_so_is_its_result():
    found = mean_field({"atom": "Ne", "basis": "cc-pvtz"})
    with pytest.warns(UserWarning, match="'ion_cusp': \\[\\]"):
        wave, _ = ours.generate_wf(found.mol, found, repair_cusps=False)
    with pytest.warns(UserWarning, match="optimised function is poor"):
        ours.minimise_variance(found.mol, wave, pyq.initial_guess(found.mol, 300), iterations=2, samples=3000)


@pytest.mark.slow
def test_an_uncontracted_basis():
    energies = optimised(mean_field({"atom": "Ne", "basis": "dyall-v3z"}))
    assert energies.mean() == pytest.approx(-128.85, abs=0.08)
    assert energies.var() < 2.2


@pytest.mark.slow
def test_a_molecule_in_a_large_cell_is_as_good_as_a_free_one():
    cell = cell_gto.M(**LITHIUM_HYDRIDE, a=16 * np.eye(3), unit="bohr", basis="6-31g", precision=1e-6, verbose=0)
    periodic = cell_scf.KRHF(cell, np.zeros((1, 3))).density_fit(auxbasis="weigend").run()
    effort = {"walkers": 200, "samples": 2000, "batches": 10}
    free, in_cell = (
        optimised(mean_field(LITHIUM_HYDRIDE), **effort),
        optimised(periodic, pyq.get_supercell(cell, np.eye(3)), **effort),
    )
    print(f"variances: free {free.var():.4f}, in the cell {in_cell.var():.4f}")
    assert in_cell.var() < 2 * free.var()


def test_determinants_with_other_spins_are_refused():
    found = mean_field({"atom": "Be"})
    active = mcscf.CASCI(found, 4, (2, 0)).run()
    with pytest.raises(ValueError, match=r"\(2, 2\) and \(3, 1\).*antisymmetric"):
        ours.generate_wf(found.mol, found, mc=active)
    wave = pyq.MultiplyWF(pyq.Slater(found.mol, found, active), ours.CoreFactor(found.mol))
    with pytest.raises(ValueError, match="antisymmetric"):
        ours.minimise_variance(found.mol, wave, pyq.initial_guess(found.mol, 5))


@pytest.mark.parametrize(
    ("label", "potential", "hint"),
    [
        ("Li1", {"ecp": {"Li": "ccecp"}}, "'Li1'.*Call the atom 'Li'"),
        ("Li", {"pseudo": {"Li": "gth-pade"}}, "`pseudo`"),
    ],
)
def test_a_pseudopotential_that_pyqmc_would_drop_is_refused(label, potential, hint):
    found = mean_field({"atom": f"{label} 0 0 0; H 0 0 3"} | potential)
    with pytest.raises(ValueError, match=hint):
        ours.generate_wf(found.mol, found)
    with pytest.raises(ValueError, match=hint):
        ours.minimise_variance(found.mol, pyq.generate_wf(found.mol, found)[0], pyq.initial_guess(found.mol, 5))


def test_the_cure_for_a_label_works():
    found = mean_field({"atom": "Li1 0 0 0; H 0 0 3", "ecp": {"Li1": "ccecp"}})
    wave, configs = ours.generate_wf(found.mol, found)[0], pyq.initial_guess(found.mol, 50)
    wave.recompute(configs)
    assert pyq.EnergyAccumulator(found.mol)(configs, wave)["ecp"].any()


def test_fitted_parameters_are_not_dropped_in_silence():
    found = mean_field(LITHIUM_HYDRIDE)
    wave, to_opt = ours.generate_wf(found.mol, found, parameters="fitted")
    assert np.array_equal(to_opt["wf3coeff"], wave.parameters["wf3coeff"] != 0)
    assert not ours.generate_wf(found.mol, found)[0].parameters["wf3coeff"].any()
    for options, hint in (
        ({"core": False}, "unused"),
        ({"repair_cusps": False, "jastrow_kws": {"ion_cusp": []}}, "little"),
    ):
        with pytest.warns(UserWarning, match=hint):
            ours.generate_wf(found.mol, found, parameters="fitted", **options)
    with pytest.raises(ValueError, match="belong to the cutoffs"):
        ours.generate_wf(found.mol, found, parameters="fitted", cutoff=4)

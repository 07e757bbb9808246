"""The repaired orbitals, the core factor and their optimisation, in PyQMC's own workflows."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from itertools import islice
from multiprocessing import get_context

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import need

need(modules=["pyqmc"])
pyq, testwf, wftools = map(import_module, ("pyqmc.api", "pyqmc.wf.testwf", "pyqmc.wftools"))
gto, scf, ours = map(import_module, ("pyscf.gto", "pyscf.scf", "fockext.pyqmc"))
SLOPES, walk = import_module("fockext.pyqmc._slopes").SLOPES, import_module("fockext.pyqmc._walk").walk

MIXED = {"atom": "C 0 0 0; He 0 0 3", "basis": {"C": "ccecp-ccpvdz", "He": "6-31g"}, "ecp": {"C": "ccecp"}, "spin": 2}
SYSTEMS = {
    "restricted": ({"atom": "Li 0 0 0; H 0 1 2.8"}, scf.RHF),
    "open shell": ({"atom": "Li", "spin": 1}, scf.ROHF),
    "unrestricted, Cartesian": ({"atom": "B", "spin": 1, "cart": True, "basis": "6-31g*"}, scf.UHF),
    "mixed": (MIXED, scf.ROHF),
}


def mean_field(options, method=scf.RHF, **settings):
    return method(gto.M(**{"basis": "6-31g", "unit": "bohr", "verbose": 0} | options)).run(**settings)


def shaken(wave, to_opt):
    for name in (name for name in to_opt if not name.startswith("wf1")):
        wave.parameters[name] = wave.parameters[name] + 0.05 * to_opt[name] * np.random.default_rng(0).normal(
            size=to_opt[name].shape
        )
    return wave


@pytest.fixture(scope="module", params=SYSTEMS)
def system(request):
    found = mean_field(*SYSTEMS[request.param])
    return found.mol, pickle.loads(pickle.dumps(shaken(*ours.generate_wf(found.mol, found))))


def passes_pyqmcs_checks(wave, configs, slack=1e-3):
    assert min(testwf.test_wf_gradient(wave, configs, delta=delta) for delta in (1e-5, 1e-7)) < 1e-4
    assert testwf.test_wf_pgradient(wave.wf_factors[-1], configs, delta=1e-7) < 1e-6
    assert max(testwf.test_wf_gradient_laplacian(wave, configs).values()) < 1e-9
    assert max(testwf.test_wf_gradient_value(wave, configs).values()) < 1e-9
    every, place = np.arange(configs.configs.shape[1]), configs.make_irreducible(0, configs.configs[:, 0] + 0.01)
    testwf.test_mask(wave, 0, place, np.arange(len(configs.configs)) % 3 > 0)
    wave.recompute(configs)  # PyQMC's own check of the next drops imaginary parts
    assert_allclose(wave.testvalue_many(every, place).T, [wave.testvalue(e, place)[0] for e in every], atol=1e-9)
    assert max(testwf.test_updateinternals(wave, configs).values()) < 1e-8
    wave.recompute(configs)
    for e in (0, configs.configs.shape[1] - 1):
        laplacian, misses = wave.gradient_laplacian(e, configs.electron(e))[1], []
        for step in (1e-3, 1e-4):  # a walker near a node needs the long one, and one near a nucleus the short one
            moves = configs.configs[:, e, None] + step * np.r_[np.eye(3), -np.eye(3)]
            wanted = (wave.testvalue(e, configs.make_irreducible(e, moves))[0] - 1).sum(axis=1) / step**2
            misses.append(abs(laplacian - wanted) - 1e-4 * abs(wanted))
        assert np.min(misses, axis=0).max() < slack


def test_pyqmcs_checks(system):
    mol, wave = system
    passes_pyqmcs_checks(wave, pyq.initial_guess(mol, 12, r=0.6))


def test_the_local_energy_has_no_pole_at_a_bare_nucleus(system):
    mol, wave = system
    configs, energies = pyq.initial_guess(mol, 12), []
    for r in (1e-5, 1e-7):
        configs.configs[:, 0] = mol.atom_coords()[-1] + [r, 0, 0]
        wave.recompute(configs)
        energies.append(-wave.gradient_laplacian(0, configs.electron(0))[1] / 2 - mol.atom_charges()[-1] / r)
    assert_allclose(*energies, rtol=0.01, atol=0.05)


def test_slopes_of_the_local_energy():
    found = mean_field(*SYSTEMS["restricted"])
    wave = shaken(*ours.generate_wf(found.mol, found, jastrow=[wftools.generate_jastrow, wftools.generate_jastrow3]))
    configs, accumulator = pyq.initial_guess(found.mol, 5), pyq.EnergyAccumulator(found.mol)
    wave.recompute(configs)
    drift = np.stack([wave.gradient(e, configs.electron(e)).T for e in range(4)], axis=1)
    for factor in wave.wf_factors[1:]:
        for name, slopes in SLOPES[type(factor)](factor, configs, drift).items():
            start, step, energies = factor.parameters[name], np.random.default_rng(1).normal(size=slopes.shape[1:]), []
            for sign in (1, -1, 0):  # the energy is quadratic, so the central difference is exact
                factor.parameters[name] = start + sign * step
                wave.recompute(configs)
                energies.append(accumulator(configs, wave)["total"])
            assert_allclose(np.tensordot(slopes, step, step.ndim), (energies[0] - energies[1]) / 2, rtol=1e-8)


def test_the_default_parameters_do_no_harm():
    found = mean_field({"atom": "Be"})
    mol, waves = found.mol, [ours.generate_wf(found.mol, found, core=core)[0] for core in (False, True)]
    configs, variances = next(islice(walk(mol, waves[0], pyq.initial_guess(mol, 1500)), 15, None)), []
    for wave in waves:
        wave.recompute(configs)
        variances.append(pyq.EnergyAccumulator(mol)(configs, wave)["total"].var())
    assert variances[1] < 1.01 * variances[0]


@pytest.mark.slow
def test_helium_meets_its_targets():
    found = mean_field({"atom": "He", "basis": "cc-pvtz"})
    mol, after = found.mol, {}
    for core in (False, True):
        wave, configs = ours.generate_wf(mol, found, core=core)[0], pyq.initial_guess(mol, 400)
        ours.minimise_variance(mol, wave, configs, iterations=3, samples=6000)
        after[core] = np.array(
            [pyq.EnergyAccumulator(mol)(x, wave)["total"] for x in islice(walk(mol, wave, configs), 4, 24)]
        )
    assert after[True].var() < min(0.003, after[False].var() / 5)
    assert after[True].mean() == pytest.approx(-2.9037, abs=0.002)


@pytest.mark.slow
def test_checkpoints_optimisation_restarts_pools_and_dmc(tmp_path):
    mean_field(*SYSTEMS["open shell"], chkfile=str(tmp_path / "scf"))
    mol, found = pyq.recover_pyscf(str(tmp_path / "scf"))
    (wave, to_opt), configs, store = (
        ours.generate_wf(mol, found),
        pyq.initial_guess(mol, 300),
        str(tmp_path / "wave.h5"),
    )
    ours.minimise_variance(mol, wave, configs, to_opt, iterations=2, samples=10000)
    for last in (1, 2):
        pyq.line_minimization(
            wave, configs, pyq.gradient_generator(mol, wave, to_opt), max_iterations=last, hdf_file=store
        )
    restored = pyq.read_wf(ours.generate_wf(mol, found)[0], store)
    assert abs(restored.parameters["wf3coeff"]).max() > 0.1
    accumulators = {"energy": pyq.EnergyAccumulator(mol)}
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        options = {"accumulators": accumulators, "client": pool, "npartitions": 2}
        for method, more in ((pyq.vmc, {"tstep": 0.1}), (pyq.rundmc, {"vmc_warmup": 1})):
            energies = method(restored, configs, nblocks=4, **options, **more)[0]["energytotal"]
            assert energies.mean() == pytest.approx(-7.478, abs=0.02)


@pytest.mark.slow
def test_a_periodic_cell():
    cell = import_module("pyscf.pbc.gto").M(
        atom="He 0 0 0", a=5 * np.eye(3), unit="bohr", basis="6-31g", mesh=[15] * 3, verbose=0
    )
    found = import_module("pyscf.pbc.scf").KRHF(cell, cell.make_kpts([1, 1, 1])).run()
    assert ours.generate_wf(cell, found)[0].recompute(pyq.initial_guess(cell, 3))[0].all()
    supercell = pyq.get_supercell(cell, np.eye(3))
    wave, configs = shaken(*ours.generate_wf(supercell, found)), pyq.initial_guess(supercell, 12)
    assert wave.wf_factors[-1].core.cutoff == pytest.approx([2.5])
    passes_pyqmcs_checks(wave, configs, slack=0.02)  # PySCF cuts its lattice sums, so its orbitals have tiny steps
    assert len(ours.minimise_variance(supercell, wave, configs, iterations=1, samples=200)) == 1


def test_mistakes():
    found = mean_field({"atom": "He"})
    with pytest.raises(ValueError, match="ion_cusp"):
        ours.generate_wf(found.mol, found, jastrow_kws={"ion_cusp": True})
    with pytest.raises(ValueError, match="MultiplyWF"):
        ours.minimise_variance(found.mol, pyq.Slater(found.mol, found), pyq.initial_guess(found.mol, 5))
    with pytest.raises(ValueError, match="PyQMC walkers"):
        ours.minimise_variance(found.mol, ours.generate_wf(found.mol, found)[0], np.ones((5, 2, 3)))

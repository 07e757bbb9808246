"""The ground states, against published values and against the Schrodinger equation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import energy_from_vgl, gauss, hemisphere, random_positions, sides

import fockext
from fockext._states import names

PUBLISHED = [-0.527751016544377, -2.903724377034120, -7.279913412669, -13.655566238423, -22.030971580243]
PUBLISHED += [-32.406246601898, -44.781445148772, -59.156595122757, -75.531712363960, -93.906806515037]

every_ion = pytest.mark.parametrize("ion", [fockext.atom(z) for z in range(1, 11)], ids=lambda ion: ion.name)


def radial_rule(ion):
    ratio, weights = gauss(70, 0, 1)
    return 4 / ion.Z * ratio / (1 - ratio), 4 / ion.Z * weights / (1 - ratio) ** 2


def quadrature(ion):
    """Points that cover all space, and the probability of each."""
    (s, radial_weights), (*shape, weights) = radial_rule(ion), hemisphere(36)
    triangle = [s[:, None] * side for side in shape]
    return triangle, (radial_weights * s**5)[:, None] * weights * ion.psi(*triangle) ** 2


@every_ion
def test_energy_norm_and_flatness(ion):
    assert ion.energy == pytest.approx(PUBLISHED[ion.Z - 1], abs=2e-12, rel=0)
    triangle, probability = quadrature(ion)
    excess = ion.local_energy(*triangle) - ion.energy
    assert probability.sum() == pytest.approx(1, abs=1e-10)
    assert abs((probability * excess).sum()) < 1e-11
    assert np.sqrt((probability * excess**2).sum()) < (1e-5 if ion.Z == 1 else 1e-7)
    r1, r2, r12 = triangle
    assert (probability * (1 / r12 - ion.Z / r1 - ion.Z / r2)).sum() == pytest.approx(
        2 * ion.energy, rel=1e-8
    )  # virial


def test_expectation_values_of_helium():
    helium = fockext.atom("He")
    (r1, r2, r12), probability = quadrature(helium)
    r, weights = radial_rule(helium)
    shell = 4 * np.pi * weights * r * r
    got = [(probability / r12).sum(), (probability * (r1 + r2) / 2).sum()]
    got += [shell @ helium.psi(0, r, r) ** 2, shell @ helium.psi(r, r, 0) ** 2]
    assert_allclose(got, [0.945818448800, 0.929472294874, 1.8104293185, 0.1063453706], rtol=0, atol=2e-9)


@every_ion
def test_it_matches_its_fock_expansion(ion):
    """The function and the constants come from separate calculations."""
    tolerance = 5e-8 if ion.Z == 1 else 2e-8  # the fit of H- is the hardest, by a factor of 30 in its local energy
    assert ion.psi(0, 0, 0) == pytest.approx(ion.psi_origin, rel=tolerance)
    triangle = sides(random_positions(0, 200, 0.2 / ion.Z))
    assert_allclose(ion.psi(*triangle) / ion.psi_origin, ion.expansion(8).psi(*triangle), rtol=0, atol=tolerance)
    for k, l in ion.a:
        assert 0 < ion.uncertainty[k, l] < 10.0 ** (k / 2 - 12) * max(1, ion.Z / 2) ** k


@every_ion
def test_cusps_and_the_local_energy_at_coalescences(ion):
    r = np.geomspace(1e-3, 1e3, 25) / ion.Z
    assert_allclose(ion.log_derivatives(0, r, r)[:, 1], -ion.Z, rtol=1e-11)
    assert_allclose(ion.log_derivatives(r, r, 0)[:, 3], 0.5, rtol=1e-11)
    r, near = np.array([[0.1], [0.5], [1.5]]) / ion.Z, np.r_[0, np.geomspace(1e-15, 1e-2, 40)] / ion.Z
    for triangle in ((near, r, r), (near, r, r + 0.9 * near), (r, r, near), (r + near / 2, r, near)):
        assert abs(ion.local_energy(*triangle) - ion.energy).max() < 1e-5 * ion.Z**2
    assert ion.local_energy(0, 0, 0) == ion.energy
    assert abs(ion.local_energy(*sides(random_positions(0, 50, 1e-14))) - ion.energy).max() < 1e-5 * ion.Z**2


@every_ion
def test_local_energy_against_vgl(ion):
    positions = random_positions(1, 300, 1.5 / ion.Z)
    wanted, scale = energy_from_vgl(ion, positions)
    assert np.all(abs(ion.local_energy(*sides(positions)) - wanted) < 1e-13 * scale)
    assert abs(wanted - ion.energy).max() < 1e-5 * ion.Z**2


@every_ion
def test_it_decays_along_every_ray(ion):
    edges = np.linspace(0, np.pi, 25)
    r = np.r_[np.geomspace(0.01, 1e4, 150), 1e10, 1e100, 1e298][:, None, None] / ion.Z
    triangle = fockext.distances(r, edges[:, None], edges)
    jets = ion.log_derivatives(*triangle)
    assert np.isfinite(jets).all()
    assert np.isfinite(ion.local_energy(*triangle)).all()
    assert (np.diff(jets[..., 0], axis=0) < 0).all()
    assert (ion.psi(*triangle)[-1] == 0).all()


def test_names():
    assert [
        fockext.atom(name).Z for name in ("H-", "He", "he", "Li+", "Be2+", "Be++", "Ne8+", 2, np.int64(3), "4")
    ] == [*(1, 2, 2, 3, 4, 4, 10, 2, 3, 4)]
    assert [names.nucleus_of(name)[0] for name in ("Fe24+", "U90+", "Ubn118+", "0.92", 2.0)] == [26, 92, 120, 0.92, 2]
    assert all(names.nucleus_of(names.name_of(Z))[0] == Z for Z in [*range(1, 121), 2.5])
    for bad in ("Xx", "Li", "H", "He+", "Fe2+", "", 0, 121, 10**400, np.nan):
        with pytest.raises(ValueError, match="up to 120, or a name such as H-, He"):
            fockext.atom(bad)
    for bad in (None, True, [2]):
        with pytest.raises(TypeError, match="names no ion"):
            fockext.atom(bad)

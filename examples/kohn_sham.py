"""The exact Kohn-Sham potential of a two-electron ground state, with its T_s and E_x, from the density alone.

Both electrons share the orbital sqrt(density/2), whose energy is minus the ionisation energy.
"""

import argparse

import numpy as np
from numpy.polynomial import Chebyshev

import fockext

PUBLISHED = {"H-": (0.499869, None), "He": (2.867082, -1.024568), "Li+": (7.240085, None)}  # T_s and E_x


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ion", nargs="?", default="He")
    state = fockext.atom(parser.parse_args().ion)
    level = state.energy + state.Z**2 / 2
    domain = [0, 14 / np.sqrt(-2 * level)]

    r = Chebyshev.identity(domain)
    orbital = Chebyshev.interpolate(lambda x: np.sqrt(state.density(x) / 2), 70, domain)
    shell = 8 * np.pi * r * orbital**2  # the charge in a shell, over its radius
    inside, outward = (r * shell).integ(lbnd=0), -shell.integ(lbnd=domain[1])
    kinetic = (4 * np.pi * (r * orbital.deriv()) ** 2).integ(lbnd=0)(domain[1])
    exchange = -(shell * inside).integ(lbnd=0)(domain[1]) / 2  # minus half of the Hartree energy

    print("r        v_s          v_xc")
    for x in np.array([0.2, 0.5, 1, 2, 4, 8]) / state.Z:
        potential = level + (orbital.deriv(2)(x) / 2 + orbital.deriv()(x) / x) / orbital(x)
        print(f"{x:<8.3g} {potential:<12.5f} {potential + state.Z / x - inside(x) / x - outward(x):.5f}")
    for name, value, known in zip(
        ("T_s", "E_x"), (kinetic, exchange), PUBLISHED.get(state.name, [None] * 2), strict=True
    ):
        print(f"{name} = {value:.7f}" + (f", published {known}" if known else ""))


if __name__ == "__main__":
    main()

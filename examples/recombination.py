"""The coefficients of radiative recombination, He+ + e -> He + photon, into each term through n = 3.

By the Milne relation, capture is photoionisation run backwards. With a Maxwellian's mean over the electron's energy e,

    alpha = g/2 sqrt(2/pi) T^(-3/2) / c^2  integral of (I + e)^2 sigma(I + e) exp(-e/T) de

in atomic units, where g is the term's weight, 2 is the ion's, and I is the term's binding energy.
"""

import argparse

import numpy as np
from scipy import constants

import fockext

TERMS = ["1 1S", "2 3S", "2 1S", "2 3P", "2 1P", "3 3S", "3 1S", "3 3P", "3 1P", "3 3D", "3 1D"]
CM3_PER_S = (100 * constants.value("Bohr radius")) ** 3 / constants.value("atomic unit of time")


def coefficient(term: str, kelvin: float, nodes: int) -> float:
    state = fockext.atom("He", term)
    T = kelvin * constants.value("kelvin-hartree relationship")
    x, weights = np.polynomial.laguerre.laggauss(nodes)
    omega = state.threshold - state.energy + T * x
    weight = (2 * state.L + 1) * (3 if state.spin == "triplet" else 1)
    integral = T * weights @ (omega**2 * state.cross_section(omega))
    return float(weight / 2 * np.sqrt(2 / np.pi) * T**-1.5 * constants.alpha**2 * integral * CM3_PER_S)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("terms", nargs="*", default=TERMS)
    parser.add_argument("--kelvin", type=float, default=1e4)
    parser.add_argument("--nodes", type=int, default=6, help="of the Gauss-Laguerre rule")
    options = parser.parse_args()
    print(f"term  cm^3/s at {options.kelvin:g} K")
    for term in options.terms:
        print(f"{term}  {coefficient(term, options.kelvin, options.nodes):.2e}", flush=True)


if __name__ == "__main__":
    main()

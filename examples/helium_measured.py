"""Helium beside its measurements. The differences show what fockext leaves out: relativity and QED."""

import numpy as np

import fockext

MHZ, EV, NM, ALPHA = 6.579683920500e9, 27.211386246, 45.563352529, 1 / 137.035999177  # of a hartree; NM is over it


def row(name: str, computed: float, measured: float, unit: str, digits: int) -> None:
    numbers = f"{computed:14.{digits}f}{measured:14.{digits}f}{computed - measured:+13.{digits}f}"
    print(f"{name:44}{numbers} {unit}".rstrip())


def line(ion: str) -> float:
    """2 3S to 2 3P, in hartree."""
    return fockext.atom(ion, "2 3P").energy - fockext.atom(ion, "2 3S").energy


def relativistic(term: str) -> float:
    """The spin-independent shift of order alpha^2, for an infinitely heavy nucleus."""
    return ALPHA**2 * fockext.atom("He", term).expectations()["relativistic"].value


def fano_parameter(ground: fockext.Atom, centre: float, width: float) -> float:
    """The q of sigma = background (q + e)^2/(1 + e^2), with e = 2 (omega - centre)/width and a sloping background."""
    e = np.linspace(-6, 6, 60)
    sigma = ground.cross_section(centre + e * width / 2)
    cubic = np.polynomial.Polynomial.fit(e, sigma * (1 + e * e), 3)
    turns = cubic.deriv().roots().real
    return -float(turns[abs(turns).argmin()])  # the profile touches 0 at e = -q


def main() -> None:
    ground = fockext.atom("4He")
    print(f"{'':44}{'computed':>14}{'measured':>14}{'difference':>13}")

    # Measured by Kandula et al. The ion's own relativistic shift is -Z^4 alpha^2/8.
    ionisation, measured = -2 * ground.mass / (ground.mass + 1) - ground.energy, 5_945_204_212
    row("ionisation energy", ionisation * MHZ, measured, "MHz", 0)
    row("  with the relativistic shift", (ionisation - 2 * ALPHA**2 - relativistic("1 1S")) * MHZ, measured, "MHz", 0)

    # The centre of the fine structure, measured by Cancio Pastor et al.
    measured_line = 276_736_495.6
    row(f"2 3S - 2 3P, at {NM / line('4He'):.2f} nm", line("4He") * MHZ, measured_line, "MHz", 0)
    shifted = line("4He") + relativistic("2 3P") - relativistic("2 3S")
    row("  with the relativistic shift", shifted * MHZ, measured_line, "MHz", 0)

    # This and the rows below have the commonly quoted values, which we have not checked against the papers.
    row("  its shift from 3He to 4He, by mass alone", (line("4He") - line("3He")) * MHZ, 33_668.4, "MHz", 1)

    found = fockext.resonance("4He", -0.693, L=1)
    centre = found.energy - ground.energy
    row("2s2p resonance", centre * EV, 60.147, "eV", 3)
    row("  its width", found.width * EV * 1000, 37, "meV", 1)
    row("  its Fano parameter q", fano_parameter(ground, centre, found.width), -2.75, "", 2)


if __name__ == "__main__":
    main()

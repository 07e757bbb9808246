"""Helium's computed spectrum beside its measurements."""

from scipy.constants import value

import fockext

MHZ = value("hartree-hertz relationship") / 1e6


def row(name: str, computed: float, measured: float, unit: str = "MHz", digits: int = 0) -> None:
    difference = round(computed - measured, digits) + 0.0  # with no -0
    print(f"{name:34}{computed:14.{digits}f}{measured:14.{digits}f}{difference:+12.{digits}f} {unit}")


def centre(found: fockext.Spectrum) -> float:
    """Of the three components of the 1083 nm line, weighted by 2J + 1, in MHz."""
    return sum((2 * J + 1) / 9 * found.line("2 3S1", f"2 3P{J}").frequency for J in range(3)) / 1e6


def main() -> None:
    helium = fockext.spectrum("4He")
    metastable = helium.level("2 3S1")
    p0, p1, p2 = (helium.level(f"2 3P{J}").energy * MHZ for J in range(3))
    print(f"{'':34}{'computed':>14}{'measured':>14}{'difference':>12}")

    # Kandula et al., Phys. Rev. Lett. 105, 063001 (2010), to 6 MHz
    row("ionisation energy", helium.ionisation_energy * MHZ, 5_945_204_212)
    # arXiv:2501.02983
    row("  of 2 3S", metastable.binding * MHZ, 1_152_842_742.708)
    # Cancio Pastor et al., Phys. Rev. Lett. 92, 023001 (2004)
    row("2 3S - 2 3P, at 1083 nm", centre(helium), 276_736_495.6)
    # arXiv:2310.17040, and Kato et al., arXiv:1807.07923
    row("  2 3P0 - 2 3P1", p0 - p1, 29_616.955, digits=1)
    row("  2 3P1 - 2 3P2", p1 - p2, 2_291.177, digits=1)
    # "Isotope shift of the 2 3S1 - 2 3P transition in helium", to 3 MHz
    row("  its shift from 3He to 4He", centre(helium) - centre(fockext.spectrum("3He")), 33_668)
    # Hodgman et al., Phys. Rev. Lett. 103, 053002 (2009), to 510 s
    row("life of 2 3S", metastable.lifetime, 7870, "s")


if __name__ == "__main__":
    main()

"""The constants of an ion's nonrelativistic terms, which are all that its levels and lines need."""

from typing import TypedDict


class Constants(TypedDict):
    """In hartree and bohr, with no power of the fine-structure constant.

    `terms` has these for each term, by its name:

        energy; relativistic, delta(r1), delta(r12) and araki-sucher, as in `expectations`; araki-sucher(r1)
        bethe                      the Bethe logarithm less that of a lone 1s electron
        spin-orbit, spin-spin      the A and C of a triplet with L > 0
        mixing                     its B, with the singlet

    and for the decays to the ground state, where there is one:

        M2, E2, M1, M1 retarded    amplitudes, of which the last is to be multiplied by omega^2
        two photons                the rate

    `dipoles` has the reduced elements between unmixed levels, by the name of that with the higher L and then the
    other's. Between two spins it is the factor of alpha^2, and leaves out the mixing of a term with its partner.
    """

    n: int
    terms: dict[str, dict[str, float]]
    dipoles: dict[str, dict[str, float]]

"""Ground states of the two-electron ions: energies, Fock coefficients and trial functions."""

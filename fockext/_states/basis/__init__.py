"""The triangle, the angular and radial bases, and the Hamiltonian in them."""

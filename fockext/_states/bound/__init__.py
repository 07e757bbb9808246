"""A series of bound states, and the Fock series of each."""

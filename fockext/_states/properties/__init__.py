"""What is measured of a state, one file each. They take solved states, and return hartree and bohr."""

"""A state's table and file, and the densities, means and samples from that."""

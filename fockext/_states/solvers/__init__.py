"""Eigenvalues, the resolvent, and refinement. Each solver returns its residual, and none keeps or prints anything."""

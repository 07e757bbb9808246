"""Build-time pipeline: derive (SymPy), solve and fit (multiple precision), emit (C, Cython, Fortran)."""

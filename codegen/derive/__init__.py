"""Exact derivations in SymPy. Nothing here knows of floating point or of C."""

"""The spectrum of a real ion. docs/spectrum.md gives the formulas.

solve.py, dipoles.py    the constants of the nonrelativistic terms; codegen needs no more
results.py, display.py  `Level` and `Line`, and how they are printed
levels.py, lines.py     those, from the constants
spectrum.py             the public class, and the constants that ship
"""

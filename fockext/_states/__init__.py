"""The exact states of two-electron ions. docs/method.md derives the method, and the files follow its steps.

names.py, problem.py        what the user asks for, and whether it exists
orientation.py              how angular momentum enters
harmonics.py, separable.py  the two angular bases
radial.py, hamiltonian.py   the radial grid, and the operator on both
eigen.py, solve.py          one eigenvector; refining until two grids agree
matching.py                 the Fock series of a solution
table.py, file.py           the polynomials that the kernels read, and their stored form
integrals.py, means.py, sampling.py, expectations.py        integrals over the table
linear.py, response.py, resonance.py                        what light does to a state
cache.py, threads.py, atom.py                               the public class, and what it keeps

Everything up to matching.py needs NumPy alone, so that codegen can use it before the extension is built. Those files
work in units of the reduced mass: a length is mu times that in bohr, and an energy is that in hartree over mu.
"""

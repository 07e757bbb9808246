"""The solvers that the package and codegen share.

Codegen loads this folder by its path before the package is built, so it imports nothing else of fockext.
"""

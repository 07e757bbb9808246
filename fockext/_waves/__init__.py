"""The wave function classes, and the checks of their arguments."""

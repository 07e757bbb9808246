"""The exact states of two-electron ions. docs/method.md derives the method, and docs/contributing.md lists the rooms.

What codegen needs, from bound/ and from the properties of the spectrum, works before the extension is built. The rooms
work in units of the reduced mass: a length is mu times that in bohr, and an energy is that in hartree over mu.
"""

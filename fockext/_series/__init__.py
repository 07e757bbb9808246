"""The hypersphere and the Fock recurrence on it, shared by the states, `precise` and codegen."""

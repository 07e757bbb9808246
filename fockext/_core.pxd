include "_generated/declarations.pxi"

cdef const fockext_wave *fockext_wave_of(object wave) except NULL
cdef const double *fockext_core_of(object factor) except NULL

# Every function of fockext.h under its C name, as `noexcept nogil`. Nothing needs linking:
#
#     from fockext.capi cimport fockext_psi30
#
# fockext_wave_of(obj) gives the C wave of an Expansion, a Jastrow or an atom, valid while obj lives.
# fockext_core_of(obj) does the same for a CoreJastrow.
from fockext._core cimport *

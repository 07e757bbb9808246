# $notice

from libc.stdint cimport int64_t

cdef extern from "fockext.h":
    enum:
$integers

    ctypedef struct fockext_wave:
        int order
        double Z
        double E
        double cutoff
        double a[FOCKEXT_FREE_COUNT]
        int triplet
        int L
        double inverse_mass

$exported

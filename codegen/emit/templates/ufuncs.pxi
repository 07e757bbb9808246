# $notice

cdef extern from "kernels/internal.h" nogil:
$strided

$loops
$registrations

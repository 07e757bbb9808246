# $notice

cdef extern from "kernels/data/strided.h" nogil:
$strided

$loops
$registrations

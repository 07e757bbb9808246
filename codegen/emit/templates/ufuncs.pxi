# $notice

cdef extern from *:
    """
$c_tables
    """
$tables

$loops
$registrations

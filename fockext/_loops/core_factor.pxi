# The core factor. Its Python class has checked the shapes, and each array is contiguous.

CORE_MAX_CHARGE = FOCKEXT_CORE_MAX_CHARGE


cdef double *doubles(cnp.ndarray array) noexcept:
    return <double *>cnp.PyArray_DATA(array) if array is not None else NULL


def core_state(charges, nuclei, int64_t up, int64_t down, cutoffs, lattice):
    """The state, each nucleus's cutoff, and the number of parameters."""
    cdef int64_t i, count = len(charges)
    cdef cnp.ndarray state = np.empty(c_core_size(count))
    check(c_core_init(
        doubles(state), len(state), count, doubles(charges), doubles(nuclei), up, down,
        0 if cutoffs is None else cutoffs.size, doubles(cutoffs), lattice is not None, doubles(lattice),
    ))
    return state, [c_core_cutoff(doubles(state), i) for i in range(count)], c_core_parameter_count(doubles(state))


def core_set_parameters(state, parameters):
    check(c_core_set_parameters(doubles(state), len(parameters), doubles(parameters)))


def core_sum(state, positions, value, gradient, laplacian, bint by_parameter, int64_t electron=0, moved=None):
    cdef const double *core = doubles(state)
    cdef const double *x = doubles(positions)
    cdef const double *new = doubles(moved)
    cdef double *out[3]
    cdef int64_t electrons = positions.shape[positions.ndim - 2], walkers = positions.size // (3 * electrons)
    cdef int status
    out[:] = [doubles(value), doubles(gradient), doubles(laplacian)]
    with nogil:
        if new:
            status = c_core_electron_vgl(core, walkers, electrons, x, electron, new, out[0], out[1], out[2])
        elif by_parameter:
            status = c_core_parameter_vgl(core, walkers, electrons, x, out[0], out[1], out[2])
        else:
            status = c_core_vgl(core, walkers, electrons, x, out[0], out[1], out[2])
    check(status)


cdef const double *fockext_core_of(object factor) except NULL:
    from fockext._waves.core_factor import CoreJastrow

    if not isinstance(factor, CoreJastrow):
        raise TypeError(f"expected a CoreJastrow, not {factor!r}")
    return doubles(factor._state)

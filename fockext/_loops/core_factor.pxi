# The core factor. Its Python class has checked the shapes, and each array is contiguous.

cdef extern from "kernels/data/core_factor.h" nogil:
    ctypedef struct fockext_core_request:
        int64_t count, electrons, electron
        const double *positions
        const double *moved
        const int64_t *walker_of
        int by_parameter
    int fockext_core_sum(const double *, const fockext_core_request *, double *, double *, double *)
    const double LEAST_CUTOFF "CORE_LEAST_CUTOFF"

CORE_MAX_CHARGE = FOCKEXT_CORE_MAX_CHARGE
CORE_MAX_FITTED = FOCKEXT_CORE_MAX_FITTED
CORE_LEAST_CUTOFF = LEAST_CUTOFF


cdef double *doubles(cnp.ndarray array) noexcept:
    return <double *>cnp.PyArray_DATA(array) if array is not None else NULL


def core_state(charges, nuclei, int64_t up, int64_t down, cutoffs, lattice, bint fitted):
    """The state, each nucleus's cutoff, and the parameters."""
    cdef int64_t i, count = len(charges)
    cdef cnp.ndarray state = np.empty(c_core_size(count))
    cdef double *core = doubles(state)
    if fitted:
        check(c_core_init_fitted(
            core, len(state), count, doubles(charges), doubles(nuclei), up, down, lattice is not None, doubles(lattice)
        ))
    else:
        check(c_core_init(
            core, len(state), count, doubles(charges), doubles(nuclei), up, down,
            0 if cutoffs is None else cutoffs.size, doubles(cutoffs), lattice is not None, doubles(lattice),
        ))
    parameters = np.empty(c_core_parameter_count(core))
    check(c_core_get_parameters(core, len(parameters), doubles(parameters)))
    return state, [c_core_cutoff(core, i) for i in range(count)], parameters


def core_fitted_cutoff(double charge):
    return c_core_fitted_cutoff(charge)


def core_set_parameters(state, parameters):
    check(c_core_set_parameters(doubles(state), len(parameters), doubles(parameters)))


def core_sum(
    state, cnp.ndarray positions, value, gradient, laplacian, bint by_parameter, int64_t electron=0, moved=None,
    walker_of=None,
):
    cdef const double *core = doubles(state)
    cdef double *out[3]
    cdef int64_t electrons = positions.shape[positions.ndim - 2]
    cdef fockext_core_request request = fockext_core_request(
        positions.size // (3 * electrons) if moved is None else moved.size // 3, electrons, electron,
        doubles(positions), doubles(moved), <const int64_t *>doubles(walker_of), by_parameter,
    )
    cdef int status
    out[:] = [doubles(value), doubles(gradient), doubles(laplacian)]
    with nogil:
        status = fockext_core_sum(core, &request, out[0], out[1], out[2])
    check(status)


cdef const double *fockext_core_of(object factor) except NULL:
    from fockext._core_factor import CoreJastrow

    if not isinstance(factor, CoreJastrow):
        raise TypeError(f"expected a CoreJastrow, not {factor!r}")
    return doubles(factor._state)

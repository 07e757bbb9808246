# The inner loop of fockext.pyqmc's cusp repair. Its caller has made each array contiguous, with the right shape.

from libc.math cimport sqrt

cdef enum:
    SPLINE_TERMS = 6
    CHANNELS = 4  # s, and p along each axis


cdef inline Py_ssize_t interval_of(const double *knots, Py_ssize_t count, double r) noexcept nogil:
    cdef Py_ssize_t low = 0, half
    while count > 1:
        half = count // 2
        low += half * (knots[low + half] <= r)
        count -= half
    return low


cdef inline void change_at(
    const double *c, Py_ssize_t columns, double t, const double *x, double r, int parts, double *out
) noexcept nogil:
    """s(r) + x . p(r), its gradient and its Laplacian, from the splines' Taylor coefficients at r - t."""
    cdef double f[CHANNELS]
    cdef double slope[CHANNELS]
    cdef double bend[CHANNELS]
    cdef double inverse = 1 / r if r > 0 else 0, radial
    cdef int channel, n
    for channel in range(CHANNELS):
        f[channel], slope[channel], bend[channel] = c[((SPLINE_TERMS - 1) * CHANNELS + channel) * columns], 0, 0
        for n in range(SPLINE_TERMS - 2, -1, -1):
            bend[channel] = bend[channel] * t + slope[channel]
            slope[channel] = slope[channel] * t + f[channel]
            f[channel] = f[channel] * t + c[(n * CHANNELS + channel) * columns]
    out[0] = f[0] + x[0] * f[1] + x[1] * f[2] + x[2] * f[3]
    radial = inverse * (slope[0] + x[0] * slope[1] + x[1] * slope[2] + x[2] * slope[3])
    for n in range(3):
        out[1 + n] = radial * x[n] + f[1 + n]
    if parts > 4:
        out[4] = 2 * (bend[0] + x[0] * bend[1] + x[1] * bend[2] + x[2] * bend[3]) + 4 * radial - 2 * inverse * slope[0]


def add_sphere(points, sites, phases, knots, table, out):
    """Adds to out[part, point, column] the change about each of the sites, times phases[site, column].

    table[interval, power, channel, column] holds the splines. It, the phases and out are all real or all complex.
    """
    cdef const double *x = doubles(points)
    cdef const double *centres = doubles(sites)
    cdef const double *phase = doubles(phases)
    cdef const double *edges = doubles(knots)
    cdef const double *splines = doubles(table)
    cdef double *total = doubles(out)
    cdef int parts = len(out), width = out.itemsize // sizeof(double), n
    cdef Py_ssize_t count = len(points), site_count = len(sites), intervals = len(table), columns = out.shape[2] * width
    cdef Py_ssize_t point, site, column, interval
    cdef double offset[3]
    cdef double re[5]
    cdef double im[5]
    cdef double r
    cdef const double *c
    cdef const double *turn
    cdef double *target
    with nogil:
        for point in range(count):
            for site in range(site_count):
                for n in range(3):
                    offset[n] = x[3 * point + n] - centres[3 * site + n]
                r = offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2]
                if not r < edges[intervals] * edges[intervals]:
                    continue
                r = sqrt(r)
                interval = interval_of(edges, intervals, r)
                for column in range(columns // width):
                    c = splines + interval * SPLINE_TERMS * CHANNELS * columns + column * width
                    turn, target = phase + site * columns + column * width, total + point * columns + column * width
                    change_at(c, columns, r - edges[interval], offset, r, parts, re)
                    if width == 1:
                        for n in range(parts):
                            target[n * count * columns] += turn[0] * re[n]
                        continue
                    change_at(c + 1, columns, r - edges[interval], offset, r, parts, im)
                    for n in range(parts):
                        target[n * count * columns] += turn[0] * re[n] - turn[1] * im[n]
                        target[n * count * columns + 1] += turn[0] * im[n] + turn[1] * re[n]

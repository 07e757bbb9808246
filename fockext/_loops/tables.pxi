# The C library's tables, read out for fockext.differentiable. A polynomial is a matrix by the powers of x and y.

cdef extern from "kernels/data/waves.h":
    ctypedef struct fockext_shape:
        int slope, level, size
    ctypedef struct fockext_component:
        int degree, size
        unsigned char *slots
    ctypedef struct fockext_table:
        fockext_shape shape
        int count
        const fockext_component *components
        const double *coefficients
    ctypedef struct fockext_atom_family:
        int leading_power, polynomials
        fockext_shape shape
    ctypedef struct fockext_atom_data:
        double rate, weight, power, length, log_origin
        const double *coefficients

    const fockext_table *table_at "TABLE_AT"(int, int, int)
    const fockext_atom_family *fockext_atom_families
    const fockext_atom_data *fockext_atoms
    int place_of(int, int, int)
    size_t COUNT(const int *)
    const double CHART_W_R, CHART_W_S, CHART_W_U, CHART_XI_CENTRE, CHART_X_SCALE, CHART_VARSIGMA_CENTRE, CHART_Y_SCALE
    const double CORE_LENGTH
    const double CORE_FOCK[]
    const double CORE_LOG[]
    const int CORE_DAMPING_POWERS[]
    const int CORE_POWERS[]
    const int CORE_INDICES[]
    enum:
        ATOM_FAMILIES, SIZE_STEP, CORE_FOCK_LEVEL, CORE_CONFINEMENT

cdef extern from *:
    """
    #define TABLE_AT(triplet, k, p) fockext_tables[triplet][k][p]
    """


cdef matrix(int slope, int level, const double *c, int size):
    cdef int i, j
    result = np.zeros((level // 2 + 1, level // slope + 1))
    for j in range(level // slope + 1):
        for i in range((level - slope * j) // 2 + 1):
            result[i, j] = c[place_of(slope, i, j)] if place_of(slope, i, j) < size else 0
    return result


def table_components(bint triplet, int k, int p):
    """For each monomial, the slots of its factors and its polynomial."""
    if not 0 <= 2 * p <= k <= FOCKEXT_MAX_ORDER - 2 * triplet:
        raise ValueError(f"there is no table {k}, {p}")
    cdef const fockext_table *table = table_at(triplet, k, p)
    cdef const double *c = table.coefficients
    cdef int m, size
    found = []
    for m in range(table.count):
        size = table.components[m].size
        slots = tuple(table.components[m].slots[: table.components[m].degree])
        found.append((slots, matrix(table.shape.slope, table.shape.level, c, size)))
        c += (size + SIZE_STEP - 1) // SIZE_STEP * SIZE_STEP
    return found


def atom_form(int Z):
    """The constants of the envelope, and each family's leading power and polynomials, from the highest down."""
    if not 1 <= Z <= FOCKEXT_MAX_ATOM:
        raise ValueError(f"there is no atom {Z}")
    cdef const fockext_atom_data *atom = &fockext_atoms[Z - 1]
    cdef const double *c = atom.coefficients
    cdef fockext_shape shape
    cdef int p, n
    families = []
    for p in range(ATOM_FAMILIES):
        shape = fockext_atom_families[p].shape
        families.append((fockext_atom_families[p].leading_power, []))
        for n in range(fockext_atom_families[p].polynomials):
            families[p][1].append(matrix(shape.slope, shape.level, c, shape.size))
            c += shape.size
    return atom.rate, atom.weight, atom.power, atom.length, atom.log_origin, families


def chart_form():
    return (CHART_W_R, CHART_W_S, CHART_W_U), (CHART_X_SCALE, CHART_XI_CENTRE), (CHART_Y_SCALE, CHART_VARSIGMA_CENTRE)


def core_form():
    return {
        "length": CORE_LENGTH,
        "confinement": CORE_CONFINEMENT,
        "damping_powers": [CORE_DAMPING_POWERS[n] for n in range(COUNT(CORE_DAMPING_POWERS))],
        "powers": [CORE_POWERS[n] for n in range(COUNT(CORE_POWERS))],
        "indices": [CORE_INDICES[n] for n in range(COUNT(CORE_INDICES))],
        "polynomials": [matrix(3, CORE_FOCK_LEVEL, CORE_FOCK, 1 << 30), matrix(2, 4, CORE_LOG, 1 << 30)],
    }

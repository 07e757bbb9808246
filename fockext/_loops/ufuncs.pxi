# Making ufuncs, and the loops that the generated registrations share.

ctypedef void (*Loop)(char **, const npy_intp *, const npy_intp *, void *) noexcept nogil

# NumPy keeps these pointers for the life of the process.
cdef struct UfuncStorage:
    Loop loops[2]
    void *data[2]
    char types[16]


cdef inline double *element(char **args, const npy_intp *steps, int operand, npy_intp i) noexcept nogil:
    return <double *>(args[operand] + i * steps[operand])


cdef inline int as_index(double value) noexcept nogil:
    """-1, which no function accepts, unless the value is a modest integer."""
    return <int>value if fabs(value) < 1e9 and <int>value == value else -1


cdef void table_loop(char **args, const npy_intp *sizes, const npy_intp *steps, void *data) noexcept nogil:
    cdef const fockext_table *table = <const fockext_table *>data
    cdef int i, count = 2 + table.slot_count
    cdef fockext_input[2 + SLOTS] inputs
    for i in range(count):
        inputs[i] = fockext_input(args[i], steps[i])
    fockext_table_strided(table, sizes[0], inputs, fockext_output(args[count], steps[count]))
    clear_floating_point_flags()


cdef void complex_dilog_loop(char **args, const npy_intp *sizes, const npy_intp *steps, void *data) noexcept nogil:
    cdef npy_intp i
    cdef double *z
    cdef double *result
    for i in range(sizes[0]):
        z, result = element(args, steps, 0, i), element(args, steps, 1, i)
        c_complex_dilog(z[0], z[1], result, result + 1)
    clear_floating_point_flags()


cdef make_ufunc(
    const char *name, int inputs, int outputs, Loop loop, const void *data, const char *doc, const char *signature
):
    """The only real loop is in double precision, so narrower input is widened and never the reverse."""
    cdef UfuncStorage *storage = <UfuncStorage *>PyMem_RawMalloc(sizeof(UfuncStorage))
    cdef int i, operands = inputs + outputs, loops = 1
    if not storage:
        raise MemoryError
    storage.loops[0], storage.data[0] = loop, <void *>data
    for i in range(operands):
        storage.types[i] = cnp.NPY_DOUBLE
    if <bytes>name == b"dilog":
        loops = 2
        storage.loops[1], storage.data[1] = complex_dilog_loop, NULL
        storage.types[2] = storage.types[3] = cnp.NPY_CDOUBLE
    return cnp.PyUFunc_FromFuncAndDataAndSignature(
        <cnp.PyUFuncGenericFunction *>storage.loops, storage.data, storage.types, loops, inputs, outputs,
        cnp.PyUFunc_None, <char *>name, <char *>doc, 0, <char *>signature,
    )


cdef publish(str module, const char *name, int inputs, int outputs, Loop loop, const void *data, const char *doc):
    ufunc = globals()[name.decode()] = make_ufunc(name, inputs, outputs, loop, data, doc, NULL)
    # Pickles then hold the public name. Before NumPy 2.2 this cannot be set, and pickle searches the modules.
    if hasattr(ufunc, "__dict__"):
        ufunc.__module__, ufunc.__qualname__ = module, ufunc.__name__

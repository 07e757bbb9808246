cdef void ${name}_loop(char **args, const npy_intp *sizes, const npy_intp *steps, void *data) noexcept nogil:
    cdef npy_intp i
    for i in range(sizes[0]):
        $statement

"""Multiple-precision solutions and the polynomial fits that the kernels evaluate."""

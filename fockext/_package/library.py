"""Where the C library's sources are."""

import os


def get_include() -> str:
    """The folder that holds fockext.h, with the library's C sources, its CMakeLists.txt and its Fortran module.

    >>> import os, fockext
    >>> "fockext.h" in os.listdir(fockext.get_include())
    True
    """
    return os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "_generated", "c")

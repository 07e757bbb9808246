"""`fockext.source`: one file that evaluates a wave or a coefficient in someone else's program."""

import re
from typing import Any

import numpy as np

from fockext import _core
from fockext._core_factor import CoreJastrow
from fockext._generated.codata import ELEMENTS
from fockext._generated.signatures import SIGNATURES
from fockext._package import extras
from fockext._states.atom import Atom
from fockext._waves import validate
from fockext._waves.expansion import Expansion
from fockext._waves.jastrow import Jastrow

COEFFICIENTS = ["psi10", "psi20", "psi21", "psi30", "psi31", "psi40", "psi41", "psi42"]
_LONGEST_NAME = 40  # with the longest suffix, that is Fortran's 63
# What the languages keep for themselves, and the names from their libraries that a file or its host is likely to use.
_TAKEN = """
    alignas alignof and asm auto bitand bitor bool break case catch char class compl concept const constexpr continue
    decltype default delete do double else enum explicit export extern false float for friend goto if inline int long
    main mutable namespace new noexcept not nullptr operator or private protected public register requires restrict
    return short signed sizeof static std struct switch template this throw true try typedef typeid typename typeof
    union unsigned using virtual void volatile while xor
    abs acos asin atan cbrt ceil cos cosh erf erfc exp fabs floor fma fmax fmin gamma hypot index infinity j0 j1 jn log
    max memcpy merge min nan pow real remainder round sin sinh sqrt tan tanh trunc y0 y1 yn
"""


def _checked_name(name: Any, arguments: str) -> str:
    if not isinstance(name, str) or not re.fullmatch(rf"[A-Za-z][A-Za-z0-9_]{{0,{_LONGEST_NAME - 1}}}", name):
        raise ValueError(
            f"name must be a letter and up to {_LONGEST_NAME - 1} more letters, digits or underscores, not {name!r}"
        )
    if name.lower() in f"{_TAKEN} {arguments}".lower().split():
        raise ValueError(f"the name {name!r} has a meaning in C, C++, Fortran or the file itself; choose another")
    return name


def _one_term(core: CoreJastrow) -> tuple[float, float, list[float]]:
    """The charge, cutoff and parameters that its nuclei share."""
    nuclei, amounts, _ = core._plain
    kinds = sorted({(Z, cutoff, int(species)) for *_, Z, cutoff, species in nuclei})
    if len(kinds) != 1:
        found = "; ".join(f"charge {Z:g} with cutoff {cutoff:g}" for Z, cutoff, _ in kinds) or "no term"
        raise ValueError(f"a file holds the term of one charge and one cutoff, but this factor has {found}")
    Z, cutoff, species = kinds[0]
    return Z, cutoff, np.reshape(amounts, (len(set(core.charges)), -1))[species].tolist()


def _symbol(Z: float) -> str | None:
    return ELEMENTS[int(Z) - 1][0] if int(Z) == Z else None


def source(
    what: Expansion | Jastrow | Atom | CoreJastrow | np.ufunc,
    language: str = "c",
    real: str = "double",
    name: str | None = None,
    parameters: str = "fixed",
) -> str:
    """The text of one file that evaluates `what`, and needs only its language's own mathematics.

    It needs the extra `symbolic`. The comment at the top of the file explains its functions.

    Parameters
    ----------
    what
        An `Expansion`, a `Jastrow`, a ready ground state, one of the ufuncs psi10 to psi42, or a `CoreJastrow`. The
        last stands for the term of one triple, so its nuclei must share one charge and cutoff.
    language : {"c", "fortran"}
        The header is C99, C++11, CUDA and HIP at once. The module is called NAME_module.
    real : {"double", "float"}
        The precision of every number in the file.
    name : str, optional
        It begins every name in the file, so that several files can meet in one program.
    parameters : {"fixed", "free"}
        Whether a core term's parameters are built in, or are a last argument that the host can optimise.

    Examples
    --------
    >>> import fockext
    >>> oxygen = fockext.CoreJastrow([8], [[0, 0, 0]], (1, 1), parameters="fitted")
    >>> "double core_O(double r1, double r2, double r12)" in fockext.source(oxygen)
    True
    """
    extras.require("sympy", "symbolic", user="source")
    from fockext._source import preface, routines
    from fockext._source.c import CWriter
    from fockext._source.fortran import FortranWriter

    writer = CWriter if validate.choice("language", language, "c", "fortran") == "c" else FortranWriter
    validate.choice("real", real, "double", "float")
    is_free = validate.choice("parameters", parameters, "fixed", "free") == "free"
    add: Any
    given: list[Any]
    if isinstance(what, CoreJastrow):
        core = routines.CoreTerm(*_one_term(what))
        subject, add, given = preface.of_core_term(core, _symbol(core.Z)), routines.add_core_term, [core]
    elif is_free:
        raise ValueError(f"only a CoreJastrow's parameters can be free, not those of {what!r}")
    elif isinstance(what, Jastrow):
        subject, add, given = preface.of_jastrow(what), routines.add_jastrow, [what]
    elif isinstance(what, Expansion):
        subject, add, given = preface.of_expansion(what), routines.add_expansion, [what]
    elif isinstance(what, Atom):
        if what._ready is None:
            raise ValueError(
                f"{what!r} is a solved state, which is a large table and no formula; "
                "use its `save`, and open the file with the C library"
            )
        subject, add, given = preface.of_atom(what, str(_symbol(what.Z))), routines.add_atom, [int(what.Z)]
    elif any(what is getattr(_core, own) for own in COEFFICIENTS):
        k, p = map(int, what.__name__[3:])
        subject = preface.of_coefficient(what.__name__, k, p)
        add, given = routines.add_coefficient, [k, p, SIGNATURES[what.__name__][2][2:]]
    else:
        raise TypeError(
            f"what must be an Expansion, a Jastrow, a CoreJastrow, a ready atom or one of psi10 to psi42, not {what!r}"
        )
    contents = routines.Contents(
        _checked_name(subject.name if name is None else name, routines.ARGUMENT_NAMES), real, is_free
    )
    add(contents, *given)
    return writer(contents).file(preface.preface(subject, contents, language))

"""The pieces of Liverts and Barnea's paper under their own names, in its conventions, corrected.

psi30_2c is the subcomponent 2c of psi_30, which multiplies Z^2. The paper's psi_20 has a21 = Z (pi + 4)/(9 pi), and
its psi_41 is "pure": it lacks the harmonics Y_4l that `fockext.psi41` holds.
"""

from fractions import Fraction as _Fraction

from fockext import _core
from fockext._generated import paper_ufuncs as _ufuncs
from fockext._generated.paper_ufuncs import *  # noqa: F403
from fockext._waves import validate as _validate

__all__ = ["A2", "D", "c", "lam", "mu"]
__all__ += _ufuncs.__all__


def _degree(l: int, lowest: int = 0) -> int:
    return _validate.integer("l", l, lowest, _core.MAX_L)


def D(n: int, l: int) -> float:
    """The coefficient of the unnormalised Y_nl in varsigma/(xi sin(alpha)), for even n from 2l to 512.

    >>> from fockext import paper
    >>> round(paper.D(2, 1), 10)
    1.4535209105
    """
    l = _degree(l)
    n = _validate.integer("n", n, 2 * l, _core.MAX_D_ORDER)
    if n % 2:
        raise ValueError(f"n must be even, not {n}")
    return _core.paper_D(n, l)


def A2(l: int) -> float:
    """The amount of the homogeneous solution v_4l in tau_l, for 3 <= l <= 64. It is 0 for odd l.

    >>> from fockext import paper
    >>> round(paper.A2(4), 10)
    -0.0002227468
    """
    return _core.paper_A2(_degree(l, 3))


def c(l: int) -> float:
    """The amount of the homogeneous solution v_3l in phi_l, for 0 <= l <= 64.

    >>> from fockext import paper
    >>> round(paper.c(1), 10)
    -0.0623528252
    """
    return _core.paper_c(_degree(l))


def mu(i: int, l: int) -> tuple[int | _Fraction, ...]:
    """The exact mu^(i)_ln of tau_l for n = 0, 1, ..., with 3 <= l <= 64: ints for i = 1 and 2, Fractions for i = 3.

    >>> from fockext import paper
    >>> paper.mu(1, 3)
    (-522720, -1051985, 255552, -90435, 227872)
    """
    row = _core.tau_row(_validate.integer("i", i, 1, 3), _degree(l, 3))
    return tuple(_Fraction(entry) if i == 3 else int(entry) for entry in row)


def lam(l: int) -> int:
    """The exact lambda_l of tau_l, for 3 <= l <= 64: the least denominator that makes mu^(1) and mu^(2) integers.

    >>> from fockext import paper
    >>> paper.lam(3)
    495
    """
    return int(_core.tau_row(0, _degree(l, 3))[0])

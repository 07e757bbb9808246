"""From a name and the command's options to a function of the angles."""

import argparse
import difflib
import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

from fockext import _core
from fockext._cli.numbers import number
from fockext._generated.signatures import SIGNATURES
from fockext._waves import validate
from fockext._waves.atom import atom
from fockext._waves.expansion import Expansion

_FREE = {f"a{k}{l}": (k, l) for k, l in validate.FREE_INDICES}
_UFUNCS = {name: entry for name, entry in SIGNATURES.items() if "alpha" in entry[2] and not entry[3]}
_COEFFICIENTS = {f"psi{k}{p}": (k, p) for k in range(_core.MAX_ORDER + 1) for p in range(k // 2 + 1)}

NAMES = sorted(_UFUNCS.keys() | _COEFFICIENTS.keys())


@dataclass(frozen=True)
class Quantity:
    function: Callable[[Any, Any], Any]  # of alpha and theta
    uses_theta: bool
    parameters: tuple[str, ...]  # the options that it depends on


def add_parameter_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("parameters", "An a_kl that is not given is 0, unless --atom gives it.")
    group.add_argument("--atom", metavar="ION", help="take Z, E and the a_kl from a ground state, such as He")
    group.add_argument("-Z", "--Z", type=number, help="the nuclear charge")
    group.add_argument("-E", "--E", type=number, help="the energy in hartree")
    for name in _FREE:
        group.add_argument(f"--{name}", type=number, metavar="A")
    group.add_argument("-k", "--k", type=int, help="the order of a harmonic")
    group.add_argument("-l", "--l", type=int, help="the degree of a harmonic, or of sigma, tau or phi")


def _note(message: str) -> None:
    if sys.stderr:
        print(f"fockext: note: {message}", file=sys.stderr)


def note_unused(options: argparse.Namespace, used: Collection[str]) -> None:
    """No input is dropped, or mixed with an atom's, without a word."""
    given = [name for name in ("atom", "Z", "E", "k", "l", *_FREE, "order") if vars(options).get(name) is not None]
    if options.command == "plot" and options.grid is not None:
        given.append("grid")
    if "Z" in used or "E" in used:
        used = {*used, "atom"}
    if unused := [f"-{name}" if len(name) == 1 else f"--{name}" for name in given if name not in used]:
        _note(f"the result does not depend on {', '.join(unused)}")
    changed = [name for name in given if name in used and name in ("Z", "E", *_FREE)]
    if options.atom is not None and changed:
        _note(f"{', '.join(changed)} as given and the rest from {atom(options.atom).name}, which is no ground state")


def _parameters(options: argparse.Namespace) -> dict[str, Any]:
    known: dict[str, Any] = dict.fromkeys(_FREE, 0.0)
    if options.atom is not None:
        state = atom(options.atom)
        known |= {"Z": state.Z, "E": state.energy} | {name: state.a[index] for name, index in _FREE.items()}
    return known | {name: value for name in ("Z", "E", "k", "l", *_FREE) if (value := vars(options)[name]) is not None}


def _check_indices(name: str, known: dict[str, Any]) -> None:
    if name == "harmonic":
        if validate.integer("k", known["k"], 0, 1024) % 2:
            raise ValueError(f"k must be even, not {known['k']}")
        validate.integer("l", known["l"], 0, known["k"] // 2)
    else:
        validate.integer("l", known["l"], 0, _core.MAX_L)


def resolve(name: str, options: argparse.Namespace) -> Quantity:
    if name not in NAMES:
        close = [other for other in NAMES if other.startswith(name)] or difflib.get_close_matches(name, NAMES)
        raise ValueError(
            f"unknown name {name!r}{f' (try {close[0]})' if close else ''}; `fockext eval --help` lists them"
        )
    known = _parameters(options)
    arguments = _UFUNCS[name][2] if name in _UFUNCS else ("alpha", "theta", "Z", "E")
    if missing := [f"-{argument}" for argument in arguments if argument not in ("alpha", "theta", *known)]:
        raise ValueError(f"{name} needs {' and '.join(missing)}{'' if 'l' in arguments else ', or --atom'}")
    if "l" in arguments:
        _check_indices(name, known)
    if name not in _UFUNCS:
        wave = Expansion(known["Z"], known["E"], {index: known[a] for a, index in _FREE.items()}, _core.MAX_ORDER)
        k, p = _COEFFICIENTS[name]
        free = [a for a, (order, _) in _FREE.items() if order <= k - 2 * p]
        return Quantity(partial(wave.coefficient, k, p), True, ("Z", "E", *free))

    ufunc = getattr(import_module(_UFUNCS[name][0]), name)

    def function(alpha: Any, theta: Any) -> Any:
        return ufunc(*map((known | {"alpha": alpha, "theta": theta}).get, arguments))

    return Quantity(function, "theta" in arguments, arguments)

"""Stores what a release promises: run it once at that release, as `python tests/released/record.py FOLDER`."""

import contextlib
import inspect
import io
import json
import pickle
import re
import sys
from importlib import import_module
from pathlib import Path

import numpy as np

import fockext
from fockext._cli.main import main

TRIANGLE = 0.2, 0.3, 0.4
ARGUMENTS = {"k": 8, "l": 3, "x": 0.5}


def _signature(thing):
    if isinstance(thing, np.ufunc):
        return [*re.findall(r"^(\w+) : array_like", thing.__doc__, re.MULTILINE)]
    if not (inspect.isfunction(inspect.unwrap(thing)) or inspect.isclass(thing)):
        return []
    return [str(p.replace(annotation=p.empty)) for p in inspect.signature(thing).parameters.values()]


def python_names(modules):
    """Each public name, with its arguments."""
    found = {}
    for module in map(import_module, modules):
        for name in {*module.__all__, *getattr(module, "EXPRESSIONS", ())}:
            found[f"{module.__name__}.{name}"] = _signature(thing := getattr(module, name))
            for method, function in inspect.getmembers(thing, inspect.isfunction) if inspect.isclass(thing) else ():
                if method[0] != "_":
                    found[f"{module.__name__}.{name}.{method}"] = _signature(function)
    return found


def c_declarations():
    text = re.sub(r"/\*.*?\*/", "", (Path(fockext.get_include()) / "fockext.h").read_text(), flags=re.DOTALL)
    found = re.findall(r"^\w[\w *]*fockext_\w+\([^)]*\);|FOCKEXT_\w+ = \d+|#define FOCKEXT_\w+ \d+", text, re.MULTILINE)
    # The size of a wave is not promised: the manual says to rebuild on an upgrade.
    return sorted(re.sub(r"(FOLDED_SIZE) \d+", r"\1", " ".join(line.split())) for line in found)


def flags():
    found = []
    for command in ("", "eval", "atom", "plot", "export-c", "info"):
        with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
            main([*command.split(), "--help"])
        found += [f"{command} {flag}" for flag in re.findall(r"(?:^  |, )(--?[a-zA-Z][\w-]*)", text.getvalue(), re.M)]
    return sorted(set(found))


def ufunc_value(ufunc):
    return np.ravel(ufunc(*(ARGUMENTS.get(name, 1.25) for name in _signature(ufunc)))).tolist()


def lithium_hydride():
    """The molecule, a wave function that holds a FockJastrow, its parameters to optimise, and walkers."""
    pyq, gto, scf = map(import_module, ("pyqmc.api", "pyscf.gto", "pyscf.scf"))
    mol = gto.M(atom="Li 0 0 0; H 0 0 3", unit="bohr", basis="sto-3g", verbose=0)
    host, to_optimise = pyq.generate_wf(mol, scf.RHF(mol).run())
    wave = pyq.MultiplyWF(*host.wf_factors, import_module("fockext.pyqmc").FockJastrow(mol, [1.5, 2.5], order=4))
    walkers = pyq.initial_guess(mol, 20)
    walkers.configs[:] = np.random.default_rng(0).normal(scale=0.6, size=walkers.configs.shape)
    return mol, wave, to_optimise | {"wf3a21": np.ones(2, dtype=bool)}, walkers


def factor_results(factor, walkers):
    """Through a factor that already holds its walkers."""
    moved = walkers.make_irreducible(1, 0.7 * walkers.configs[:, 1])
    parts = [factor.value()[1], *factor.gradient_value(1, moved)[:2], *factor.gradient_laplacian(2, moved)]
    return np.concatenate([np.ravel(part) for part in (*parts, *factor.pgradient().values())]).tolist()


def record(folder):
    ufuncs = [x for module in (fockext, fockext.paper) for x in vars(module).values() if isinstance(x, np.ufunc)]
    helium = fockext.atom("He")
    waves = [helium, helium.expansion(), helium.expansion(8, "exponential"), fockext.Jastrow(3, 0.9, 4)]
    (folder / "ufuncs.pickle").write_bytes(pickle.dumps([(f, ufunc_value(f)) for f in ufuncs]))
    (folder / "waves.pickle").write_bytes(pickle.dumps([(w, w.log_derivatives(*TRIANGLE).tolist()) for w in waves]))

    pyq = import_module("pyqmc.api")
    mol, wave, to_optimise, walkers = lithium_hydride()
    fresh = pickle.dumps(wave.wf_factors[2])
    gradient = pyq.gradient_generator(mol, wave, to_optimise)
    pyq.line_minimization(wave, walkers.copy(), gradient, max_iterations=1, npts=4, hdf_file=folder / "linemin.hdf5")
    wave.recompute(walkers)
    used = wave.wf_factors[2]
    (folder / "factors.pickle").write_bytes(pickle.dumps((pickle.loads(fresh), used, factor_results(used, walkers))))

    modules = [f"fockext{name}" for name in ("", ".paper", ".symbolic", ".plot", ".pyqmc")]
    names = {"python": python_names(modules), "c": c_declarations(), "flags": flags()}
    (folder / "names.json").write_text(json.dumps(names, indent=0, sort_keys=True) + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))

"""What a number in fockext/_states/grids.py is worth: the times of some jobs, with it lowered and raised.

Too little makes `refine` go on to a further grid, and too much makes every grid slow. With no name, this prints the
true bindings beside the low estimates that size the grids.
"""

import argparse
import subprocess
import sys

import states

import fockext
from fockext._states import grids
from fockext._states.names import problem_of

JOBS = [
    "the energy of He 10¹S",
    "the energy of 4He 3¹D",
    "polarizability, 100 frequencies",
    "polarizability of He 2³P",
    "cross_section, 200 across 2s2p",
    "that of H- 1e-6 above its threshold",
    "resonance 2s2p",
]
WEAKLY_BOUND = [("0.92", "1 1S"), ("H-", "1 1S"), ("Ps-", "1 1S"), ("H-", "2 3Pe"), ("He", "2 1P"), ("He", "10 1S")]


def print_bindings() -> None:
    for ion, term in WEAKLY_BOUND:
        state, problem = fockext.atom(ion, term), problem_of(ion, term, None, None, None, None)
        binding = (state.threshold - state.energy) / problem.reduced_mass
        print(f"{ion} {term}: bound by {binding:.4g}, estimated as {grids.least_binding(problem):.4g}")


def print_worth(name: str, change: float) -> None:
    own = getattr(grids, name)
    step = max(round(abs(own) * change), 1) if isinstance(own, int) else abs(own) * change
    for value in (own - step, own, own + step):
        times = []
        for job in JOBS:
            before, work = states.FIRST_CALLS[job]
            setting = f"from fockext._states import grids; grids.{name} = {value}; {before}"
            run = subprocess.run([sys.executable, "-c", states.SCRIPT, setting, work], capture_output=True, text=True)
            times.append("fails" if run.returncode or run.stderr else f"{float(run.stdout.split()[0]):.2f}")
        print(f"{name} = {value:<6.4g} s: {'  '.join(times)}", flush=True)


if __name__ == "__main__":
    numbers = [name for name, value in vars(grids).items() if name.startswith("_") and type(value) in (int, float)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(numbers))
    parser.add_argument("--change", type=float, default=0.2, help="the share by which each is lowered and raised")
    options = parser.parse_args()
    if unknown := set(options.names) - set(numbers):
        parser.error(f"grids.py has no number {unknown.pop()}")
    if options.names:
        print("; ".join(JOBS))
    else:
        print_bindings()
    for name in options.names:
        print_worth(name, options.change)

"""Calls everything in a thread with 128 KB of stack. It is a script, because a failure kills the process."""

import threading

import numpy as np

import fockext

STATES = fockext.atom("He", "2 3S"), fockext.atom("He", "2 3Pe")
for solved in STATES:
    solved.psi_at(np.eye(2, 3))


def call_everything():
    helium = fockext.atom(2)
    waves = helium, helium.expansion(8), helium.expansion(8, "exponential"), fockext.Jastrow(2, 2.0, 8)
    for count in (1, 100):
        x = np.linspace(0.4, 0.5, count)
        for state in STATES:
            for method in (state.psi_at, state.local_energy_at, state.vgl):
                method(x[:, None, None] * np.eye(3)[:2] / 100)
        for wave in waves:
            wave.vgl(x[:, None, None] * np.eye(3)[:2])
            for name in ("psi", "local_energy", "log_derivatives", "parameter_derivatives"):
                if hasattr(wave, name):
                    getattr(wave, name)(x, x, x)
        core = fockext.CoreJastrow([2], [[0, 0, 0]], (1, 1))
        (
            core.parameter_vgl(x[:, None, None] * np.eye(3)[:2]),
            core.electron_vgl(np.eye(3)[:2], 0, x[:, None] * np.ones(3)),
        )
        fockext.psi40(x, x, x, x, x, x, x), fockext.dilog(1j * x)
        for module in (fockext, fockext.paper):
            for function in (getattr(module, name) for name in module.__all__):
                if isinstance(function, np.ufunc):
                    function(*[x] * function.nin)
    print("done")


threading.stack_size(128 * 1024)
thread = threading.Thread(target=call_everything)
thread.start()
thread.join()

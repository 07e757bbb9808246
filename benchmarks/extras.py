"""Times fockext.precise and fockext.differentiable, and measures the accuracy of the second. Use one core."""

import argparse
import resource
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import yardsticks
from timing import best_times

import fockext


def precise(short: bool) -> None:
    from fockext.precise import Series

    for order, digits in [(4, 10)] if short else [(8, 30), (16, 30), (4, 100), (30, 20)]:
        start = time.perf_counter()
        series = Series(2, "-2.9037", order=order, digits=digits)
        seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
        calls = {
            "coefficient": partial(series.coefficient, order, 0, "1.2", 1),
            "psi": partial(series.psi, "0.1", "0.2", "0.25"),
        }
        values = ", ".join(f"{name} {each * 1e3:.1f} ms" for name, each in best_times(calls).items())
        print(f"order {order}, {digits} digits: {seconds:.1f} s, {peak} MB so far; then {values}", flush=True)


def _laplacian(wave: Any) -> Any:
    import jax

    from fockext.differentiable import log_psi

    def one(x: Any) -> Any:
        along = jax.linearize(jax.grad(partial(log_psi, wave)), x)[1]
        return jax.vmap(along)(np.eye(x.size).reshape(-1, *x.shape)).reshape(x.size, -1).trace()

    return jax.jit(jax.vmap(one))


def differentiable(short: bool) -> None:
    import jax

    from fockext import differentiable

    jax.config.update("jax_enable_x64", True)
    rng = np.random.default_rng(0)
    alpha, theta = rng.uniform(0, np.pi, (2, 10**3 if short else 10**6))
    psi30, arguments = jax.jit(differentiable.psi30), (*map(jax.numpy.asarray, (alpha, theta)), 2.0, -2.9, 0.48)
    with tempfile.TemporaryDirectory() as folder:
        baseline = yardsticks.over_arrays(yardsticks.compile_baseline(Path(folder)).baseline_psi20, alpha, theta)
        times = best_times({"baseline": baseline, "jax": lambda: psi30(*arguments).block_until_ready()})
    print(
        f"psi30 under jax.jit: {times['jax'] / len(alpha) * 1e9:.0f} ns a point, "
        f"{times['jax'] / times['baseline']:.2f} of the C baseline"
    )

    water = fockext.CoreJastrow(
        [8, 1, 1], np.array([[0, 0, 0], [0, 1.43, 1.11], [0, -1.43, 1.11]]), (5, 5), parameters=rng.normal(size=74)
    )
    for walkers in [] if short else [100, 1000]:
        start = time.perf_counter()
        memory = _laplacian(water).lower(np.zeros((walkers, 10, 3))).compile().memory_analysis().temp_size_in_bytes
        print(
            f"Laplacian of water's core factor, {walkers} walkers: "
            f"compiles in {time.perf_counter() - start:.1f} s, {memory / 1e6:.0f} MB"
        )

    helium = fockext.atom("He")
    waves: dict[str, Any] = {"exponential 8": helium.expansion(8, "exponential"), "atom": helium, "core": water}
    for name, wave in waves.items():
        x = rng.normal(
            scale=0.15 if name == "exponential 8" else 0.8, size=(1000, 10 if wave is water else 2, 3)
        ).astype(np.float32)
        wanted = wave.vgl(x)
        for kind in (np.float64, np.float32):
            total = jax.grad(lambda y, wave=wave: differentiable.log_psi(wave, y).sum())
            found = differentiable.log_psi(wave, x.astype(kind)), jax.jit(total)(x.astype(kind))
            misses = [abs(a - b).max() / abs(b).max() for a, b in zip(found, wanted, strict=False)]
            print(
                f"{name}, {kind.__name__}: the value misses by {misses[0]:.1e} of its size, "
                f"and the gradient by {misses[1]:.1e}"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extra", choices=["precise", "differentiable"])
    parser.add_argument("--short", action="store_true", help="only to see that it runs")
    options = parser.parse_args()
    (precise if options.extra == "precise" else differentiable)(options.short)

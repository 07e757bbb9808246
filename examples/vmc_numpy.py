"""Variational Monte Carlo for helium with three trial functions.

host: exp(-Z (r1 + r2) + r12/(2 + 2 b r12)), which has both cusps.
fock: the host times fockext.Jastrow.
atom: fockext.atom("He"), which is nearly exact.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from blocking import mean_and_error
from numpy.typing import NDArray

import fockext

Array = NDArray[np.float64]
Z = 2
STEP, WARM_UP = 0.35, 150
START = {"host": {"b": 0.15}, "fock": {"b": 0.15, "cutoff": 1.0, "E": -2.9, "a21": 0.48}}


def sides(positions: Array) -> list[Array]:
    first, second = positions[:, 0], positions[:, 1]
    return [np.linalg.norm(vector, axis=-1) for vector in (first, second, first - second)]


@dataclass(frozen=True)
class Trial:
    b: float
    factor: fockext.Jastrow | None = None

    @classmethod
    def of(cls, p: dict[str, float]) -> "Trial":
        factor = fockext.Jastrow(Z, p["cutoff"], E=p["E"], a={(2, 1): p["a21"]}) if "cutoff" in p else None
        return cls(p["b"], factor)

    def psi(self, r1: Array, r2: Array, r12: Array) -> Array:
        host = np.exp(-Z * (r1 + r2) + r12 / (2 + 2 * self.b * r12))
        return host * self.factor.psi(r1, r2, r12) if self.factor else host

    def energy(self, positions: Array) -> Array:
        r1, r2, r12 = sides(positions)
        damping = 1 / (1 + self.b * r12)
        slope = damping**2 / 2
        apart = (positions - positions[:, ::-1]) / r12[:, None, None]
        gradient = -Z * positions / np.stack([r1, r2], axis=1)[..., None] + slope[:, None, None] * apart
        # The Laplacian of Psi over Psi, summed over both electrons.
        laplacian = (
            -2 * Z / r1 - 2 * Z / r2 + 4 * slope / r12 - 2 * self.b * damping**3 + (gradient**2).sum(axis=(1, 2))
        )
        if self.factor:
            _, factor_gradient, factor_laplacian = self.factor.vgl(positions)
            laplacian += factor_laplacian.sum(axis=1) + 2 * (gradient * factor_gradient).sum(axis=(1, 2))
        return -laplacian / 2 - Z / r1 - Z / r2 + 1 / r12

    def parameter_derivatives(self, r1: Array, r2: Array, r12: Array) -> Array:
        by_b = -(((r12 / (1 + self.b * r12)) ** 2)[:, None]) / 2
        return np.hstack([by_b, self.factor.parameter_derivatives(r1, r2, r12)]) if self.factor else by_b


def walk(wave: Trial | fockext.Atom, positions: Array, steps: int, rng: np.random.Generator) -> Iterator[Array]:
    """Metropolis steps, in place."""
    psi = wave.psi(*sides(positions))
    for _ in range(steps):
        proposal = positions + rng.normal(scale=STEP, size=positions.shape)
        proposed = wave.psi(*sides(proposal))
        accepted = rng.random(len(psi)) < (proposed / psi) ** 2
        positions[accepted], psi[accepted] = proposal[accepted], proposed[accepted]
        yield positions


def warm_walkers(wave: Trial | fockext.Atom, walkers: int, rng: np.random.Generator) -> Array:
    *_, positions = walk(wave, rng.normal(scale=0.6, size=(walkers, 2, 3)), WARM_UP, rng)
    return positions


def sample(wave: Trial | fockext.Atom, walkers: int, steps: int, seed: np.random.SeedSequence) -> Array:
    """For each step, the mean and the variance of the local energy over the walkers."""
    rng = np.random.default_rng(seed)
    series = []
    for positions in walk(wave, warm_walkers(wave, walkers, rng), steps, rng):
        energies = wave.energy(positions) if isinstance(wave, Trial) else wave.local_energy(*sides(positions))
        series.append((energies.mean(), energies.var(ddof=1)))
    return np.array(series)


def optimise(start: dict[str, float], walkers: int, iterations: int, seed: np.random.SeedSequence) -> dict[str, float]:
    """Minimises the energy by stochastic reconfiguration, and averages the last quarter of the iterations."""
    rng = np.random.default_rng(seed)
    history = [np.array(list(start.values()))]
    positions = warm_walkers(Trial.of(start), walkers, rng)
    for _ in range(iterations):
        wave = Trial.of(dict(zip(start, history[-1], strict=True)))
        samples = [
            np.column_stack([wave.energy(x), wave.parameter_derivatives(*sides(x))])
            for x in walk(wave, positions, 10, rng)
        ]
        covariance = np.cov(np.vstack(samples).T)
        overlap = covariance[1:, 1:] + 1e-3 * np.diag(np.diag(covariance)[1:])
        change = -0.1 * np.linalg.solve(overlap, covariance[0, 1:])
        history.append(history[-1] + change / max(1, 5 * abs(change).max()))
    return dict(zip(start, np.mean(history[3 * iterations // 4 :], axis=0).tolist(), strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--walkers", type=int, default=1000, help="in each stream")
    parser.add_argument("--steps", type=int, default=256)
    parser.add_argument("--streams", type=int, default=2, help="independent random streams")
    parser.add_argument("--optimise", type=int, default=40, metavar="ITERATIONS")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--dask", nargs="?", const="", metavar="ADDRESS", help="run the streams on a cluster (default: local)"
    )
    options = parser.parse_args()

    seeds = np.random.SeedSequence(options.seed)
    waves: dict[str, Trial | fockext.Atom] = {}
    for name, start in START.items():
        best = optimise(start, options.walkers, options.optimise, seeds.spawn(1)[0])
        print(f"{name} parameters: {', '.join(f'{key} = {value:.3f}' for key, value in best.items())}")
        waves[name] = Trial.of(best)
    waves["atom"] = fockext.atom("He")

    jobs = {name: partial(sample, wave, options.walkers, options.steps) for name, wave in waves.items()}
    if options.dask is None:
        results = {name: list(map(job, seeds.spawn(options.streams))) for name, job in jobs.items()}
    else:
        from dask.distributed import Client

        with Client(options.dask) if options.dask else Client(n_workers=2, dashboard_address=None) as client:
            results = client.gather({name: client.map(job, seeds.spawn(options.streams)) for name, job in jobs.items()})
    for name, streams in results.items():
        (energy, error), (variance, variance_error) = map(mean_and_error, np.mean(streams, axis=0).T)
        print(f"{name}: energy {energy:.10f} +- {error:.1e}, variance {variance:.4g} +- {variance_error:.1e}")


if __name__ == "__main__":
    main()

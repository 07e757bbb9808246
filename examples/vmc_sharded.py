"""Variational Monte Carlo for helium in JAX, with the walkers sharded over every device that JAX has.

To try it on two CPU devices, set XLA_FLAGS=--xla_force_host_platform_device_count=2.
"""

import argparse

import jax
import jax.numpy as jnp
import numpy as np
from jax.sharding import Mesh, NamedSharding, PartitionSpec

import fockext
from fockext.differentiable import log_psi

HELIUM = fockext.atom("He")


def local_energy(x: jax.Array) -> jax.Array:
    gradient, along = jax.linearize(jax.grad(lambda y: log_psi(HELIUM, y)), x)
    laplacian = jnp.trace(jax.vmap(along)(jnp.eye(6).reshape(6, 2, 3)).reshape(6, 6))
    r1, r2, r12 = jnp.linalg.norm(jnp.stack([x[0], x[1], x[0] - x[1]]), axis=-1)
    return -(laplacian + jnp.sum(gradient**2)) / 2 - 2 / r1 - 2 / r2 + 1 / r12


@jax.jit
def step(walkers: jax.Array, key: jax.Array) -> jax.Array:
    """Nothing here names a device: each works on its own walkers."""
    move_key, accept_key = jax.random.split(key)
    trial = walkers + 0.35 * jax.random.normal(move_key, walkers.shape)
    gain = 2 * (log_psi(HELIUM, trial) - log_psi(HELIUM, walkers))
    return jnp.where((jnp.log(jax.random.uniform(accept_key, gain.shape)) < gain)[:, None, None], trial, walkers)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--walkers", type=int, default=4096, help="a multiple of the number of devices")
    parser.add_argument("--steps", type=int, default=200)
    options = parser.parse_args()
    first, *keys = jax.random.split(jax.random.key(0), options.steps + 1)
    sharding = NamedSharding(Mesh(np.array(jax.devices()), ("walkers",)), PartitionSpec("walkers"))
    walkers = jax.device_put(0.6 * jax.random.normal(first, (options.walkers, 2, 3)), sharding)
    for key in keys:
        walkers = step(walkers, key)
    energies = jax.jit(jax.vmap(local_energy))(walkers)
    devices = len({str(shard.index) for shard in energies.addressable_shards})
    print(f"walkers on {devices} devices: energy {energies.mean():.6f} +- {energies.std() / len(energies) ** 0.5:.1e}")


if __name__ == "__main__":
    main()

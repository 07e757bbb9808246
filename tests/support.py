"""Helpers that several test files share."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from codegen.solve.precision import gauss_legendre

ROOT = Path(__file__).resolve().parent.parent
FREE = [(2, 1), (4, 0), (4, 2), (6, 1), (6, 3), (8, 0), (8, 2), (8, 4)]

charges = st.floats(0.5, 30)
orders = st.integers(1, 8)
forms = st.sampled_from(["series", "exponential"])
angles = st.floats(0, np.pi)
interior_angles = st.floats(0.2, np.pi - 0.2)
seeds = st.integers(0, 2**32)


@st.composite
def parameters(draw):
    """Z, E and a, of the sizes that a real state would have."""
    Z = draw(charges)
    return Z, Z * Z * draw(st.floats(-1.5, 0.5)), {(k, l): (Z / 2) ** k * draw(st.floats(-0.3, 0.3)) for k, l in FREE}


def need(*, modules=(), programs=()):
    """Skips when something optional is missing, unless FOCKEXT_TEST_ALL is set, as it is in CI."""
    missing = [name for name in modules if not importlib.util.find_spec(name)]
    missing += [name for name in programs if not shutil.which(name)]
    if missing and os.environ.get("FOCKEXT_TEST_ALL"):
        pytest.fail(f"not installed: {missing}")
    if missing:
        pytest.skip(f"not installed: {missing}", allow_module_level=True)


def run(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, f"status {result.returncode}: {result.stdout[-3000:]}{result.stderr[-3000:]}"
    return result.stdout


def python(*arguments, **options):
    return run(sys.executable, *arguments, **options)


def code_blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def sides(positions):
    first, second = positions[..., 0, :], positions[..., 1, :]
    return [np.linalg.norm(vector, axis=-1) for vector in (first, second, first - second)]


def random_positions(seed, count, radius):
    """On the hypersphere of the given radius."""
    positions = np.random.default_rng(seed).normal(size=(count, 2, 3))
    return radius * positions / np.linalg.norm(positions, axis=(1, 2), keepdims=True)


def energy_from_vgl(wave, positions):
    """The local energy with a real Laplacian, and the size of the terms that cancel in it."""
    r1, r2, r12 = sides(positions)
    attraction = wave.Z / r1 + wave.Z / r2
    return -wave.vgl(positions)[2].sum(axis=-1) / 2 - attraction + 1 / r12, wave.Z**2 + attraction + 1 / r12


def gauss(count, low, high):
    """In multiple precision, since NumPy's weights lose digits that the orthogonality tests need."""
    nodes, weights = np.array(gauss_legendre(count)[::-1], dtype=float).T
    return low + (high - low) * (nodes + 1) / 2, (high - low) * weights / 2


def hemisphere(count=40):
    """r1 <= r2 with r1 + r2 = 1, and weights for 2 pi^2 u (s^2 - t^2) du dt. Every cusp is smooth on this grid."""
    (u, u_weights), (ratio, ratio_weights) = gauss(count, 0, 1), gauss(count, 0, 1)
    u, ratio = (axis.ravel() for axis in np.meshgrid(u, ratio, indexing="ij"))
    t = u * ratio
    return (1 - t) / 2, (1 + t) / 2, u, 2 * np.pi**2 * np.outer(u_weights, ratio_weights).ravel() * u * u * (1 - t * t)

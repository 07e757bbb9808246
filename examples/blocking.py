"""The error of the mean of a correlated series."""

import numpy as np
from numpy.typing import ArrayLike

FEWEST_BLOCKS = 16


def mean_and_error(series: ArrayLike) -> tuple[float, float]:
    """Averages neighbours again and again. The error grows until blocks are independent, so the largest is kept."""
    blocks = np.asarray(series, dtype=float)
    mean, errors = blocks.mean(), []
    while len(blocks) >= FEWEST_BLOCKS:
        errors.append(blocks.std(ddof=1) / np.sqrt(len(blocks)))
        blocks = blocks[: len(blocks) // 2 * 2].reshape(-1, 2).mean(axis=1)
    if not errors:
        raise ValueError(f"blocking needs at least {FEWEST_BLOCKS} steps")
    return float(mean), float(max(errors))

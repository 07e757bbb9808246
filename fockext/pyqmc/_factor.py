"""PyQMC's conventions for a positive factor exp(U), given the terms of one electron."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from fockext._waves.arrays import Array


class Factor(ABC):
    dtype = float
    parameters: dict[str, Array]
    _walkers: Array
    _known: tuple[int, Array] | None = None  # an electron's terms where it is; a move asks for them twice

    @abstractmethod
    def _read_parameters(self) -> None: ...

    @abstractmethod
    def _exponent(self) -> Array: ...

    @abstractmethod
    def _terms(self, e: int, position: Array, walkers: Array) -> tuple[Array, Array, Array]:
        """As `CoreJastrow.electron_vgl`."""

    def _current(self, e: int) -> Array:
        if self._known is None or self._known[0] != e:
            self._known = e, self._terms(e, self._walkers[:, e], self._walkers)[0]
        return self._known[1]

    def _at(self, e: int, epos: Any) -> tuple[Array, Array, Array]:
        terms = self._terms(e, epos.configs, self._walkers)
        if np.array_equal(epos.configs[0], self._walkers[0, e]) and np.array_equal(epos.configs, self._walkers[:, e]):
            self._known = e, terms[0]
        return terms

    def recompute(self, configs: Any) -> tuple[Array, Array]:
        self._read_parameters()
        self._walkers, self._known = np.array(configs.configs, dtype=float, order="C"), None
        return self.value()

    def updateinternals(self, e: int, epos: Any, configs: Any, mask: Any = None, saved_values: Any = None) -> None:
        np.copyto(self._walkers[:, e], epos.configs, where=True if mask is None else np.asarray(mask)[:, None])
        self._known = None

    def value(self) -> tuple[Array, Array]:
        """The sign and the logarithm."""
        return np.ones(len(self._walkers)), self._exponent()

    def testvalue(self, e: int, epos: Any, mask: Any = None) -> tuple[Array, None]:
        """The ratio for moving electron e to epos, which may hold several positions for each walker."""
        chosen = slice(None) if mask is None else np.asarray(mask)
        position, walkers = epos.configs[chosen], self._walkers[chosen]
        new = self._terms(e, position, walkers[:, None] if position.ndim == 3 else walkers)[0]
        return np.exp(new.T - self._current(e)[chosen]).T, None

    def testvalue_many(self, e: Any, epos: Any, mask: Any = None) -> Array:
        walkers = len(self._walkers if mask is None else self._walkers[np.asarray(mask)])
        return np.reshape([self.testvalue(electron, epos, mask)[0] for electron in e], (len(e), walkers)).T

    def gradient(self, e: int, epos: Any) -> Array:
        return self._at(e, epos)[1].T

    def gradient_value(self, e: int, epos: Any) -> tuple[Array, Array, None]:
        value, gradient, _ = self._at(e, epos)
        return gradient.T, np.exp(value - self._current(e)), None

    def gradient_laplacian(self, e: int, epos: Any) -> tuple[Array, Array]:
        _, gradient, laplacian = self._at(e, epos)
        return gradient.T, laplacian

    def laplacian(self, e: int, epos: Any) -> Array:
        return self.gradient_laplacian(e, epos)[1]

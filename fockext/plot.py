"""Pictures of the coefficients and of the local energy. Each function returns a matplotlib Figure."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fockext import _core
from fockext._generated.ufuncs import distances
from fockext._package import extras as _extras
from fockext._waves import validate as _validate
from fockext._waves.arrays import Array
from fockext._waves.atom import atom

_extras.require("matplotlib", "plot")

from matplotlib import pyplot as _pyplot  # noqa: E402
from matplotlib.figure import Figure  # noqa: E402

__all__ = ["coefficient", "convergence", "local_energy"]

_MOST_POINTS = 2000  # along each axis of a map
_MARK = "crimson"


def coefficient(
    function: Callable[..., Any], *parameters: float, title: str | None = None, points: int = 201
) -> Figure:
    """A map of function(alpha, theta, *parameters), with the coalescences marked."""
    angles = np.linspace(0, np.pi, _validate.integer("points", points, 2, _MOST_POINTS))
    values = function(angles, angles[:, None], *parameters)
    if not np.isfinite(values).all():
        raise ValueError(f"the function is not finite everywhere with the parameters {parameters}")
    if np.ptp(values) < 1e-13 * abs(values).max():  # a constant, whose rounding is not worth a picture
        values = np.full_like(values, values.mean())
    figure, axes = _pyplot.subplots(figsize=(6.4, 5.2), layout="constrained")
    figure.colorbar(axes.contourf(angles, angles, values, levels=24))
    for alpha, label in ((0, "$r_2 = 0$ (left), $r_1 = 0$ (right)"), (np.pi, None)):
        axes.plot([alpha, alpha], [0, np.pi], color=_MARK, linewidth=4, clip_on=False, label=label, zorder=3)
    axes.plot(np.pi / 2, 0, "o", color=_MARK, markersize=9, clip_on=False, label="$r_{12} = 0$", zorder=3)
    ticks = np.linspace(0, np.pi, 5), ["0", "π/4", "π/2", "3π/4", "π"]
    axes.set_xticks(*ticks)
    axes.set_yticks(*ticks)
    axes.set(
        xlabel=r"$\alpha$", ylabel=r"$\theta$", title=getattr(function, "__name__", "") if title is None else title
    )
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def _rays(radii: Array, alphas: int, thetas: int) -> tuple[Array, Array, Array]:
    """Distances with shape (radius, direction). The directions avoid the poles of the series form."""
    alpha, theta = np.meshgrid((np.arange(alphas) + 0.5) * np.pi / 2 / alphas, np.linspace(0, np.pi, thetas))
    return distances(radii[:, None], alpha.ravel(), theta.ravel())


def local_energy(ion: int | str = "He", order: int = 4) -> Figure:
    """The local energy along rays into the nucleus, with the cusps alone and with the Fock terms through `order`."""
    state = atom(ion)
    radii = np.linspace(1e-9, 0.8, 200) / state.Z
    labels = {
        1: "two-body cusps alone",
        _validate.integer("order", order, 2, _core.MAX_ORDER): f"with the Fock terms through $r^{order}$",
    }
    figure, axes = _pyplot.subplots(figsize=(7.2, 4.4), layout="constrained")
    for (last, label), colour in zip(labels.items(), ("tab:orange", "tab:blue"), strict=True):
        energies = state.expansion(last, "exponential").local_energy(*_rays(radii, 4, 5))
        axes.plot(radii, energies, color=colour, linewidth=0.9)[0].set_label(label)
    axes.axhline(state.energy, color="black", linestyle=":", label="exact energy")
    axes.set(xlabel="$r$ (bohr)", ylabel="local energy (hartree)", xlim=(0, radii[-1]))
    axes.set_title(f"{state.name}: both electrons approach the nucleus along fixed directions")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def convergence(ion: int | str = "He") -> Figure:
    """The largest error of the local energy over directions, against r, for each order and both forms."""
    state = atom(ion)
    radii = np.geomspace(2e-3, 2, 150) / state.Z
    rays = _rays(radii, 12, 25)
    figure, panels = _pyplot.subplots(1, 2, figsize=(9, 4.4), sharey=True, layout="constrained")
    for axes, form in zip(panels, ("exponential", "series"), strict=True):
        for order in range(1, _core.MAX_ORDER + 1):
            errors = abs(state.expansion(order, form).local_energy(*rays) - state.energy)
            axes.loglog(radii, errors.max(axis=1), label=str(order))
        axes.set(xlabel="$r$ (bohr)", title=f"{state.name}, {form} form", xlim=radii[[0, -1]], ylim=(1e-14, 1e3))
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("largest $|E_L - E|$ (hartree)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", title="order", frameon=False)
    return figure

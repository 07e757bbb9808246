"""Pictures of the coefficients, the states and the spectra. Each function returns a matplotlib Figure.

An `ion` is what `fockext.atom` takes, for its ground state, or any state that it returns.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from fockext import _core
from fockext._generated.codata import BOHR_IN_M as _BOHR_IN_M
from fockext._generated.codata import HARTREE_IN_EV as _HARTREE_IN_EV
from fockext._generated.ufuncs import distances
from fockext._package import extras as _extras
from fockext._spectrum.spectrum import Spectrum
from fockext._spectrum.spectrum import spectrum as _spectrum
from fockext._states.atom import Atom, atom
from fockext._states.basis.orientation import TILT as _TILT
from fockext._states.levels import low_terms as _low_terms
from fockext._states.sector import LETTERS as _LETTERS
from fockext._waves import validate as _validate
from fockext._waves.arrays import Array

_extras.require("matplotlib", "plot")

from matplotlib import pyplot as _pyplot  # noqa: E402
from matplotlib.figure import Figure  # noqa: E402

__all__ = [
    "coefficient",
    "convergence",
    "cross_section",
    "density",
    "grotrian",
    "levels",
    "local_energy",
    "nodes",
    "polarizability",
    "spectrum",
]

_MOST_POINTS = 2000  # along each axis of a map
_MARK = "crimson"
_KIND_COLOURS = {"E1": "tab:blue", "M1": "tab:red", "M2": "tab:green", "E2": "tab:purple", "2E1": "tab:gray"}


def coefficient(
    function: Callable[..., Any], *parameters: float, title: str | None = None, points: int = 201
) -> Figure:
    """A map of function(alpha, theta, *parameters), with the coalescences marked.

    >>> from fockext import plot, psi31
    >>> plot.coefficient(psi31, 2).savefig("coefficient.png")  # for Z = 2
    """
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


def _state(ion: float | str | Atom) -> Atom:
    return ion if isinstance(ion, Atom) else atom(ion)


def _title(state: Atom) -> str:
    return state.name + ("" if state.n == 1 else f" {state.term}")


def _rays(radii: Array, alphas: int, thetas: int) -> tuple[Array, Array, Array]:
    """Distances with shape (radius, direction). The directions avoid the poles of the series form."""
    alpha, theta = np.meshgrid((np.arange(alphas) + 0.5) * np.pi / 2 / alphas, np.linspace(0, np.pi, thetas))
    return distances(radii[:, None], alpha.ravel(), theta.ravel())


def local_energy(ion: float | str | Atom = "He", order: int = 4) -> Figure:
    """The local energy along rays into the nucleus, with the cusps alone and with the Fock terms through `order`.

    >>> from fockext import plot
    >>> plot.local_energy("Li+", order=6).savefig("local_energy.png")
    """
    state = _state(ion)
    lowest = 1 + 2 * (state.spin == "triplet")
    radii = np.linspace(1e-9, 0.8, 200) / state.Z
    labels = {
        lowest: "two-body cusps alone",
        _validate.integer("order", order, lowest + 1, _core.MAX_ORDER): f"with the Fock terms through $r^{order}$",
    }
    figure, axes = _pyplot.subplots(figsize=(7.2, 4.4), layout="constrained")
    for (last, label), colour in zip(labels.items(), ("tab:orange", "tab:blue"), strict=True):
        energies = state.expansion(last, "exponential").local_energy(*_rays(radii, 4, 5))
        axes.plot(radii, energies, color=colour, linewidth=0.9)[0].set_label(label)
    axes.axhline(state.energy, color="black", linestyle=":", label="exact energy")
    axes.set(xlabel="$r$ (bohr)", ylabel="local energy (hartree)", xlim=(0, radii[-1]))
    axes.set_title(f"{_title(state)}: both electrons approach the nucleus along fixed directions")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def convergence(ion: float | str | Atom = "He") -> Figure:
    """The largest error of the local energy over directions, against r, for each order and both forms.

    >>> from fockext import plot
    >>> plot.convergence("He").savefig("convergence.png")
    """
    state = _state(ion)
    lowest = 1 + 2 * (state.spin == "triplet")
    radii = np.geomspace(2e-3, 2, 150) / state.Z
    rays = _rays(radii, 12, 25)
    figure, panels = _pyplot.subplots(1, 2, figsize=(9, 4.4), sharey=True, layout="constrained")
    for axes, form in zip(panels, ("exponential", "series"), strict=True):
        for order in range(lowest, _core.MAX_ORDER + 1):
            errors = abs(state.expansion(order, form).local_energy(*rays) - state.energy)
            axes.loglog(radii, errors.max(axis=1), label=str(order))
        axes.set(xlabel="$r$ (bohr)", title=f"{_title(state)}, {form} form", xlim=radii[[0, -1]], ylim=(1e-14, 1e3))
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("largest $|E_L - E|$ (hartree)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", title="order", frameon=False)
    return figure


def _root(x: Any) -> Any:
    return np.sqrt(np.maximum(x, 0))


def _extent(state: Atom) -> float:
    """The radius that holds all but a thousandth of the outer electron."""
    r = np.geomspace(0.1, 3e4, 2000) / state.Z
    outside = np.cumsum((4 * np.pi * r * r * state.density(r) * np.gradient(r))[::-1])[::-1]
    return float(r[outside > 1e-3][-1])


def density(ion: float | str | Atom = "He") -> Figure:
    """The radial distributions of the electrons and of their distance, on an axis that shows both shells.

    >>> from fockext import plot
    >>> plot.density("H-").savefig("density.png")
    """
    state = _state(ion)
    r = np.linspace(0, 1, 600) ** 2 * _extent(state)
    figure, axes = _pyplot.subplots(figsize=(7.2, 4.4), layout="constrained")
    axes.plot(r, 4 * np.pi * r * r * state.density(r), label="from the nucleus (area 2)")
    axes.plot(r, 4 * np.pi * r * r * state.pair_density(r), label="between the electrons (area 1)")
    axes.set_xscale("function", functions=(_root, np.square))
    axes.set(xlabel="distance $r$ (bohr)", ylabel=r"$4 \pi r^2$ times the density (1/bohr)", title=_title(state))
    axes.set(xlim=(0, r[-1]), ylim=(0, None))
    axes.legend(frameon=False)
    return figure


def _positions(r1: Array, r2: Array, theta: Any) -> Array:
    """In a plane on which no state vanishes throughout."""
    flat = np.zeros((*np.broadcast(r1, r2, theta).shape, 2, 3))
    flat[..., 0, 0], flat[..., 1, 0], flat[..., 1, 1] = r1, r2 * np.cos(theta), r2 * np.sin(theta)
    return flat @ _TILT


def nodes(ion: float | str | Atom = "He", theta: float = np.pi / 2, points: int = 201) -> Figure:
    """r1 r2 Psi over both radii, at a fixed angle between the electrons, with the lines on which it vanishes.

    >>> from fockext import atom, plot
    >>> plot.nodes(atom("He", "2 3S")).savefig("nodes.png")
    """
    state, theta = _state(ion), _validate.finite("theta", theta)
    if not 0 <= theta <= np.pi:
        raise ValueError(f"theta must be from 0 to pi, not {theta}")
    r = np.linspace(0, 1, _validate.integer("points", points, 2, _MOST_POINTS)) ** 2 * _extent(state)
    psi = state.psi_at(_positions(r, r[:, None], theta))
    values, figure = psi * r * r[:, None], _pyplot.figure(figsize=(6.4, 5.2), layout="constrained")
    axes, largest = figure.subplots(), abs(values).max() or 1
    filled = axes.contourf(r, r, values, levels=np.linspace(-largest, largest, 42), cmap="RdBu_r")
    figure.colorbar(filled, label=r"$r_1 r_2 \Psi$", ticks=[-largest, 0, largest], format="%.2g")
    known = np.ma.masked_where((abs(psi) < 1e-9 * abs(psi).max()) & (r + r[:, None] > 15 / state.Z), psi)
    if known.min() < 0:  # where Psi is lost in its error, its sign means nothing
        axes.contour(r, r, known, levels=[0], colors="black", linewidths=1)
    for set_scale in (axes.set_xscale, axes.set_yscale):
        set_scale("function", functions=(_root, np.square))
    axes.set(xlabel="$r_1$ (bohr)", ylabel="$r_2$ (bohr)", aspect="equal")
    axes.set_title(rf"{_title(state)}: the nodes at $\theta$ = {np.degrees(theta):.0f}°")
    return figure


def levels(ion: float | str = "He", n: int = 3, mass: Any = None, spin: str | None = None) -> Figure:
    """The diagram of the nonrelativistic levels through n, with a column for each spin and L. `spin` keeps only one.

    >>> from fockext import plot
    >>> plot.levels("He", n=2).savefig("levels.png")
    """
    found, ground = _low_terms(ion, n, mass, spin), atom(ion, mass=mass)
    columns = sorted({(term.triplet, term.L) for term in found})
    limit = (ground.threshold - ground.energy) * _HARTREE_IN_EV
    figure, axes = _pyplot.subplots(figsize=(7.2, 4.8), layout="constrained")
    for term in [term for term in found if term.n > 1] or found:  # the ground state is far below the others
        place, height = columns.index((term.triplet, term.L)), (found[term] - ground.energy) * _HARTREE_IN_EV
        axes.hlines(height, place - 0.3, place + 0.3, color="tab:orange" if term.triplet else "tab:blue")
        axes.annotate(f" {term.n}", (place + 0.3, height), va="center", fontsize=8)
    axes.axhline(limit, color="black", linestyle=":", label="ionisation")
    axes.set_xticks(range(len(columns)), [f"{'³' if triplet else '¹'}{_LETTERS[L]}" for triplet, L in columns])
    axes.set(ylabel="energy above the ground state (eV)", title=f"The nonrelativistic levels of {ground.name}")
    axes.legend(frameon=False, loc="lower right")
    return figure


def _real_ion(ion: int | str | Spectrum, n: int | None) -> Spectrum:
    if isinstance(ion, Spectrum) and n is not None:
        raise ValueError("a Spectrum has its own n; give the ion's name to choose another")
    return ion if isinstance(ion, Spectrum) else _spectrum(ion, n)


def spectrum(ion: int | str | Spectrum = "He", n: int | None = None, between: Any = None) -> Figure:
    """A stick for each line of a real ion, as high as its rate times the upper level's weight. `between` is in nm.

    >>> from fockext import plot
    >>> plot.spectrum("O VII", between=(2.1, 2.3)).savefig("spectrum.png")
    """
    found = _real_ion(ion, n)
    low, high = (0, np.inf) if between is None else sorted(_validate.finite("between", end) for end in between)
    lines = [line for line in found.lines if low <= line.wavelength <= high and line.kind != "2E1"]
    if not lines:
        raise ValueError(f"{found!r} has no line from {low} to {high} nm in vacuum")
    figure, axes = _pyplot.subplots(figsize=(7.2, 4.4), layout="constrained")
    floor = min(line.rate for line in lines) / 10
    for kind, colour in _KIND_COLOURS.items():
        if sticks := [(line.wavelength, (2 * line.upper.J + 1) * line.rate) for line in lines if line.kind == kind]:
            places, heights = np.transpose(sticks)
            axes.vlines(places, floor, heights, color=colour, linewidth=1, label=kind)
    is_wide = lines[-1].wavelength > 5 * lines[0].wavelength
    axes.set(
        xscale="log" if is_wide else "linear", yscale="log", ylim=(floor, None), title=repr(found)[1:].split(",")[0]
    )
    axes.set(xlabel="wavelength in vacuum (nm)", ylabel="$gA$ (1/s)", xlim=between and (low, high))
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def grotrian(ion: int | str | Spectrum = "He", n: int | None = None) -> Figure:
    """The levels of a real ion with their lines. A line is the darker, the larger its share of the upper level's decay.

    >>> from fockext import plot
    >>> plot.grotrian("He", n=3).savefig("grotrian.png")
    """
    found = _real_ion(ion, n)
    columns = sorted({(level.spin, level.L) for level in found.levels})
    places = {
        level.name: (columns.index((level.spin, level.L)), level.binding * _HARTREE_IN_EV) for level in found.levels
    }
    figure, axes = _pyplot.subplots(figsize=(7.2, 5.4), layout="constrained")
    labelled = set()
    for line in found.lines:
        share = line.rate / sum(other.rate for other in found.lines if other.upper is line.upper)
        ends = np.transpose([places[line.lower.name], places[line.upper.name]])
        (drawn,) = axes.plot(*ends, color=_KIND_COLOURS[line.kind], alpha=max(share**0.4, 0.04), linewidth=0.8)
        if line.kind not in labelled:
            labelled.add(line.kind)
            axes.plot([], [], color=drawn.get_color(), label=line.kind)
    for level in found.levels:
        column, height = places[level.name]
        axes.hlines(height, column - 0.25, column + 0.25, color="black", linewidth=1.2)
        if level.L + (level.spin == "triplet") == level.J:
            axes.annotate(f" {level.n}", (column + 0.25, height), va="center", fontsize=8)
    axes.set_xticks(range(len(columns)), [f"{'³' if triplet else '¹'}{_LETTERS[L]}" for triplet, L in columns])
    axes.set(yscale="log", ylabel="binding energy (eV)", title=repr(found)[1:].split(",")[0])
    axes.invert_yaxis()
    axes.yaxis.set(major_formatter="{x:g}", minor_formatter="{x:g}")
    if labelled:
        figure.legend(loc="outside right upper", frameon=False)
    return figure


def _frequencies(omega: Any, default: tuple[float, float], points: int) -> Array:
    ends = [_validate.finite("omega", end) for end in (default if omega is None else omega)]
    if len(ends) != 2 or not 0 <= ends[0] < ends[1]:
        raise ValueError(f"omega must be two frequencies that rise from 0 or more, not {omega!r}")
    return np.linspace(ends[0], ends[1], _validate.integer("points", points, 2, _MOST_POINTS))


def _thresholds(state: Atom) -> tuple[float, float]:
    """The frequencies that leave the ion in its first and in its second level."""
    return state.threshold - state.energy, state.threshold / 4 - state.energy


def polarizability(ion: float | str | Atom = "He", omega: Any = None, points: int = 400) -> Figure:
    """alpha over a range of frequencies in hartree, by default to 0.955 of the threshold.

    >>> from fockext import plot
    >>> plot.polarizability("He", omega=(0, 0.8)).savefig("polarizability.png")
    """
    state = _state(ion)
    frequencies = _frequencies(omega, (0, 0.955 * _thresholds(state)[0]), points)
    values = state.polarizability(frequencies)
    top = 8 * np.median(abs(values))
    figure, axes = _pyplot.subplots(figsize=(7.2, 4.4), layout="constrained")
    poles = np.flatnonzero(np.diff(values) < 0) + 1  # between them it only rises
    axes.plot(np.insert(frequencies, poles, np.nan), np.insert(values, poles, np.nan))
    axes.axhline(0, color="black", linewidth=0.5)
    axes.set(xlabel=r"$\omega$ (hartree)", ylabel=r"$\alpha$ (bohr³)", title=f"The polarizability of {_title(state)}")
    axes.set(xlim=frequencies[[0, -1]], ylim=(-top, top) if len(poles) else None)
    return figure


def cross_section(ion: float | str | Atom = "He", omega: Any = None, points: int = 400) -> Figure:
    """sigma over a range of frequencies in hartree, by default most of that between the first two thresholds.

    >>> from fockext import plot
    >>> plot.cross_section("He", omega=(1, 1.1), points=20).savefig("cross_section.png")
    """
    state = _state(ion)
    first, second = _thresholds(state)
    frequencies = _frequencies(omega, (first + 0.05 * (second - first), second - 0.08 * (second - first)), points)
    figure, axes = _pyplot.subplots(figsize=(7.2, 4.4), layout="constrained")
    axes.plot(frequencies * _HARTREE_IN_EV, state.cross_section(frequencies) * _BOHR_IN_M**2 * 1e22)
    axes.set(xlabel="photon energy (eV)", ylabel=r"$\sigma$ (Mb)", title=f"Photoionisation of {_title(state)}")
    axes.set(xlim=frequencies[[0, -1]] * _HARTREE_IN_EV, ylim=(0, None))
    return figure

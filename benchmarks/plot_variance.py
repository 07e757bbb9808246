"""Draws the table of variance.py: python benchmarks/variance.py | python benchmarks/plot_variance.py variance.png"""

import re
import sys

from matplotlib.figure import Figure


def main() -> None:
    rows = re.findall(r"^(\w+) +(.+?) +energy .* variance (\S+) \+- (\S+)", sys.stdin.read(), re.MULTILINE)
    systems, trials = (list(dict.fromkeys(row[column] for row in rows)) for column in (0, 1))
    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    axes = figure.subplots()
    for n, (trial, marker) in enumerate(zip(trials, "xo*sD", strict=False)):
        own = [row for row in rows if row[1] == trial]
        places = [systems.index(row[0]) + 0.12 * (n - 2) for row in own]
        variances, errors = ([float(row[column]) for row in own] for column in (2, 3))
        axes.errorbar(places, variances, errors, fmt=marker, label=trial)
    axes.set(yscale="log", ylabel="variance of the local energy (hartree²)")
    axes.set_xticks(range(len(systems)), systems)
    axes.grid(axis="y", alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(sys.argv[1], dpi=110)


if __name__ == "__main__":
    main()

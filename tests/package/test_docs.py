"""The manual's examples run and print what it says, its links lead somewhere, and its table of ions is current."""

import doctest
import re

import pytest
from support import ROOT, need

import fockext

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@every_page
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "\n".join(re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL))
    need(
        modules=[
            name for name in ("numba", "pyqmc", "xarray", "dask", "jax", "torch") if re.search(f"import .*{name}", text)
        ]
    )
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert bool(test.examples) == bool(text)
    assert doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test).failed == 0


@every_page
def test_links(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target


def test_the_table_of_ions():
    rows = re.findall(r"^\| (\d+) \| \S+ \|(.*)\|$", (ROOT / "docs" / "atoms.md").read_text(), re.MULTILINE)
    assert len(rows) == 10
    for z, cells in rows:
        ion = fockext.atom(int(z))
        values = {"energy": ion.energy, "psi_origin": ion.psi_origin} | dict(list(ion.a.items())[:3])
        for (key, value), (digits, last) in zip(values.items(), re.findall(r"(-?[\d.]+)\((\d+)\)", cells), strict=True):
            decimals = len(digits.split(".")[1])
            assert digits == f"{value:.{decimals}f}"
            assert int(last) * 10.0**-decimals >= ion.uncertainty[key]

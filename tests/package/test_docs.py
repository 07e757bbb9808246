"""The manual's examples run and print what it says, its links lead somewhere, and its table of states is current."""

import doctest
import re
import shlex

import pytest
from support import ROOT, code_blocks, need

import fockext
from fockext._cli.main import main

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page", [pytest.param(page, marks=[pytest.mark.slow] * (page != PAGES[0]), id=page.name) for page in PAGES]
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "\n".join(code_blocks(page, "python"))
    need(
        modules=[
            name for name in ("numba", "pyqmc", "xarray", "dask", "jax", "torch") if re.search(f"import .*{name}", text)
        ]
    )
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert bool(test.examples) == bool(text)
    assert doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test).failed == 0


@pytest.mark.slow
def test_commands(tmp_path, monkeypatch, capsys):
    need(modules=["matplotlib"])
    commands = []
    for page in PAGES:
        commands += re.findall(r"(?:^|bin/)fockext ([a-z].*)", "".join(code_blocks(page, "sh")), re.MULTILINE)
        commands += re.findall(r"`fockext ([a-z][^`]*)`", page.read_text())
    assert len(commands) > 20
    for number, command in enumerate(dict.fromkeys(commands)):
        (folder := tmp_path / str(number)).mkdir()
        monkeypatch.chdir(folder)
        assert main(shlex.split(command)) == 0, command
        printed = capsys.readouterr().out
        assert printed or any(folder.iterdir()), command
        assert "nan" not in printed.split(), command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target


def test_the_table_of_states():
    rows = re.findall(r"^\| (\S+) \| (\d)([¹³])S \|(.*)\|$", (ROOT / "docs" / "atoms.md").read_text(), re.MULTILINE)
    assert len(rows) == 8
    for ion, n, spin, cells in rows:
        state = fockext.atom(ion, int(n), "triplet" if spin == "³" else "singlet")
        values = {"energy": state.energy, "psi_origin": state.psi_origin} | dict(list(state.a.items())[:3])
        for (key, value), (digits, last) in zip(values.items(), re.findall(r"(-?[\d.]+)\((\d+)\)", cells), strict=True):
            unit = 10.0 ** -len(digits.split(".")[1])
            if state._ready is not None:
                assert digits == f"{value:.{len(digits.split('.')[1])}f}"
                assert int(last) * unit >= state.uncertainty[key]
            else:  # its last digits depend on the BLAS
                assert abs(float(digits) - value) <= int(last) * unit

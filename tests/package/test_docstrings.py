"""Every public function, class and method has an example, which runs. The ufuncs have a test of their own."""

import doctest
import importlib
import inspect

import numpy as np
import pytest
from support import need

pytestmark = pytest.mark.slow


def functions_and_classes(module):
    """Named tuples are results, and an Atom comes from `atom`, so neither needs an example of its own."""
    for name in module.__all__:
        thing = getattr(module, name)
        if inspect.isclass(thing):
            if not issubclass(thing, tuple) and name != "Atom":
                yield thing
        elif inspect.isroutine(thing) and not isinstance(thing, np.ufunc):
            yield thing


def methods(module):
    for owner in filter(inspect.isclass, (getattr(module, name) for name in module.__all__)):
        yield from (method for name, method in inspect.getmembers(owner, inspect.isfunction) if name[0] != "_")


def check_examples(things):
    for thing in dict.fromkeys(things):
        test = doctest.DocTestParser().get_doctest(thing.__doc__, {}, thing.__name__, None, 0)
        assert test.examples, f"{thing.__name__} has no example"
        assert doctest.DocTestRunner().run(test).failed == 0, thing.__name__


@pytest.mark.parametrize("name", ["fockext", "fockext.paper", "fockext.precise", "fockext.symbolic"])
def test_the_core_modules(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = importlib.import_module(name)
    check_examples([*functions_and_classes(module), *methods(module), *[module] * (">>>" in module.__doc__)])


@pytest.mark.parametrize(("name", "host"), [("fockext.differentiable", "jax"), ("fockext.pyqmc", "pyqmc")])
def test_the_adapters(name, host):
    """The methods of a PyQMC factor are PyQMC's protocol, which PyQMC documents."""
    need(modules=[host])
    check_examples(functions_and_classes(importlib.import_module(name)))


def test_the_plots(tmp_path, monkeypatch):
    need(modules=["matplotlib"])
    monkeypatch.chdir(tmp_path)
    plot = importlib.import_module("fockext.plot")
    check_examples(functions_and_classes(plot))
    assert sorted(path.stem for path in tmp_path.glob("*.png")) == plot.__all__
